namespace Slope.Reports;

/// <summary>Trade-off curves at enough TPPs to look smooth.</summary>
internal sealed record Trace(double Epsilon, double Delta, double? LassoLimit, IReadOnlyList<TradeoffPoint> Points);

/// <summary>Asks the theory for whole curves.</summary>
internal sealed record CurveTracer(int Threads, CancellationToken Cancellation)
{
    /// <summary>How far inside its limit the lasso's curve ends, so that rounding does not put the last point beyond it.</summary>
    private const double InsideLimit = 1e-6;

    /// <summary>A point for a spectrum costs several times as much.</summary>
    private const int StepsOnColumns = 40;

    public int Steps { get; init; } = 100;

    public Trace OverAllPriors(double epsilon, double delta) => Follow(tpps => SlopeTheory.Tradeoff(epsilon, delta, tpps, Threads, null, Cancellation));

    public Trace ForPrior(TheorySetting setting) =>
        (setting.Columns is null ? this : this with { Steps = Math.Min(Steps, StepsOnColumns) }).Follow(tpps => SlopeTheory.Tradeoff(setting, tpps, Threads, null, Cancellation));

    /// <summary>In an extreme setting some TPPs are beyond what double precision resolves. The curves leave those out.</summary>
    private static IEnumerable<TradeoffPoint> Resolved(Func<double[], TradeoffCurves> compute, double[] tpps)
    {
        try
        {
            return compute(tpps).Points;
        }
        catch (ArgumentException)
        {
            return tpps.Length == 1 ? [] : [.. tpps.SelectMany(tpp => Resolved(compute, [tpp]))];
        }
    }

    private Trace Follow(Func<double[], TradeoffCurves> compute)
    {
        TradeoffCurves limits = compute([]);
        double[] end = limits.LassoLimit is { } limit ? [limit * (1 - InsideLimit)] : [];
        return new Trace(limits.Epsilon, limits.Delta, limits.LassoLimit, [.. Resolved(compute, [.. Spacing.Steps(0, 1, Steps).Skip(1).Concat(end).Order()])]);
    }
}
