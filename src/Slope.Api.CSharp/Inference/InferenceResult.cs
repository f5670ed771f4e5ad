namespace Slope;

/// <summary>
/// What one fit says of one coefficient, in the data's units. A constant column says nothing: its estimate is 0, its
/// interval is the whole line, and its p-value is 1.
/// </summary>
/// <param name="Name">The feature's name.</param>
/// <param name="Estimate">The debiased coefficient, which is about normal around the true one.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower end of its confidence interval.</param>
/// <param name="Upper">The upper end of its confidence interval.</param>
/// <param name="PValue">The two-sided p-value of a true coefficient of 0, with no correction for the number of features.</param>
[StructuredFormatDisplay(Printing.Property)]
public sealed record FeatureEstimate(string Name, double Estimate, double StandardError, double Lower, double Upper, double PValue)
{
    /// <summary>
    /// For a level of a categorical column, the level that it is compared with: the estimate is the difference between
    /// their effects. The reference level's own estimate and standard error are 0. Null for other features.
    /// </summary>
    public string? Reference { get; init; }

    internal bool IsReference => StandardError == 0;

    internal string Label => Reference is null ? Name : $"{Name} (against {Reference})";

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Plain($"{Label}: {Printing.Number(Estimate)}, from {Printing.Number(Lower)} to {Printing.Number(Upper)}, p = {Core.Summary.rough(PValue)}");
}

/// <summary>Estimates of every coefficient of a least-squares model, with their intervals.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class InferenceResult
{
    private readonly Core.Simulation.Inference value;

    internal InferenceResult(Core.Simulation.Inference value, SlopeModel model, Dataset data, double confidence)
    {
        (this.value, Confidence) = (value, confidence);
        FeatureEstimate[] features = [.. value.Features.Zip(model.FeatureNames, (one, name) => new FeatureEstimate(name, one.Estimate, one.StandardError, one.Lower, one.Upper, one.PValue))];
        foreach (Category category in data.Categories)
        {
            int? Indicator(string level) => data.Names.Find(category.Indicator(level));
            string? reference = category.Levels.FirstOrDefault(level => Indicator(level) is { } feature && features[feature].IsReference)
                ?? category.Levels.FirstOrDefault(level => Indicator(level) is null);
            foreach (int feature in data.IndicatorsOf(category))
            {
                features[feature] = features[feature] with { Reference = reference };
            }
        }

        Features = features;
    }

    /// <summary>An estimate for each of the p features, in their order.</summary>
    public IReadOnlyList<FeatureEstimate> Features { get; }

    /// <summary>The level of the intervals.</summary>
    public double Confidence { get; }

    /// <summary>τ, the effective noise in the response's units: √n times the typical standard error on a standardized column.</summary>
    public double Tau => value.Tau;

    /// <summary>
    /// The expected false selections if every coefficient were zero, over the selections. On independent columns it is an upper
    /// estimate of the FDP. <see cref="SignalResult.RatesOf(SlopeModel)"/> estimates the FDP itself, on any columns.
    /// </summary>
    public double EstimatedFdp => value.EstimatedFdp;

    /// <summary>The fit's degrees of freedom: its distinct nonzero magnitudes, and its kept columns.</summary>
    public int DegreesOfFreedom => value.DegreesOfFreedom;

    /// <summary>How far the columns are from independent.</summary>
    public ColumnCorrelation Correlation => new(value.Correlation);

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.Describe(feature => Features[feature].Label);
}
