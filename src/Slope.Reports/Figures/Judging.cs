namespace Slope.Reports;

/// <summary>What the paper's words are taken to mean, and the claims that several figures make.</summary>
internal static class Judging
{
    /// <summary>FDPs are close, or similar, within this much.</summary>
    public const double CloseFdp = 0.02;

    /// <summary>MSEs are similar within this share of the lower.</summary>
    public const double CloseMse = 0.05;

    /// <summary>A difference of FDPs or TPPs below this is the searches' own error, and no more.</summary>
    public const double Precision = 1e-4;

    /// <summary>A simulation agrees with a limit within this many standard errors.</summary>
    public const double Chance = 3;

    public static string Rules =>
        $"The paper gives no numbers for its words, so “close” and “similar” are taken to mean within {Number(CloseFdp)} in FDP and {Percent(CloseMse)} in MSE.";

    public static string Setting(double epsilon, double delta) => $"ε = {Number(epsilon)}, δ = {Number(delta)}";

    public static string Setting(Trace trace) => Setting(trace.Epsilon, trace.Delta);

    /// <summary>Numbers as a list in a sentence.</summary>
    public static string List(IEnumerable<double?> values, int digits = 2) => List(values.Select(value => Number(value, digits)));

    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => "none",
        [var only] => only,
        [.. var first, var last] => $"{string.Join(", ", first)} and {last}",
    };

    public static Claim GoesBeyondLasso(IReadOnlyList<Trace> traces) => new(
        "Two levels overcome the limit on the lasso's TPP.",
        traces.Select(trace => trace is { LassoLimit: < 1, Points: [.., { Tpp: 1, Lasso: null }] }),
        $"The lasso stops at {List(traces.Select(trace => trace.LassoLimit), 4)}, and two levels reach {List(traces.Select(trace => (double?)trace.Points[^1].Tpp).Distinct())}.");

    public static Claim BeatsLasso(IReadOnlyList<Trace> traces)
    {
        TradeoffPoint[][] ahead = [.. traces.Select(trace => trace.Points.Where(point => point.Lasso?.Fdp - point.TwoLevel.Fdp > Precision).ToArray())];
        return new Claim(
            "Two levels have a strictly lower FDP than the lasso over a range of TPPs.",
            ahead.Select(points => points.Length > 1),
            $"It is lower by more than {Number(Precision)} at TPPs of {List(ahead.Select(points => points.Length == 0 ? "none" : $"{Number(points[0].Tpp, 2)}–{Number(points[^1].Tpp, 2)}"))}. "
            + $"The widest gap is {List(traces.Select(trace => trace.Points.Max(point => point.Lasso?.Fdp - point.TwoLevel.Fdp)))}.");
    }

    public static Claim NearGeneral(IReadOnlyList<Trace> traces)
    {
        (double Gap, double Tpp)[] widest = [.. traces.Select(trace => trace.Points.Max(point => (point.TwoLevel.Fdp - point.General.Fdp, point.Tpp)))];
        return new Claim(
            "The 2-level curve closely matches the lower bound for the general SLOPE.",
            widest.Select(at => at.Gap <= CloseFdp),
            $"The widest gap in FDP is {List(widest.Select(at => at.Gap < Precision ? $"below {Number(Precision)}" : $"{Number(at.Gap, 2)} (at a TPP of {Number(at.Tpp, 2)})"))}.");
    }
}
