namespace Slope;

/// <summary>What selection looks for, and whether it checks itself.</summary>
public sealed record SelectOptions
{
    /// <summary>The false discovery rate q: the expected share of the discoveries in which no feature matters.</summary>
    public double Fdr { get; init; } = 0.1;

    /// <summary>Columns are joined while their mean |correlation| is at least this, and so are the levels of a categorical column. 1 joins only copies.</summary>
    public double ClusterCorrelation { get; init; } = 0.5;

    /// <summary>
    /// The cluster of each feature or categorical column, by name, in place of clusters by correlation. One that is
    /// left out is a cluster of its own.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Groups { get; init => field = ValueList.OrNull(value); }

    /// <summary>The names of features, or of categorical columns, that every test adjusts for. They are not tested.</summary>
    public IReadOnlyList<string> Keep { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>Gaussian, binomial, Cox, or either family for counts, whose dispersion is always estimated. Null is Cox if the data set has events, binomial if it has class labels, and else Gaussian.</summary>
    public Family? Family { get; init; }

    /// <summary>The class whose probability the directions speak of. Null is the last label, or the larger number.</summary>
    public string? PositiveClass { get; init; }

    /// <summary>Whether to measure the FDR and the power on signals that are planted in these columns.</summary>
    public bool Check { get; init; }

    /// <summary>The runs of the check.</summary>
    public int CheckRuns { get; init; } = 40;

    /// <summary>The seed of the check. The discoveries do not depend on it.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }

    internal FitOptions Form => new() { Family = Family == Slope.Family.NegativeBinomial ? Slope.Family.Poisson : Family, PositiveClass = PositiveClass, Keep = Keep, Groups = Groups };
}
