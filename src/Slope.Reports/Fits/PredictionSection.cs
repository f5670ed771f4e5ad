namespace Slope.Reports;

/// <summary>How predictions compare with what was observed.</summary>
internal static class PredictionSection
{
    private const int MostDots = 3000;
    private const int MostResponses = 6;
    private const int MostConfusedClasses = 12;
    private const int LongestClass = 40;
    private const double ClassWidth = 220;

    public static void AddTo(Page page, SlopeModel model, ScoredRows rows)
    {
        string source = rows.IsHeldOut
            ? $"Each row is predicted by a {(model.Blend.Count > 0 ? "blend without its fold" : "fit without its fold, at the chosen penalty")}."
            : "These are the model's own predictions, so they are optimistic on any rows that it was fitted to.";
        if (model.LastTime is not null)
        {
            SurvivalSection.AddTo(page, model, rows, source);
            return;
        }

        if (!rows.HasClasses)
        {
            page.Add(Scatter(model, rows, source));
            return;
        }

        page.Add(Roc(model, rows, source));
        AddConfusion(page, model.ClassLabels, rows.Confusion(), rows.Rows.Any(row => row.Weight != 1));
    }

    private static Chart Scatter(SlopeModel model, ScoredRows rows, string source)
    {
        IReadOnlyList<ScoredRow> shown = rows.Rows.AtMost(MostDots / Math.Clamp(rows.Responses.Count, 1, MostResponses));
        Plot Of(string? name, int output, Func<ScoredRow, double> observed)
        {
            (double Predicted, double Observed)[] points = [.. shown.Select(row => (row.Means[output], observed(row)))];
            double[] values = [.. points.SelectMany(point => new[] { point.Predicted, point.Observed })];
            string target = name is null ? "" : $" {Lettering.Fit(name, 240)}";
            return new Plot(new Scale($"predicted{target}"), new Scale($"observed{target}"))
                .Line("predicted = observed", Pen.Guide, [(values.Min(), values.Min()), (values.Max(), values.Max())])
                .Points(rows.IsHeldOut ? "held-out rows" : "rows", Pen.Blue.Translucent(points.Length > 300 ? (byte)110 : (byte)190) with { MarkerSize = 3 }, points);
        }

        Sheet sheet = rows.Responses.Count == 0
            ? new(Of(model.TargetName, 0, row => row.Observed)) { Width = 560, RowHeight = 480 }
            : new([.. model.ResponseNames.Take(MostResponses).Select((name, output) => Of(name, output, row => rows.Responses[output][row.Row]))]) { RowHeight = 340 };
        string share = shown.Count < rows.Rows.Count ? $" The chart has {Whole(shown.Count)} evenly spaced rows of {Whole(rows.Rows.Count)}." : "";
        return sheet.ToChart("predictions", "Predicted against observed", source + share + (rows.Responses.Count > MostResponses ? $" It shows the first {MostResponses} responses." : ""));
    }

    private static Chart Roc(SlopeModel model, ScoredRows rows, string source)
    {
        IReadOnlyList<string> labels = model.ClassLabels;
        int[] classes = model.PositiveClass is not null ? [1]
            : [.. rows.Rows.CountBy(row => (int)row.Observed).OrderByDescending(count => count.Value).Take(Pen.Distinct.Count).Select(count => count.Key).Order()];
        var plot = new Plot(new Scale("false positive rate"), new Scale("true positive rate"));
        foreach ((int index, Pen pen) in classes.Zip(Pen.Distinct))
        {
            if (rows.Roc(index) is { } curve)
            {
                plot.Line($"“{Lettering.Fit(labels[index], ClassWidth)}”, AUC {Number(curve.Area)}", pen, curve.Points);
            }
        }

        string which = model.PositiveClass is not null ? "" : classes.Length < labels.Count ? $" Each of the {classes.Length} largest classes is set against the rest." : " Each class is set against the rest.";
        return new Sheet(plot.Line("chance", Pen.Guide, [(0.0, 0.0), (1.0, 1.0)])) { Width = 560, RowHeight = 480 }.ToChart("roc", "ROC curve", $"{source}{which}{(rows.IsHeldOut ? " The AUC pools the folds, so it can differ from the mean of theirs." : "")}");
    }

    private static void AddConfusion(Page page, IReadOnlyList<string> labels, double[][] counts, bool isWeighted)
    {
        double right = counts.Select((row, index) => row[index]).Sum();
        page.Heading("Confusion table").Paragraph($"The same rows, by their likeliest class: {Percent(right / counts.Sum(row => row.Sum()))} are right.{(isWeighted ? " A row counts by its weight." : "")}");
        if (labels.Count <= MostConfusedClasses)
        {
            page.Table(
                ["observed ↓, predicted →", .. labels.Select(label => Markup.Shorten(label, LongestClass))],
                labels.Select((label, index) => counts[index].Select(count => Number(count, 4)).Prepend(label)));
            return;
        }

        string Mistaken(int index) => counts[index].Index().Where(cell => cell.Index != index && cell.Item > 0).OrderByDescending(cell => cell.Item).Select(cell => labels[cell.Index]).FirstOrDefault("");
        page.Table(
            ["observed", "rows", "right", "most often taken for"],
            labels.Select((label, index) => new[] { label, Number(counts[index].Sum(), 4), Number(counts[index][index], 4), Markup.Shorten(Mistaken(index), LongestClass) }));
    }
}
