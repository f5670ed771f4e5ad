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

    /// <summary>For two classes, counts and Cox: the odds, rate or hazard ratio for one unit of the feature, with its interval. Null for least squares.</summary>
    public RatioEstimate? Ratio { get; init; }

    /// <summary>What a table shows: the ratio if there is one, and else the coefficient.</summary>
    internal (double Estimate, double Lower, double Upper) Shown => Ratio is var (estimate, lower, upper) ? (estimate, lower, upper) : (Estimate, Lower, Upper);

    internal bool IsReference => StandardError == 0;

    internal string Label => Reference is null ? Name : $"{Name} (against {Reference})";

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Plain($"{Label}: {Printing.Number(Estimate)}, from {Printing.Number(Lower)} to {Printing.Number(Upper)}, p = {Core.Summary.rough(PValue)}{(Ratio is null ? "" : $"; ratio {Ratio}")}");
}

/// <summary>An odds, rate or hazard ratio, with its confidence interval.</summary>
/// <param name="Estimate">The ratio.</param>
/// <param name="Lower">The lower end of its interval.</param>
/// <param name="Upper">The upper end of its interval.</param>
[StructuredFormatDisplay(Printing.Property)]
public readonly record struct RatioEstimate(double Estimate, double Lower, double Upper)
{
    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Printing.Number(Estimate)} ({Printing.Number(Lower)} to {Printing.Number(Upper)})";
}

/// <summary>Estimates of every coefficient of a model, with their intervals.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class InferenceResult
{
    private readonly Core.Simulation.Inference value;

    internal InferenceResult(Core.Simulation.Inference value, string[] warnings, SlopeModel model, Dataset data, double confidence)
    {
        (this.value, Warnings, Confidence) = (value, warnings, confidence);
        RatioName = model.Family switch { Family.Gaussian => null, Family.Binomial => "odds ratio", Family.Cox => "hazard ratio", _ => "rate ratio" };
        RatioEstimate? RatioOf(Core.Simulation.FeatureEstimate one) => RatioName is null ? null : new(Math.Exp(one.Estimate), Math.Exp(one.Lower), Math.Exp(one.Upper));
        FeatureEstimate[] features = [.. value.Features.Zip(model.FeatureNames, (one, name) => new FeatureEstimate(name, one.Estimate, one.StandardError, one.Lower, one.Upper, one.PValue) { Ratio = RatioOf(one) })];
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
        HashSet<int> kept = RatioName is null ? [] : [.. model.Schema.Form.Keep];
        Ranking = [.. Enumerable.Range(0, features.Length).Where(feature => !features[feature].IsReference)
            .OrderBy(feature => kept.Contains(feature) ? feature : features.Length).ThenByDescending(feature => Math.Abs(features[feature].Estimate) / features[feature].StandardError)];
    }

    /// <summary>An estimate for each of the p features, in their order.</summary>
    public IReadOnlyList<FeatureEstimate> Features { get; }

    /// <summary>The level of the intervals.</summary>
    public double Confidence { get; }

    /// <summary>A sentence for each reason to doubt the intervals, such as too many features for the events.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>τ, the effective noise on the scale of the link: √n times the typical standard error on a standardized column.</summary>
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

    /// <summary>What the ratios are, or null for least squares.</summary>
    internal string? RatioName { get; }

    /// <summary>The features other than reference levels, from the strongest evidence down. Among ratios the kept ones come first.</summary>
    internal int[] Ranking { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Continue(value.Describe(feature => Features[feature].Label), Printing.Warnings(Warnings));
}
