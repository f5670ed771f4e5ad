namespace Slope.Reports;

/// <summary>Figure 4: the pairs of TPP and FDP that can be reached.</summary>
internal static class RegionFigure
{
    private static readonly double[] ProbedTpps = [0.2, 0.4, 0.55, 0.7, 0.9];
    private static readonly double[] ProbedSigmas = [0.1, 1, 10, 100];

    public static PaperFigure Draw(Trace trace, CurveTracer tracer)
    {
        Plot possible = new Plot(TradeoffPlots.Tpp, new Scale("FDP", 0, 1), "what the trade-off rules out")
            .Region(null, TradeoffPlots.Unreached, [(0, 0, 1), (1, 0, 1)])
            .Region(null, TradeoffPlots.TwoLevelOnly, TradeoffPlots.FromOrigin(trace, point => (point.TwoLevel.Fdp, 1)))
            .Region(null, TradeoffPlots.Both, TradeoffPlots.FromOrigin(trace, point => (point.Lasso?.Fdp, 1)))
            .Label("perhaps both", 0.25, 0.7).Label("perhaps only", 0.78, 0.92).Label("two levels", 0.78, 0.86).Label("neither", 0.7, 0.3);
        Plot complete = TradeoffPlots.Regions(trace, "what is reached")
            .Label("both", 0.2, 0.6).Label("two levels only", 0.63, 0.755).Label("neither", 0.7, 0.3).Label("neither", 0.5, 0.9);
        return new PaperFigure(
            4,
            "The regions of TPP and FDP",
            $"On the left, the areas above the two curves, at {Judging.Setting(trace)}. On the right, the parts of them that some prior and penalty reach.",
            new Sheet(possible.Frontiers(trace), complete) { RowHeight = 420 },
            Csv.Table(
                "tpp,two_level_lowest_fdp,two_level_highest_fdp,lasso_lowest_fdp,lasso_highest_fdp",
                trace.Points.Select(point => new object?[] { point.Tpp, point.TwoLevel.Fdp, 1 - trace.Epsilon, point.Lasso?.Fdp, point.LassoCeiling })),
            IsAttained(trace, tracer),
            IsNotCrossed(trace, tracer),
            Corner(trace));
    }

    /// <summary>Puts the prior and penalty behind each point through the state evolution, which knows nothing of the search.</summary>
    private static Claim IsAttained(Trace trace, CurveTracer tracer)
    {
        double Miss(TradeoffPoint point)
        {
            TheoryPrediction reached = SlopeTheory.Predict(new TheorySetting(trace.Epsilon, trace.Delta, 0, Prior.Atoms(point.Witness!.Atoms)), point.Witness.Penalty);
            return Math.Max(Math.Abs(reached.Tpp - point.Tpp), Math.Abs(reached.Fdp - point.TwoLevel.Fdp));
        }

        double[] misses = [.. Boundary(trace, tracer).Select(Miss)];
        return new Claim(
            "The 2-level curve is tight: some prior and penalty reach it.",
            misses.Select(miss => miss < Judging.Precision),
            $"At TPPs of {Judging.List(ProbedTpps.Select(tpp => Number(tpp)))}, the state evolution of an explicit prior and penalty lands within {Number(misses.Max(), 1)} of the curve.");
    }

    private static Claim IsNotCrossed(Trace trace, CurveTracer tracer)
    {
        IReadOnlyList<TradeoffPoint> boundary = Boundary(trace, tracer);
        (double Above, double Below)[] margins =
        [
            .. from prior in new[] { Prior.Constant(5), Prior.Uniform(0, 5), Prior.Normal(0, 3), Prior.Atoms((0.1, 0.5), (50, 0.5)) }
               from sigma in ProbedSigmas
               from pair in SlopeTheory.Tradeoff(new TheorySetting(trace.Epsilon, trace.Delta, sigma, prior), ProbedTpps, tracer.Threads, null, tracer.Cancellation).Points.Zip(boundary)
               select (pair.First.TwoLevel.Fdp - pair.Second.TwoLevel.Fdp, 1 - trace.Epsilon - pair.First.TwoLevel.Fdp),
        ];
        return new Claim(
            "Two levels reach the area between their curve and an FDP of 1 − ε, and nothing below it.",
            margins.Select(margin => Math.Min(margin.Above, margin.Below) > -Judging.Precision),
            $"Of {margins.Length} best penalties, for four priors, σ from {Number(ProbedSigmas[0])} to {Number(ProbedSigmas[^1])} and those TPPs, the nearest to the curve is {Number(margins.Min(margin => margin.Above), 2)} above it, "
            + $"and the nearest to 1 − ε is {Number(margins.Min(margin => margin.Below), 2)} below that.");
    }

    private static Claim Corner(Trace trace)
    {
        TradeoffPoint end = trace.Points.Last(point => point.Lasso is not null);
        return new Claim(
            "The lasso's area is bounded by the line from (0, 1) to the end of its curve.",
            [Math.Abs(end.LassoCeiling!.Value - end.Lasso!.Fdp) < Judging.Precision],
            $"The lasso selects at most n features, which gives a line from (0, 1). At its highest TPP, that line has an FDP of {Number(end.LassoCeiling, 5)}, and the curve has {Number(end.Lasso.Fdp, 5)}.");
    }

    private static IReadOnlyList<TradeoffPoint> Boundary(Trace trace, CurveTracer tracer) =>
        SlopeTheory.Tradeoff(trace.Epsilon, trace.Delta, ProbedTpps, tracer.Threads, null, tracer.Cancellation).Points;
}
