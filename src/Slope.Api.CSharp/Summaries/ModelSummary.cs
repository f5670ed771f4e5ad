using Slope.Core;

namespace Slope;

/// <summary>What models, paths and tuned models print as.</summary>
internal static class ModelSummary
{
    public static string Of(SlopeModel model) => Printing.Lines(
    [
        Heading(model),
        $"{(model.Blend.Count > 0 ? $"A blend of {Printing.Count(model.Blend.Count, "fit")}" : $"Penalty: {model.Fit.Penalty}")}; {Summary.certificate(model.Converged, model.RelativeGap)}",
        model.Schema.Form.Keep.Length is > 0 and var kept
            ? $"{model.Support.Except(model.Schema.Form.Keep).Count()} selected, explaining {Summary.percent(model.DevianceExplained)} of what {Printing.Count(kept, "kept column")} left in the fitted rows."
            : $"{model.Support.Count} selected, explaining {Summary.percent(model.DevianceExplained)} in the fitted rows.",
        .. Largest(model),
    ]);

    public static string Of(TuneResult tuned) => Printing.Lines([.. tuned.Verdict, AgainstLasso(tuned.AgainstLasso), .. Largest(tuned.Model), .. Printing.Warnings(tuned.Warnings)]);

    public static string Of(SlopePath path) => Printing.Lines(
    [
        Heading(path.Models[0]),
        $"{Printing.Count(path.Models.Count, "strength")}, from {path.Models[0].Fit.Penalty}",
        .. Printing.Table([["lambda", "features", "explained", "certificate"], .. Summary.spaced([.. path.Models]).Select(Step)]),
    ]);

    private static string[] Step(SlopeModel model) =>
        [Printing.Number(model.Lambda), $"{model.Support.Count}", Summary.percent(model.DevianceExplained), Summary.certificate(model.Converged, model.RelativeGap)];

    private static string Heading(SlopeModel model) =>
        $"{model.Title} regression{(model.TargetName is { } name ? $" of {name}" : "")} on {Printing.Count(model.FeatureNames.Count, "feature")}, from {Printing.Count(model.Rows, "row")}{(model.Schema.Form.Relaxed ? ", relaxed" : "")}";

    private static IEnumerable<string> Largest(SlopeModel model) =>
        model.Fit.Largest(model.Ranking, term => model.FeatureNames[term.Feature] + (model.HasOutputPerClass ? $" ({model.ClassLabels[term.Output]})" : ""));

    private static string AgainstLasso(Comparison comparison) => comparison switch
    {
        Comparison.Better => "It is better than the lasso.",
        Comparison.Worse => "It is worse than the lasso.",
        Comparison.LassoNotTuned => "The lasso was tried only at the listed strengths.",
        _ => "Any difference from the lasso is within the noise.",
    };
}
