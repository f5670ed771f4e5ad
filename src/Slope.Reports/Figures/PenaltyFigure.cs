namespace Slope.Reports;

/// <summary>Figure 2: the distributions of the optimal penalties' levels.</summary>
internal static class PenaltyFigure
{
    private const double PaperTpp = 0.55;

    /// <summary>A TPP that the lasso reaches too.</summary>
    private const double LassoTpp = 0.3;

    private const int Quantiles = 2000;

    /// <summary>The caption's penalties have two or three digits, so their TPP may be off by this much.</summary>
    private const double PrintError = 0.01;

    private static readonly TheorySetting Setting = new(0.7, 0.3, 1, Prior.Constant(4));

    public static PaperFigure Draw(CurveTracer tracer)
    {
        TradeoffCurves curves = SlopeTheory.Tradeoff(Setting, [PaperTpp, LassoTpp], tracer.Threads, null, tracer.Cancellation);
        (TradeoffPoint Point, PenaltyDesign Design, Cdf[] Cdfs)[] panels =
        [
            .. from point in curves.Points
               let design = SlopeTheory.Design(Setting, DesignGoal.Tpp(point.Tpp), tracer.Threads, tracer.Cancellation)
               select (point, design, Cdfs(point, design)),
        ];
        (TradeoffPoint paper, TheoryPrediction best) = (panels[0].Point, panels[0].Design.TwoLevel);
        return new PaperFigure(
            2,
            "The optimal penalties",
            $"The distribution of the levels of the penalty with the least FDP, at ε = 0.7, δ = 0.3 and σ = 1, when every nonzero coefficient is 4. The left panel is the paper's. The right one has a TPP that the lasso can reach.",
            new Sheet([.. panels.Select(panel => panel.Cdfs.Aggregate(
                new Plot(new Scale("level λ"), new Scale("share of the levels up to λ"), $"TPP = {Number(panel.Point.Tpp)}"),
                (plot, cdf) => plot.Line(cdf.Name, cdf.Pen, cdf.Across(panel.Cdfs.Max(other => other.Points[^1].Level) * 1.05))))]),
            Csv.Table("tpp,penalty,lambda,cdf", from panel in panels from cdf in panel.Cdfs from point in cdf.Points select new object?[] { panel.Point.Tpp, cdf.Name, point.Level, point.Share }),
            new Claim(
                "The optimal two levels do about as well as the optimal general SLOPE.",
                [paper.TwoLevel.Fdp - paper.General.Fdp <= Judging.CloseFdp],
                $"At a TPP of {Number(PaperTpp)}, their FDPs are {Number(paper.TwoLevel.Fdp, 4)} and {Number(paper.General.Fdp, 4)}."),
            Printed("the lasso has λ ≈ 0.878", Penalty.Lasso(0.878), $"No lasso goes beyond {Number(curves.LassoLimit)} in this setting."),
            Printed("the optimal two levels are about ⟨3.0, 1.3; 0.03⟩", Penalty.TwoLevel(3, 1.3, Split.Fraction(0.03)), $"The optimum is ⟨{Number(best.Lambda1)}, {Number(best.Lambda2)}; {Number(best.Split, 2)}⟩."));
    }

    private static Claim Printed(string words, Penalty penalty, string truth)
    {
        double tpp = SlopeTheory.Predict(Setting, penalty).Tpp;
        return new Claim($"At a TPP of {Number(PaperTpp)}, {words}.", [Math.Abs(tpp - PaperTpp) <= PrintError], $"That penalty has a TPP of {Number(tpp)}. {truth}");
    }

    private static Cdf[] Cdfs(TradeoffPoint point, PenaltyDesign design)
    {
        TheoryPrediction two = design.TwoLevel;
        double lower = 1 - two.Split!.Value;
        double[] levels = OptimalLevels.Of(Setting, point.General, Quantiles);
        Cdf[] both =
        [
            new(TradeoffPlots.TwoLevel, Pen.TwoLevel, [(two.Lambda2, 0), (two.Lambda2, lower), (two.Lambda1, lower), (two.Lambda1, 1)]),
            new("general SLOPE", Pen.General, [(levels[0], 0), .. levels.Select((level, rank) => (level, (rank + 1.0) / Quantiles))]),
        ];
        return design.Lasso is { } lasso ? [.. both, new(TradeoffPlots.Lasso, Pen.Lasso, [(lasso.Lambda1, 0), (lasso.Lambda1, 1)])] : both;
    }

    private sealed record Cdf(string Name, Pen Pen, (double Level, double Share)[] Points)
    {
        public (double, double)[] Across(double right) => [(0, 0), .. Points, (right, 1)];
    }
}
