namespace Slope.Reports;

/// <summary>What the paper concludes from its MSE study.</summary>
internal static class MseClaims
{
    public static Claim[] Of(MseStudyResult study)
    {
        Panel[] panels = [.. study.Panels.Select((panel, index) => new Panel(MseFigure.Letter(index), panel))];
        (string quiet, string loud) = ($"At σ = {Number(study.Size.Sigmas[0])}", $"At σ = {Number(study.Size.Sigmas[^1])}");
        Panel[] untied = [.. panels.Where(panel => !panel.Value.IsTied)];
        Panel[] tied = [.. panels.Where(panel => panel.Value.IsTied)];
        return
        [
            new Claim(
                "With a non-tied prior and little noise, the lasso is the best penalty, and two levels reduce to it.",
                untied.Select(panel => panel.Over(PenaltyKind.Lasso, 0) <= Judging.CloseMse),
                $"{quiet}, the lasso's MSE exceeds the best of the four by {Each(untied, panel => panel.Over(PenaltyKind.Lasso, 0))}. Each run picks its own best of many 2-level shapes, which favours two levels."),
            new Claim(
                "With a tied prior, two levels do not reduce to the lasso, even with little noise.",
                tied.Select(panel => panel.LassoOverTwoLevels(0) > Judging.CloseMse),
                $"{quiet}, the lasso's MSE exceeds theirs by {Each(tied, panel => panel.LassoOverTwoLevels(0))}."),
            new Claim(
                "With much noise, the lasso is worse than the other penalties.",
                panels.Select(panel => panel.LassoOverWorstOther(^1) > 0),
                $"{loud}, its MSE exceeds the worst of the other three by {Each(panels, panel => panel.LassoOverWorstOther(^1))}."),
            Correlation(panels, loud),
            SmallEverywhere(panels, study.Size.Sigmas),
            Theory(panels),
        ];
    }

    /// <summary>The theorem that the paper cites for the lasso is about noise that tends to 0, which the theory can follow further than the study does.</summary>
    public static Claim AsNoiseVanishes(CurveTracer tracer)
    {
        double[] sigmas = [0.1, 0.01, 0.001];
        double[] excesses =
        [
            .. from sigma in sigmas
               let design = SlopeTheory.Design(new TheorySetting(0.5, 0.9, sigma, Prior.Uniform(0, 5)), DesignGoal.LeastMse, tracer.Threads, tracer.Cancellation)
               select (design.Lasso!.Mse / design.TwoLevel.Mse) - 1,
        ];
        return new Claim(
            "In the limit of (a), two levels reduce to the lasso as the noise vanishes.",
            [excesses[^1] <= Judging.CloseMse],
            $"At σ = {Judging.List(sigmas.Select(sigma => Number(sigma)))}, the theory's least MSE for the lasso exceeds theirs by {Judging.List(excesses.Select(Percent))}.");
    }

    private static string Each(IEnumerable<Panel> panels, Func<Panel, double> share) => Judging.List(panels.Select(panel => $"{Percent(share(panel))} in {panel.Letter}"));

    private static Claim Correlation(Panel[] panels, string loud)
    {
        (Panel Correlated, Panel Independent)[] pairs =
        [
            .. from correlated in panels
               from independent in panels
               where correlated.Value.Design.Rho != 0 && independent.Value.Design == correlated.Value.Design with { Rho = 0 } && independent.Value.IsTied == correlated.Value.IsTied
               select (correlated, independent),
        ];
        return new Claim(
            "The lasso suffers most when the columns are correlated.",
            pairs.Select(pair => pair.Correlated.LassoOverTwoLevels(^1) > pair.Independent.LassoOverTwoLevels(^1)),
            $"{loud}, its MSE exceeds that of two levels by {Each(pairs.Select(pair => pair.Correlated), panel => panel.LassoOverTwoLevels(^1))}, "
            + $"against {Judging.List(pairs.Select(pair => Percent(pair.Independent.LassoOverTwoLevels(^1))))} without correlation.");
    }

    private static Claim SmallEverywhere(Panel[] panels, IReadOnlyList<double> sigmas)
    {
        var excesses = (from panel in panels from level in sigmas.Index() select (panel.Letter, Sigma: level.Item, Share: panel.Over(PenaltyKind.TwoLevel, level.Index))).ToArray();
        var worst = excesses.MaxBy(excess => excess.Share);
        return new Claim(
            "Two levels have a small MSE in all settings.",
            excesses.Select(excess => excess.Share <= Judging.CloseMse),
            $"They are the best of the four at {excesses.Count(excess => excess.Share == 0)} of {excesses.Length} points, and within {Percent(Judging.CloseMse)} of the best at {excesses.Count(excess => excess.Share <= Judging.CloseMse)}."
            + (worst.Share > 0 ? $" They are furthest behind, by {Percent(worst.Share)}, in {worst.Letter} at σ = {Number(worst.Sigma)}." : ""));
    }

    private static double ErrorsFromTheory(MsePoint point) => Math.Abs(point.Mean - point.Theory!.Value) * Math.Sqrt(point.Runs.Count) / point.StandardDeviation;

    private static Claim Theory(Panel[] panels)
    {
        var points = (from panel in panels from curve in panel.Value.Curves from point in curve.Points where point.Theory is not null select (panel.Letter, curve.Penalty, Point: point)).ToArray();
        var worst = points.MaxBy(at => ErrorsFromTheory(at.Point));
        bool[] agrees = [.. points.Select(at => ErrorsFromTheory(at.Point) <= Judging.Chance)];
        return new Claim(
            "For independent Gaussian entries, the state evolution gives the MSE.",
            agrees,
            $"The mean is within {Number(Judging.Chance)} standard errors of the limit at {agrees.Count(agreed => agreed)} of {points.Length} points. "
            + $"The furthest is {Name(worst.Penalty)} in {worst.Letter} at σ = {Number(worst.Point.Sigma)}: {Number(worst.Point.Mean)} against {Number(worst.Point.Theory)}.");
    }

    /// <summary>Ratios of mean MSEs at one noise level, less 1.</summary>
    private sealed record Panel(string Letter, MsePanel Value)
    {
        /// <summary>Over the best of the four.</summary>
        public double Over(PenaltyKind kind, Index level) => (Mean(kind, level) / Value.Curves.Min(curve => curve.Points[level].Mean)) - 1;

        public double LassoOverTwoLevels(Index level) => (Mean(PenaltyKind.Lasso, level) / Mean(PenaltyKind.TwoLevel, level)) - 1;

        public double LassoOverWorstOther(Index level) => (Mean(PenaltyKind.Lasso, level) / Value.Curves.Where(curve => curve.Penalty != PenaltyKind.Lasso).Max(curve => curve.Points[level].Mean)) - 1;

        private double Mean(PenaltyKind kind, Index level) => Value.Curves.Single(curve => curve.Penalty == kind).Points[level].Mean;
    }
}
