namespace Slope.Reports;

/// <summary>The debiased estimates that stand out most, with their intervals.</summary>
internal static class InferenceSection
{
    /// <summary>Standard errors further apart than this factor cannot be read on one axis.</summary>
    private const double UnlikeUnits = 10;

    public static void AddTo(Page page, InferenceResult inference)
    {
        FeatureEstimate[] bounded = [.. inference.Features.Where(feature => double.IsFinite(feature.Lower + feature.Upper) && !feature.IsReference)];
        FeatureEstimate[] shown = [.. bounded.OrderBy(feature => feature.PValue).ThenByDescending(feature => Math.Abs(feature.Estimate / feature.StandardError)).Take(CoefficientSection.MostBars)];
        string level = Percent(inference.Confidence);
        string which = shown.Length < bounded.Length ? $"The {shown.Length} smallest p-values of {Whole(bounded.Length)}. " : "";
        page.Add(Intervals(shown, level).ToChart(
            "intervals",
            $"Debiased estimates, with {level} intervals",
            $"{which}The interval leaves out 0 for {Count(bounded.Count(ExcludesZero), "feature")}, and would by chance for about {Number((1 - inference.Confidence) * bounded.Length, 2)} if none mattered."));
        page.Table(
            ["feature", "estimate", "lower", "upper", "p-value"],
            shown.Select(feature => new[] { feature.Label, Number(feature.Estimate, 4), Number(feature.Lower, 4), Number(feature.Upper, 4), Number(feature.PValue, 2) }));
    }

    private static bool ExcludesZero(FeatureEstimate feature) => feature.Lower > 0 || feature.Upper < 0;

    private static Sheet Intervals(FeatureEstimate[] shown, string level)
    {
        bool isUnlike = shown.Any(one => shown.Any(other => one.StandardError > UnlikeUnits * other.StandardError && other.StandardError > 0));
        double At(FeatureEstimate feature, double value) => isUnlike ? value / feature.StandardError : value;
        var x = new Scale(isUnlike ? "coefficient over its standard error, since the features' units differ" : "coefficient, in the data's units");
        var plot = new Plot(x, Scale.Rows("feature", [.. shown.Select(feature => Lettering.Fit(feature.Label, CoefficientSection.NameWidth))]));
        foreach (IGrouping<bool, (int Index, FeatureEstimate Item)> kind in shown.Index().GroupBy(row => ExcludesZero(row.Item)))
        {
            (string name, Pen pen) = kind.Key ? ($"the {level} interval leaves out 0", Pen.Blue) : ("the interval covers 0", Pen.Vermilion);
            plot.Segments(name, pen, kind.Select(row => (At(row.Item, row.Item.Lower), (double)row.Index, At(row.Item, row.Item.Upper), (double)row.Index)))
                .Points(name, pen with { MarkerSize = 4.5 }, kind.Select(row => (At(row.Item, row.Item.Estimate), (double)row.Index)));
        }

        return new Sheet(plot.VerticalRule(null, Pen.Guide with { Dashes = null }, 0)) { RowHeight = CoefficientSection.HeightFor(shown.Length) };
    }
}
