namespace Slope;

/// <summary>The form of a model, and how exactly it is fitted.</summary>
public record FitOptions
{
    /// <summary>The distribution of the response. Null is least squares, unless the data set has class labels or events.</summary>
    public Family? Family { get; init; }

    /// <summary>For Tweedie: the variance is in proportion to μ to this power, between 1 and 2. Null is 1.5.</summary>
    public double? Power { get; init; }

    /// <summary>For Tweedie: whether to estimate the power from the data, in place of <see cref="Power"/>.</summary>
    public bool AutoPower { get; init; }

    /// <summary>For the negative binomial: the variance is μ + μ²/this. Null estimates it from the data.</summary>
    public double? Dispersion { get; init; }

    /// <summary>For Cox: how events at the same time count. Null is Efron's way.</summary>
    public Ties? Ties { get; init; }

    /// <summary>The class whose probability a binomial model gives. Null is the last label, or the larger number.</summary>
    public string? PositiveClass { get; init; }

    /// <summary>Whether the model has an intercept, which is never penalized.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>Whether the penalty sees each column at a standard deviation of 1. Coefficients are in the data's units either way.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>The names of features, or of categorical columns, that are not penalized.</summary>
    public IReadOnlyList<string> Keep { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>
    /// The penalty factor w of each feature or categorical column, by name; one that is left out has 1. The penalty ranks and
    /// charges w·|b|, and any ridge stays on b itself. A factor of 0 is as in <see cref="Keep"/>. They are not rescaled.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Factors { get; init => field = ValueList.OrNull(value); }

    /// <summary>Whether penalized coefficients must be at least 0.</summary>
    public bool NonNegative { get; init; }

    /// <summary>
    /// The group of each feature or categorical column, by name; one that is left out is a group of its own.
    /// The penalty then ranks each group by √size times its Euclidean length.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Groups { get; init => field = ValueList.OrNull(value); }

    /// <summary>Whether to refit without the penalty, keeping the selected signs and shared magnitudes.</summary>
    public bool Relax { get; init; }

    /// <summary>The duality gap to reach, relative to the objective.</summary>
    public double Tolerance { get; init; } = Core.FitSettings.Default.Tolerance;

    /// <summary>The most iterations for one strength. A fit that reaches it has <see cref="SlopeModel.Converged"/> false.</summary>
    public int MaxIterations { get; init; } = Core.FitSettings.Default.MaxIterations;

    /// <summary>The solver.</summary>
    public SolverMethod Solver { get; init; }

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }
}
