namespace Slope;

/// <summary>The held-out score of the whole tuning procedure, on rows that had no say in the choice of penalty.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class AssessResult
{
    private readonly Core.Assessment assessment;

    internal AssessResult(Core.Assessment assessment, Core.CrossValidation.TuningSpec spec)
    {
        this.assessment = assessment;
        AgainstLasso = Comparisons.Of(spec, assessment.DiffersFromLasso, assessment.Metric, Difference);
    }

    /// <summary>The metric.</summary>
    public Metric Metric => assessment.Metric.ToChoice();

    /// <summary>The score of the tuned penalty.</summary>
    public double Score => assessment.Tuned.Mean;

    /// <summary>The standard error of <see cref="Score"/>.</summary>
    public double StandardError => assessment.Tuned.StandardError;

    /// <summary>The score of the tuned lasso.</summary>
    public double LassoScore => assessment.Lasso.Mean;

    /// <summary>The standard error of <see cref="LassoScore"/>.</summary>
    public double LassoStandardError => assessment.Lasso.StandardError;

    /// <summary>The first score less the second.</summary>
    public double Difference => assessment.Difference.Mean;

    /// <summary>The standard error of the difference, paired by fold.</summary>
    public double DifferenceStandardError => assessment.Difference.StandardError;

    /// <summary>How the score stands to the lasso's, by a paired t-test at 5%.</summary>
    public Comparison AgainstLasso { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => assessment.ToString();
}
