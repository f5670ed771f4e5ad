namespace Slope.Reports;

/// <summary>Figures 6 and 7: the prior whose nonzero coefficients are all 5.</summary>
internal static class FixedPriorFigures
{
    private const double Signal = 5;
    private const double Sigma = 1;
    private const double Half = 0.5;
    private const string Noise = "The paper gives no noise level, so σ = 1.";

    public static PaperFigure ThreeSettings(CurveTracer tracer)
    {
        Trace[] traces = [.. new[] { Setting(0.2, 0.3), Setting(0.5, 0.3), Setting(0.5, 0.5) }.Select(tracer.ForPrior)];
        TradeoffPoint[] shared = [.. traces.SelectMany(trace => trace.Points).Where(point => point.Lasso?.Fdp - point.TwoLevel.Fdp > Judging.Precision)];
        bool[] isFree = [.. shared.Select(point => point.TwoLevel.ZeroThreshold > point.Lasso!.ZeroThreshold && point.TwoLevel.Mse < point.Lasso.Mse)];
        return new PaperFigure(
            6,
            "FDP, zero-threshold and MSE for a constant prior",
            $"The penalty of least FDP at each TPP, when every nonzero coefficient is 5. {Noise} The numbers below follow the columns in order.",
            new Sheet([.. traces.Select(trace => TradeoffPlots.Fdp(trace, Judging.Setting(trace))), .. traces.Select(trace => TradeoffPlots.ZeroThreshold(trace)), .. traces.Select(trace => TradeoffPlots.Mse(trace))])
            { Width = 960, Columns = traces.Length, RowHeight = 280 },
            Csv.Table(traces),
            Judging.GoesBeyondLasso(traces),
            Judging.BeatsLasso(traces),
            new Claim(
                "A larger zero-threshold and a smaller MSE come with that for free.",
                isFree,
                $"They do at {isFree.Count(free => free)} of the {shared.Length} points where the FDP is lower. The MSE falls by up to {Judging.List(traces.Select(trace => Percent(trace.Points.Max(MseGain) ?? 0)))}."));
    }

    public static PaperFigure AtHalfPower(CurveTracer tracer)
    {
        (double X, TradeoffPoint Point)[] Vary(double first, double last, Func<double, TheorySetting> setting) =>
            [.. Spacing.Steps(first, last, 90).Select(x => Math.Round(x, 2)).Select(x => (x, SlopeTheory.Tradeoff(setting(x), [Half], 1, null, tracer.Cancellation).Points[0]))];
        (double X, TradeoffPoint Point)[] byEpsilon = Vary(0.05, 0.95, epsilon => Setting(epsilon, Half));
        (double X, TradeoffPoint Point)[] byDelta = Vary(0.1, 1, delta => Setting(Half, delta));
        Plot[] Row(string symbol, string fixedOne, (double, TradeoffPoint)[] points) =>
        [
            new Plot(new Scale(symbol, 0, 1), new Scale("least FDP"), fixedOne).Families(points, frontier => frontier.Fdp),
            new Plot(new Scale(symbol, 0, 1), new Scale("MSE"), fixedOne).Families(points, frontier => frontier.Mse),
        ];

        TradeoffPoint[] all = [.. byEpsilon.Concat(byDelta).Select(at => at.Point)];
        double fdpGap = all.Max(point => point.TwoLevel.Fdp - point.General.Fdp);
        double[] mseGaps = [.. all.Select(point => (point.TwoLevel.Mse / point.General.Mse)!.Value - 1)];
        return new PaperFigure(
            7,
            "FDP and MSE at a TPP of 0.5",
            $"Every nonzero coefficient is 5. {Noise} The lasso's curve ends where it no longer reaches this TPP.",
            new Sheet([.. Row("ε, the share of nonzero coefficients", "δ = 0.5", byEpsilon), .. Row("δ, the rows per feature", "ε = 0.5", byDelta)]) { Columns = 2, RowHeight = 320 },
            Csv.Table([.. byEpsilon.Select(at => (at.X, Half, at.Point)), .. byDelta.Select(at => (Half, at.X, at.Point))]),
            new Claim(
                "Two levels have an FDP and an MSE similar to the general SLOPE's.",
                all.Zip(mseGaps, (point, gap) => point.TwoLevel.Fdp - point.General.Fdp <= Judging.CloseFdp && gap <= Judging.CloseMse),
                $"Over {all.Length} settings, the widest gaps are {Number(fdpGap, 2)} in FDP and {Percent(mseGaps.Max())} in MSE."),
            GainGrows("ε", "large", byEpsilon),
            GainGrows("δ", "small", [.. byDelta.Reverse()]));
    }

    private static TheorySetting Setting(double epsilon, double delta) => new(epsilon, delta, Sigma, Prior.Constant(Signal));

    private static double? MseGain(TradeoffPoint point) => 1 - (point.TwoLevel.Mse / point.Lasso?.Mse);

    /// <summary>The points run towards the end at which the paper expects the gain. That half of them is set against the other.</summary>
    private static Claim GainGrows(string symbol, string end, (double X, TradeoffPoint Point)[] points)
    {
        (double X, double Fdp, double Mse)[] gains = [.. points.Where(at => at.Point.Lasso is not null).Select(at => (at.X, at.Point.Lasso!.Fdp - at.Point.TwoLevel.Fdp, MseGain(at.Point)!.Value))];
        static (string Range, double Fdp, double Mse) Mean((double X, double Fdp, double Mse)[] half) =>
            ($"{Number(half.Min(gain => gain.X))} to {Number(half.Max(gain => gain.X))}", half.Average(gain => gain.Fdp), half.Average(gain => gain.Mse));
        var (near, far) = (Mean(gains[(gains.Length / 2)..]), Mean(gains[..(gains.Length / 2)]));
        return new Claim(
            $"They outperform the lasso especially when {symbol} is {end}.",
            [near.Fdp > far.Fdp, near.Mse > far.Mse],
            $"For {symbol} from {near.Range}, the mean gain is {Number(near.Fdp, 2)} in FDP and {Percent(near.Mse)} in MSE, against {Number(far.Fdp, 2)} and {Percent(far.Mse)} from {far.Range}. "
            + $"The gain in FDP is greatest at {symbol} = {Number(gains.MaxBy(gain => gain.Fdp).X)}."
            + (gains.Length < points.Length ? $" Beyond {Number(gains[^1].X)}, the lasso does not reach the TPP." : ""));
    }
}
