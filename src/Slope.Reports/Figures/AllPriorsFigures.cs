namespace Slope.Reports;

/// <summary>Figures 1 and 5: the trade-off over all priors.</summary>
internal static class AllPriorsFigures
{
    public const double Epsilon = 0.2;
    public const double Delta = 0.3;

    /// <summary>The limit as the paper prints it, to four places.</summary>
    private const double PrintedLimit = 0.5676;

    private const double DetailFrom = 0.45;

    public static PaperFigure Summary(Trace trace) => new(
        1,
        "The trade-off between TPP and FDP",
        $"The least FDP that any prior and any penalty of a family have at each TPP, and the zero-threshold there, at {Judging.Setting(trace)}. The middle panel enlarges the left one.",
        new Sheet(
            TradeoffPlots.Fdp(trace, Judging.Setting(trace)).WithUpperBound(trace),
            TradeoffPlots.Detail(trace, DetailFrom, "where the curves part").WithUpperBound(trace),
            TradeoffPlots.ZeroThreshold(trace, "the zero-threshold"))
        { Width = 960 },
        Csv.Table([trace]),
        new Claim($"The lasso's TPP stops at about {Number(PrintedLimit, 4)}.", [Math.Abs(trace.LassoLimit - PrintedLimit ?? 1) < Judging.Precision / 2], $"Its limit is {Number(trace.LassoLimit, 7)}."),
        Judging.GoesBeyondLasso([trace]),
        Judging.BeatsLasso([trace]),
        Judging.NearGeneral([trace]));

    public static PaperFigure FourSettings(CurveTracer tracer)
    {
        (double Epsilon, double Delta)[] settings = [(Epsilon, 0.1), (Epsilon, 0.5), (0.1, Delta), (0.5, Delta)];
        Trace[] traces = [.. settings.Select(setting => tracer.OverAllPriors(setting.Epsilon, setting.Delta))];
        return new PaperFigure(
            5,
            "The trade-off in four settings",
            "The least FDP over all priors. The paper gives one of ε and δ for each panel, so the other is that of figure 1. The numbers below follow the panels in order.",
            new Sheet([.. traces.Select(trace => TradeoffPlots.Fdp(trace, Judging.Setting(trace)))]) { Columns = 2, RowHeight = 320 },
            Csv.Table(traces),
            Judging.GoesBeyondLasso(traces),
            Judging.BeatsLasso(traces),
            Judging.NearGeneral(traces));
    }
}
