using OxyPlot;

namespace Slope.Reports;

/// <summary>The plots of trade-off curves, which the reports and the paper's figures share.</summary>
internal static class TradeoffPlots
{
    public const string Lasso = "lasso";
    public const string TwoLevel = "2-level SLOPE";
    public const string General = "general SLOPE, lower bound";

    /// <summary>Areas differ in lightness as well as in hue.</summary>
    public static Pen Unreached { get; } = new(OxyColor.Parse("#C9C9C9"), null, MarkerType.None);

    public static Pen TwoLevelOnly { get; } = new(OxyColor.Parse("#FBF3A8"), null, MarkerType.None);

    public static Pen Both { get; } = new(OxyColor.Parse("#63B4E6"), null, MarkerType.None);

    public static Scale Tpp { get; } = new("TPP", 0, 1);

    public static Plot Fdp(Trace trace, string? title = null) => Against(trace, new Scale("least FDP", 0), frontier => frontier.Fdp, title);

    /// <summary>The zero-threshold grows without bound as the TPP falls, and would flatten the rest, so the plot stops at twice its size at a TPP of a third.</summary>
    public static Plot ZeroThreshold(Trace trace, string? title = null)
    {
        double highest = 2 * (trace.Points.FirstOrDefault(point => point.Tpp >= 1.0 / 3)?.TwoLevel.ZeroThreshold ?? double.PositiveInfinity);
        return Against(trace, new Scale("zero-threshold", 0), frontier => frontier.ZeroThreshold <= highest ? frontier.ZeroThreshold : null, title);
    }

    /// <summary>The FDP from a TPP on, where the curves part.</summary>
    public static Plot Detail(Trace trace, double from, string title) =>
        Against(trace with { Points = [.. trace.Points.Where(point => point.Tpp >= from)] }, new Scale("least FDP"), frontier => frontier.Fdp, title, new Scale("TPP", from, 1));

    public static Plot Mse(Trace trace, string? title = null) => Against(trace, new Scale("MSE"), frontier => frontier.Mse, title);

    public static Plot WithUpperBound(this Plot plot, Trace trace) =>
        plot.Line("general SLOPE, upper bound", Pen.Purple, trace.Points.Where(point => point.Tpp >= trace.Points.LastOrDefault(last => last.Lasso is not null)?.Tpp).Select(point => (point.Tpp, point.GeneralUpper)));

    /// <summary>One quantity for each of the three families. Those that would hide under the 2-level curve are drawn over it.</summary>
    public static Plot Families(this Plot plot, IEnumerable<(double X, TradeoffPoint Point)> points, Func<Frontier, double?> read) => plot
        .Line(TwoLevel, Pen.TwoLevel with { Width = 3 }, points.Select(at => (at.X, read(at.Point.TwoLevel))))
        .Line(General, Pen.General, points.Select(at => (at.X, read(at.Point.General))))
        .Line(Lasso, Pen.Lasso, points.Select(at => (at.X, at.Point.Lasso is { } lasso ? read(lasso) : null)));

    /// <summary>The pairs of TPP and FDP that some prior and penalty reach.</summary>
    public static Plot Regions(Trace trace, string? title = null) => new Plot(Tpp, new Scale("FDP", 0, 1), title)
        .Region("reached by neither", Unreached, [(0, 0, 1), (1, 0, 1)])
        .Region("by two levels only", TwoLevelOnly, FromOrigin(trace, point => (point.TwoLevel.Fdp, 1 - trace.Epsilon)))
        .Region("by both", Both, FromOrigin(trace, point => (point.Lasso?.Fdp, point.LassoCeiling)))
        .Frontiers(trace);

    public static Plot Frontiers(this Plot plot, Trace trace) => plot
        .Line(TwoLevel, Pen.Black with { Dashes = null, Width = 2 }, trace.Points.Select(point => (point.Tpp, point.TwoLevel.Fdp)))
        .Line(Lasso, Pen.Lasso, trace.Points.Select(point => (point.Tpp, point.Lasso?.Fdp)));

    /// <summary>The edges of an area. The curves start just above a TPP of 0, so the first point stands for that too.</summary>
    public static IEnumerable<(double, double, double)> FromOrigin(Trace trace, Func<TradeoffPoint, (double? Low, double? High)> edges) =>
        from at in trace.Points.Take(1).Select(point => (Tpp: 0.0, Point: point)).Concat(trace.Points.Select(point => (point.Tpp, Point: point)))
        let edge = edges(at.Point)
        select (at.Tpp, edge.Low ?? double.NaN, edge.High ?? double.NaN);

    private static Plot Against(Trace trace, Scale y, Func<Frontier, double?> read, string? title, Scale? x = null) =>
        new Plot(x ?? Tpp, y, title).Families(trace.Points.Select(point => (point.Tpp, point)), read).VerticalRule("the lasso's highest TPP", Pen.Guide, trace.LassoLimit);
}
