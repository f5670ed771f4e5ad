namespace Slope.Reports;

/// <summary>The report of a learned signal, and its section in the report of a fit.</summary>
internal static class SignalPage
{
    private const int MostFeatures = 30;

    /// <summary>A fit's own curve has strengths from 2³ to 2^−1.5 times its λ, in quarter powers of 2.</summary>
    private static readonly double[] StrengthFactors = [.. Enumerable.Range(0, 19).Select(step => Math.Pow(2, 3 - (step / 4.0)))];

    public static Page Of(SignalResult signal) =>
        new Page(signal.Schema.TargetName is { } name ? $"The signal in “{name}”" : "The signal", SignalSummary.Outcome(signal))
            .Doubts(signal)
            .Paragraph($"{SignalSummary.Heading(signal)} {SignalSummary.Chains(signal)}")
            .Table(["", "estimate", "5%", "95%"], SignalSummary.Estimates(signal))
            .Add(SignalCharts.Probabilities(signal, model: null))
            .Add(SignalCharts.Sizes(signal))
            .Add(SignalCharts.Tradeoff(signal, [], model: null))
            .Heading("The likeliest features")
            .Features(signal, signal.Ranking);

    public static void AddTo(Page page, SignalResult signal, Dataset data, SlopeModel model, CancellationToken cancellationToken) => page
        .Heading("How much of the fit is false?")
        .Paragraph($"{SignalSummary.Outcome(signal)} {SignalSummary.Chains(signal)}")
        .Add(SignalCharts.Tradeoff(signal, PathThrough(model, data, cancellationToken), model))
        .Add(SignalCharts.Probabilities(signal, model))
        .Add(SignalCharts.Sizes(signal))
        .Features(signal, [.. signal.Ranking.Intersect(model.Support)]);

    /// <summary>The signal's warnings, if there is a signal.</summary>
    public static Page Doubts(this Page page, SignalResult? signal) => (signal?.Warnings ?? []).Aggregate(page, (sofar, warning) => sofar.Warning("Take care.", warning));

    private static Page Features(this Page page, SignalResult signal, int[] features) => features.Length == 0 ? page : page
        .Table(
            ["feature", "probability", "effect", "5%", "95%"],
            from feature in features.Take(MostFeatures)
            let one = signal.Features[feature]
            select new[] { one.Name, SignalSummary.Probability(one.Probability), Number(one.Effect.Estimate, 4), Number(one.Effect.Lower, 4), Number(one.Effect.Upper, 4) })
        .Paragraph(features.Length > MostFeatures ? $"These are the likeliest {MostFeatures} of {Whole(features.Length)}." : null);

    /// <summary>Fits of the model's shape at other strengths. There are none if the model does not say how to make them.</summary>
    private static IReadOnlyList<SlopeModel> PathThrough(SlopeModel model, Dataset data, CancellationToken cancellationToken)
    {
        ModelForm form = model.Schema.Form;
        if (model.Blend.Count > 0 || model.Lambda == 0 || form.Grouped || form.HasFactors || (data.Statistics?.SampleSize ?? data.Rows) != model.Rows || !data.FeatureNames.SequenceEqual(model.FeatureNames))
        {
            return [];
        }

        var options = new PathOptions(SignalOptions.Of(model).Form)
        {
            Dispersion = model.Dispersion,
            Ties = model.Ties,
            Intercept = form.Intercept,
            Standardize = form.Standardize,
            NonNegative = form.NonNegative,
            Lambdas = [.. StrengthFactors.Select(factor => factor * model.Lambda)],
        };
        return SlopeRegression.Path(data, model.Penalty, options, cancellationToken: cancellationToken).Models;
    }
}
