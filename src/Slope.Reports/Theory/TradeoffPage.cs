namespace Slope.Reports;

/// <summary>The report of the trade-off between TPP and FDP.</summary>
internal static class TradeoffPage
{
    private const int MostRows = 100;

    public static Page Of(TradeoffCurves curves, TheorySetting? setting, double? fdp, CurveTracer tracer)
    {
        if (curves.Points.Any(point => point.Witness is null != setting is not null) || (setting is not null && (setting.Epsilon, setting.Delta) != (curves.Epsilon, curves.Delta)))
        {
            throw new ArgumentException("Curves for a fixed prior need their own setting, and curves over all priors need none.", nameof(setting));
        }

        if (setting is not null && fdp is not null)
        {
            throw new ArgumentException("The regions are those over all priors, so a fixed prior has no FDP to mark.", nameof(fdp));
        }

        IReadOnlyList<TradeoffPoint> asked = curves.Points.AtMost(MostRows);
        Trace trace = setting is null ? tracer.OverAllPriors(curves.Epsilon, curves.Delta) : tracer.ForPrior(setting);
        Page page = new Page($"The least FDP at each TPP, {(setting is null ? "over all priors" : "for one prior")}", $"{TheorySummary.LassoLimit(trace.LassoLimit, isOverAllPriors: setting is null)} {Gain(trace)}")
            .Paragraph(setting is null ? $"The setting is ε = {Number(curves.Epsilon)} and δ = {Number(curves.Delta)}, with any prior and any noise. {TheoryPages.Terms} {TheoryPages.Independent}" : TheoryPages.Describe(setting))
            .WithCaveats(setting)
            .WithColumns(setting, tracer, null, [], trace)
            .Add(Curves(trace, isOverAllPriors: setting is null))
            .Add(setting is null ? Regions(trace, asked, fdp) : new Sheet(TradeoffPlots.Mse(trace)).ToChart("mse", "The error at those penalties", "The MSE of the penalty that has the least FDP at each TPP."));
        return page.Heading("The points asked for")
            .Paragraph(asked.Count < curves.Points.Count ? $"{MostRows} evenly spaced points of {Whole(curves.Points.Count)}." : null)
            .Table(
                ["TPP", "FDP, lasso", "FDP, two levels", "FDP, general bound", "zero-threshold, two levels"],
                asked.Select(point => new[] { point.Tpp, point.Lasso?.Fdp, point.TwoLevel.Fdp, point.General.Fdp, point.TwoLevel.ZeroThreshold }.Select(value => Number(value, 4))));
    }

    private static string Gain(Trace trace) =>
        $"Where both reach, two levels lower the FDP by up to {Number(trace.Points.Max(point => point.Lasso?.Fdp - point.TwoLevel.Fdp) ?? 0, 2)}. "
        + $"No other SLOPE penalty beats two levels by more than {Number(trace.Points.Max(point => (double?)point.TwoLevel.Fdp - point.General.Fdp) ?? 0, 2)}.";

    private static Chart Curves(Trace trace, bool isOverAllPriors) =>
        new Sheet(isOverAllPriors ? TradeoffPlots.Fdp(trace).WithUpperBound(trace) : TradeoffPlots.Fdp(trace), TradeoffPlots.ZeroThreshold(trace)).ToChart(
            "tradeoff",
            "The trade-off",
            "No penalty of a family has an FDP below that family's curve. The zero-threshold is the size, in units of the effective noise τ, below which a coefficient is estimated as zero.");

    private static Chart Regions(Trace trace, IReadOnlyList<TradeoffPoint> asked, double? fdp)
    {
        Plot plot = TradeoffPlots.Regions(trace);
        if (fdp is { } level)
        {
            plot.Points($"asked about: FDP {Number(level)}", Pen.Black with { MarkerSize = 4.5 }, asked.Select(point => (point.Tpp, level)));
        }

        return new Sheet(plot) { Width = 620, RowHeight = 460 }.ToChart("regions", "What can be reached", "The pairs of TPP and FDP that some prior and some penalty give. The top edge, 1 − ε, is the FDP of selecting at random.");
    }
}
