namespace Slope.Reports;

/// <summary>The debiased estimates that stand out most, with their intervals.</summary>
internal static class InferenceSection
{
    /// <summary>Standard errors further apart than this factor cannot be read on one axis.</summary>
    private const double UnlikeUnits = 10;

    public static void AddTo(Page page, InferenceResult inference)
    {
        FeatureEstimate[] bounded = [.. inference.Ranking.Select(feature => inference.Features[feature]).Where(feature => double.IsFinite(feature.Lower + feature.Upper))];
        FeatureEstimate[] shown = [.. bounded.Take(CoefficientSection.MostBars)];
        (string level, string? ratio) = (Percent(inference.Confidence), inference.RatioName);
        string which = shown.Length == bounded.Length ? "" : ratio is null ? $"The {shown.Length} smallest p-values of {Whole(bounded.Length)}. " : $"Any kept features, and then the smallest p-values, of {Whole(bounded.Length)} in all. ";
        page.Add(Intervals(shown, level, ratio).ToChart(
            "intervals",
            $"{(ratio is null ? "Debiased estimates" : $"Each feature's {ratio}")}, with {level} intervals",
            $"{which}The interval leaves out {NoEffect(ratio)} for {Count(bounded.Count(ExcludesZero), "feature")}, and would by chance for about {Number((1 - inference.Confidence) * bounded.Length, 2)} if none mattered."));
        foreach (string warning in inference.Warnings)
        {
            page.Warning("Take care.", warning);
        }

        page.Table(
            ["feature", ratio ?? "estimate", "lower", "upper", "p-value"],
            shown.Select(feature => new[] { feature.Label, Number(feature.Shown.Estimate, 4), Number(feature.Shown.Lower, 4), Number(feature.Shown.Upper, 4), Number(feature.PValue, 2) }));
    }

    private static string NoEffect(string? ratio) => ratio is null ? "0" : "a ratio of 1";

    private static bool ExcludesZero(FeatureEstimate feature) => feature.Lower > 0 || feature.Upper < 0;

    private static Sheet Intervals(FeatureEstimate[] shown, string level, string? ratio)
    {
        bool isUnlike = shown.Any(one => shown.Any(other => one.StandardError > UnlikeUnits * other.StandardError && other.StandardError > 0));
        double At(FeatureEstimate feature, double value) => isUnlike ? value / feature.StandardError : value;
        var x = new Scale((ratio is null ? "coefficient" : $"log {ratio}") + (isUnlike ? " over its standard error, since the features' units differ" : ", in the data's units"));
        var plot = new Plot(x, Scale.Rows("feature", [.. shown.Select(feature => Lettering.Fit(feature.Label, CoefficientSection.NameWidth))]));
        foreach (IGrouping<bool, (int Index, FeatureEstimate Item)> kind in shown.Index().GroupBy(row => ExcludesZero(row.Item)))
        {
            (string name, Pen pen) = kind.Key ? ($"the {level} interval leaves out {NoEffect(ratio)}", Pen.Blue) : ($"the interval covers {NoEffect(ratio)}", Pen.Vermilion);
            plot.Segments(name, pen, kind.Select(row => (At(row.Item, row.Item.Lower), (double)row.Index, At(row.Item, row.Item.Upper), (double)row.Index)))
                .Points(name, pen with { MarkerSize = 4.5 }, kind.Select(row => (At(row.Item, row.Item.Estimate), (double)row.Index)));
        }

        return new Sheet(plot.VerticalRule(null, Pen.Guide with { Dashes = null }, 0)) { RowHeight = CoefficientSection.HeightFor(shown.Length) };
    }
}
