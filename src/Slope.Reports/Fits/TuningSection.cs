using static Slope.Reports.Wording;

namespace Slope.Reports;

/// <summary>What cross-validation saw.</summary>
internal static class TuningSection
{
    public static void AddTo(Page page, TuneResult tuning)
    {
        ILookup<Penalty, ValidationScore> shapes = tuning.Surface.ToLookup(score => score.Penalty.WithLambda(1));
        page.Add(Curve(tuning, shapes));
        (string Name, ValidationScore Score, SlopeModel Model)[] rows = [($"chosen: {Shape(tuning.Best.Penalty)}", tuning.Best, tuning.Model), ("lasso", tuning.Lasso, tuning.LassoModel)];
        page.Table(
            ["", "λ", Name(tuning.Metric), "standard error", "features"],
            rows.DistinctBy(row => row.Score.Penalty).Select(row => new[] { row.Name, Number(row.Score.Penalty.Lambda, 4), Number(row.Score.Mean, 4), Number(row.Score.StandardError, 2), Whole(row.Model.Support.Count) }));
        if (tuning.UnconvergedFits > 0)
        {
            page.Warning("Inexact scores.", $"{Count(tuning.UnconvergedFits, "fit")} inside the folds did not converge.");
        }

        page.Add(OverShapes(tuning, shapes));
    }

    private static ValidationScore? BestOf(TuneResult tuning, IEnumerable<ValidationScore> scores) =>
        scores.MinBy(score => IsHigherBetter(tuning) ? -score.Mean : score.Mean);

    private static bool IsHigherBetter(TuneResult tuning) => tuning.Metric is Metric.Accuracy or Metric.Auc;

    private static Scale ScoreScale(TuneResult tuning) => new($"held-out {Name(tuning.Metric)}");

    private static Chart Curve(TuneResult tuning, ILookup<Penalty, ValidationScore> shapes)
    {
        var plot = new Plot(Scale.Log("strength λ (weaker to the right)") with { IsReversed = true }, ScoreScale(tuning));
        void Draw(ValidationScore? marked, Pen pen)
        {
            if (marked is not null)
            {
                ValidationScore[] scores = [.. shapes[marked.Penalty.WithLambda(1)]];
                plot.Band(pen, scores.Select(score => (score.Penalty.Lambda, score.Mean - score.StandardError, score.Mean + score.StandardError)))
                    .Line(Shape(marked.Penalty), pen, scores.Select(score => (score.Penalty.Lambda, score.Mean)))
                    .Segments(null, pen with { Width = 1.2 }, [(marked.Penalty.Lambda, marked.Mean - marked.StandardError, marked.Penalty.Lambda, marked.Mean + marked.StandardError)])
                    .Points(Shape(marked.Penalty), pen.Large, [(marked.Penalty.Lambda, marked.Mean)]);
            }
        }

        bool isLasso = tuning.Best.Penalty.Kind == PenaltyKind.Lasso;
        ValidationScore? rival = isLasso ? BestOf(tuning, tuning.Surface.Where(score => score.Penalty.Kind != PenaltyKind.Lasso)) : tuning.Best;
        Draw(rival, Pen.TwoLevel);
        Draw(tuning.Lasso, Pen.Lasso);
        string subject = !isLasso ? "The chosen shape and the lasso" : rival is null ? "The lasso" : "The lasso, which was chosen, and the best other shape";
        return new Sheet(plot.VerticalRule("chosen λ", Pen.Guide, tuning.Best.Penalty.Lambda)).ToChart(
            "cross-validation",
            "Cross-validation",
            $"{subject}, over {tuning.Best.Folds.Count} folds. {(IsHigherBetter(tuning) ? "Higher" : "Lower")} is better. A band is one standard error to each side, and a marker is that shape's own choice.");
    }

    /// <summary>Whichever of top and ratio has more values goes along the axis, and the other gets a line for each value.</summary>
    private static Chart? OverShapes(TuneResult tuning, ILookup<Penalty, ValidationScore> shapes)
    {
        ValidationScore[] bests = [.. shapes.Where(shape => shape.Key.Kind == PenaltyKind.TwoLevel).Select(shape => BestOf(tuning, shape)!)];
        if (bests.Length < 2)
        {
            return null;
        }

        bool hasTops = bests.Any(score => score.Penalty.Split!.Count is not null);
        double Top(Penalty penalty) => penalty.Split!.Count ?? (penalty.Split.Share!.Value * (hasTops ? tuning.Model.FeatureNames.Count : 1));
        (string Name, string Title, Func<Penalty, double> Read)[] both = [(hasTops ? "top" : "split", hasTops ? "top (coefficients that take λ₁)" : "split (share that takes λ₁)", Top), ("ratio", "ratio λ₂/λ₁", penalty => penalty.Ratio!.Value)];
        var ranked = both.OrderByDescending(setting => bests.DistinctBy(score => setting.Read(score.Penalty)).Count()).ToArray();
        var (along, across) = (ranked[0], ranked[1]);

        var plot = new Plot(new Scale(along.Title) { IsLogarithmic = bests.All(score => along.Read(score.Penalty) > 0), IsWhole = along.Name == "top" }, ScoreScale(tuning));
        IGrouping<double, ValidationScore>[] lines = [.. bests.GroupBy(score => across.Read(score.Penalty)).OrderBy(line => BestOf(tuning, line)!.Mean * (IsHigherBetter(tuning) ? -1 : 1))];
        Pen[] pens = [.. Pen.Distinct.Where(pen => pen != Pen.Lasso)];
        foreach ((int index, var line) in lines.Skip(pens.Length).Concat(lines.Take(pens.Length).OrderBy(line => line.Key)).Index())
        {
            int named = index - Math.Max(0, lines.Length - pens.Length);
            (double, double)[] points = [.. line.Select(score => (along.Read(score.Penalty), score.Mean)).Order()];
            plot.LineWithPoints(named < 0 ? "others" : $"{across.Name} {Number(line.Key)}", named < 0 ? Pen.Faint : pens[named], points);
        }

        plot.HorizontalRule("lasso", Pen.Lasso, BestOf(tuning, shapes[tuning.Lasso.Penalty.WithLambda(1)])?.Mean);
        return new Sheet(plot) { RowHeight = 320 }.ToChart(
            "shapes",
            "The score over ratio and top",
            $"Each shape at its own best strength. The chosen score's standard error is {Number(tuning.Best.StandardError, 2)}, so differences much smaller than that may be chance.");
    }
}
