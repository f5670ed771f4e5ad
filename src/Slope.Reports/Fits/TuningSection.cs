namespace Slope.Reports;

/// <summary>What cross-validation saw.</summary>
internal static class TuningSection
{
    /// <summary>A curve that spans this many standard errors is too tall to show its minimum, which gets a second plot.</summary>
    private const double DwarfingErrors = 20;

    private const double NearErrors = 4;

    public static void AddTo(Page page, TuneResult tuning)
    {
        ILookup<Penalty, ValidationScore> shapes = tuning.Surface.Where(score => !score.Penalty.IsRidgeAlone).ToLookup(score => score.Penalty.WithLambda(1));
        bool isBlend = tuning.Model.Blend.Count > 0;
        page.Add(Curve(tuning, shapes)).Add(RidgeCurve(tuning));
        (string Name, ValidationScore Score, SlopeModel Model)[] rows = [(isBlend ? "blend" : $"chosen: {Shape(tuning.Best.Penalty)}", tuning.Best, tuning.Model), ("lasso", tuning.Lasso, tuning.LassoModel)];
        page.Table(
            ["", "λ", Name(tuning.Metric), "standard error", "features"],
            rows.Take(!isBlend && tuning.Best.Penalty == tuning.Lasso.Penalty ? 1 : 2)
                .Select(row => new[] { row.Name, row.Model.Blend.Count > 0 ? "" : Number(row.Score.Penalty.Lambda, 4), Number(row.Score.Mean, 4), Number(row.Score.StandardError, 2), Whole(row.Model.Support.Count) })
                .Append(["no penalized feature", "", Number(tuning.Null.Mean, 4), Number(tuning.Null.StandardError, 2), Whole(tuning.Model.Schema.Form.Keep.Length)]));
        if (TuningSummary.Unconverged(tuning) is { } inexact)
        {
            page.Warning("Inexact scores.", inexact);
        }

        if (tuning.DroppedPenalties > 0)
        {
            page.Warning("An incomplete grid.", TuningSummary.Dropped);
        }

        page.Add(OverShapes(tuning, shapes));
    }

    private static ValidationScore? BestOf(TuneResult tuning, IEnumerable<ValidationScore> scores) =>
        scores.MinBy(score => IsHigherBetter(tuning) ? -score.Mean : score.Mean);

    private static bool IsHigherBetter(TuneResult tuning) => tuning.Metric is Metric.Accuracy or Metric.Auc or Metric.Concordance;

    private static Scale ScoreScale(TuneResult tuning) => new($"held-out {Name(tuning.Metric)}");

    private static Chart Curve(TuneResult tuning, ILookup<Penalty, ValidationScore> shapes)
    {
        // A blend, or ridge alone, has no place along the strengths.
        bool isOnCurve = tuning.Model.Blend.Count == 0 && !tuning.Best.Penalty.IsRidgeAlone;
        bool isLasso = isOnCurve && tuning.Best.Penalty.IsPlainLasso;
        ValidationScore? rival = isLasso || !isOnCurve ? BestOf(tuning, shapes.Where(shape => !shape.Key.IsPlainLasso).SelectMany(shape => shape)) : tuning.Best;
        ValidationScore[] marked = rival is null ? [tuning.Lasso] : [rival, tuning.Lasso];
        Plot Within(double errors, string? title) => marked.Aggregate(
            new Plot(Scale.Strength, ScoreScale(tuning), title),
            (plot, one) => Draw(plot, one, [.. Around(one, [.. shapes[one.Penalty.WithLambda(1)]], errors)]))
            .VerticalRule("chosen λ", Pen.Guide, isOnCurve ? tuning.Best.Penalty.Lambda : null)
            .HorizontalRule(tuning.Model.Blend.Count > 0 ? "blend" : "ridge alone", Pen.Chosen, isOnCurve ? null : tuning.Best.Mean);

        bool isDwarfed = marked.All(one => one.StandardError > 0 && shapes[one.Penalty.WithLambda(1)].Any(score => Math.Abs(score.Mean - one.Mean) > DwarfingErrors * one.StandardError));
        Sheet sheet = isDwarfed ? new(Within(double.PositiveInfinity, "all strengths"), Within(NearErrors, "near the best")) : new(Within(double.PositiveInfinity, null));
        string subject = rival is null ? "The lasso" : !isOnCurve ? "The lasso and the best other shape" : isLasso ? "The lasso, which was chosen, and the best other shape" : "The chosen shape and the lasso";
        string edge = isOnCurve && shapes[tuning.Best.Penalty.WithLambda(1)].ToArray() is [_, .., var weakest] && weakest.Penalty == tuning.Best.Penalty
            ? " The chosen λ is the weakest that was tried, so a weaker one may score better."
            : "";
        return sheet.ToChart(
            "cross-validation",
            "Cross-validation",
            $"{subject}, by {tuning.Method}. {(IsHigherBetter(tuning) ? "Higher" : "Lower")} is better. A band is one standard error to each side, and a marker is that shape's own choice.{edge}");
    }

    private static Chart? RidgeCurve(TuneResult tuning)
    {
        ValidationScore[] scores = [.. tuning.Surface.Where(score => score.Penalty.IsRidgeAlone)];
        if (scores.Length < 2)
        {
            return null;
        }

        Plot plot = new Plot(new Scale("ridge") { IsLogarithmic = true }, ScoreScale(tuning))
            .Band(Pen.Green, scores.Select(score => (score.Penalty.Ridge, score.Mean - score.StandardError, score.Mean + score.StandardError)))
            .Line("ridge alone", Pen.Green, scores.Select(score => (score.Penalty.Ridge, score.Mean)))
            .HorizontalRule("lasso", Pen.Lasso, tuning.Lasso.Mean);
        return new Sheet(plot) { RowHeight = 300 }.ToChart("ridge", "Ridge alone", "The score with no sorted-L1 penalty, on the same folds.");
    }

    /// <summary>A shape's scores, from the first to the last that is within some standard errors of the marked one.</summary>
    private static ValidationScore[] Around(ValidationScore marked, ValidationScore[] scores, double errors)
    {
        bool IsNear(ValidationScore score) => !(Math.Abs(score.Mean - marked.Mean) > errors * marked.StandardError);
        return scores[Array.FindIndex(scores, IsNear)..(Array.FindLastIndex(scores, IsNear) + 1)];
    }

    private static Plot Draw(Plot plot, ValidationScore marked, ValidationScore[] scores)
    {
        (string name, Pen pen, double lambda) = (Shape(marked.Penalty), marked.Penalty.IsPlainLasso ? Pen.Lasso : Pen.TwoLevel, marked.Penalty.Lambda);
        return plot.Band(pen, scores.Select(score => (score.Penalty.Lambda, score.Mean - score.StandardError, score.Mean + score.StandardError)))
            .Line(name, pen, scores.Select(score => (score.Penalty.Lambda, score.Mean)))
            .Segments(null, pen with { Width = 1.2 }, [(lambda, marked.Mean - marked.StandardError, lambda, marked.Mean + marked.StandardError)])
            .Points(name, pen.Large, [(lambda, marked.Mean)]);
    }

    /// <summary>Whichever of top and ratio has more values goes along the axis, and the other gets a line for each value.</summary>
    private static Chart? OverShapes(TuneResult tuning, ILookup<Penalty, ValidationScore> shapes)
    {
        ValidationScore[] bests = [.. shapes.Where(shape => shape.Key.Kind == PenaltyKind.TwoLevel).GroupBy(shape => shape.Key.WithRidge(0)).Select(ridges => BestOf(tuning, ridges.SelectMany(shape => shape))!)];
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
