namespace Slope.Reports;

/// <summary>A model's coefficients, with those that share a magnitude marked.</summary>
internal static class CoefficientSection
{
    public const int MostBars = 30;
    public const double NameWidth = 240;
    public const int MostTableRows = 100;

    private const int MostDots = 1500;
    private const string Own = "a magnitude of its own";
    private const string Largest = "in the largest group that shares one magnitude";
    private const string Other = "in a smaller group";

    /// <summary>The height of a plot with a row for each of some names.</summary>
    public static double HeightFor(int names) => 80 + (19 * Math.Max(names, 3));

    public static void AddCharts(Page page, SlopeModel model)
    {
        Entry[] entries = Ranked(model);
        if (entries.Length == 0)
        {
            page.Heading("Coefficients").Paragraph("No feature is selected, so the model predicts the same for all of their values.");
            return;
        }

        page.Add(Bars(model, entries)).Add(entries.Length > MostBars ? ByRank(model, entries) : null);
    }

    public static void AddTable(Page page, SlopeModel model)
    {
        Entry[] entries = Ranked(model);
        IEnumerable<string[]> intercepts = model.Intercepts.Take(model.Schema.Form.Intercept ? MostTableRows : 0).Select((value, index) =>
            new[] { ModelSummary.Label("intercept", model.OutputName(index)), Number(value, 4), "", "" });
        IEnumerable<string[]> terms = entries.Take(MostTableRows).Select(entry =>
            new[] { entry.Term.Label, Number(entry.Term.Coefficient, 4), Number(entry.Term.Standardized, 4), entry.GroupSize > 1 ? Whole(entry.GroupSize) : "" });
        page.Heading("The model")
            .Paragraph(entries.Length > MostTableRows ? $"The {MostTableRows} largest of {Count(entries.Length, "coefficient")}. The model file and the JSON hold them all." : null)
            .Table(["feature", "in the data's units", model.Schema.Form.HasFactors ? "before its factor" : "as the penalty sees it", model.SharedGroups.Count > 0 ? "shared by" : ""], intercepts.Concat(terms));
    }

    private static Entry[] Ranked(SlopeModel model)
    {
        IReadOnlyList<IReadOnlyList<ModelTerm>> groups = model.SharedGroups;
        IReadOnlyList<ModelTerm>? largest = groups.MaxBy(group => group.Count);
        Dictionary<ModelTerm, IReadOnlyList<ModelTerm>> groupOf = groups.SelectMany(group => group.Select(term => (term, group))).ToDictionary();
        return
        [
            .. model.RankedTerms.Select((term, rank) =>
                groupOf.TryGetValue(term, out var group) ? new Entry(term, rank, group.Count, group == largest ? Largest : Other) : new Entry(term, rank, 1, Own)),
        ];
    }

    private static Pen PenOf(string kind) => kind switch { Own => Pen.Blue, Largest => Pen.Vermilion, _ => Pen.Green };

    private static Chart Bars(SlopeModel model, Entry[] entries)
    {
        Entry[] shown = [.. entries.Take(MostBars)];
        var plot = new Plot(new Scale(ModelWords.Unit(model)), Scale.Rows("feature", [.. shown.Select(entry => Lettering.Fit(entry.Term.Label, NameWidth))]));
        plot.VerticalRule(null, Pen.Guide with { Dashes = null }, 0);
        foreach (IGrouping<string, Entry> kind in shown.GroupBy(entry => entry.Kind))
        {
            plot.Segments(null, PenOf(kind.Key), kind.Select(entry => (0.0, (double)entry.Rank, entry.Term.Standardized, (double)entry.Rank)))
                .Points(model.SharedGroups.Count > 0 ? kind.Key : null, PenOf(kind.Key) with { MarkerSize = 4.5 }, kind.Select(entry => (entry.Term.Standardized, (double)entry.Rank)));
        }

        string which = entries.Length > MostBars ? $"The {MostBars} largest of {Count(entries.Length, "nonzero coefficient")}." : "All of the nonzero coefficients.";
        string meaning = model.Schema.Form.Standardize ? " Each is the effect of one standard deviation of its feature." : "";
        return new Sheet(plot) { RowHeight = HeightFor(shown.Length) }.ToChart("coefficients", "Coefficients", $"{which}{meaning} {Sharing(entries)}");
    }

    private static Chart ByRank(SlopeModel model, Entry[] entries)
    {
        var plot = new Plot(new Scale("rank", 0) { IsWhole = true }, new Scale($"|{ModelWords.Unit(model)}|", 0));
        foreach (IGrouping<string, Entry> kind in entries.GroupBy(entry => entry.Kind))
        {
            plot.Points(kind.Key, PenOf(kind.Key) with { MarkerSize = 2.5 }, kind.ToArray().AtMost(MostDots).Select(entry => (entry.Rank + 1.0, Math.Abs(entry.Term.Standardized))));
        }

        plot.VerticalRule("top: the ranks that take λ₁", Pen.Guide, model is { Top: { } top, Blend: [], ResponseNames: [], Schema.Form: { Grouped: false, HasFactors: false, Keep: [] } } && top < entries.Length ? top + 0.5 : null);
        return new Sheet(plot) { RowHeight = 300 }.ToChart("magnitudes", "All the magnitudes", "The nonzero coefficients, from the largest down. A flat run is a group that shares one magnitude.");
    }

    private static string Sharing(Entry[] entries) => entries.FirstOrDefault(entry => entry.Kind == Largest) is { } member
        ? $"In the largest group, {Whole(member.GroupSize)} share the magnitude {Number(Math.Abs(member.Term.Standardized))}. "
            + (member.Term.Gradient is null ? "Their order is the data's, and no ranking." : ModelSummary.TieOrder)
        : "No two have exactly the same magnitude.";

    private sealed record Entry(ModelTerm Term, int Rank, int GroupSize, string Kind);
}
