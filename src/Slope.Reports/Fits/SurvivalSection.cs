namespace Slope.Reports;

/// <summary>How the rows of low, middle and high predicted risk fared.</summary>
internal static class SurvivalSection
{
    private const int MostSteps = 400;

    private static readonly (string Name, Pen Pen)[] Thirds = [("low risk", Pen.Blue), ("middle risk", Pen.Green), ("high risk", Pen.Vermilion)];

    public static void AddTo(Page page, SlopeModel model, ScoredRows rows, string source)
    {
        IGrouping<int, ScoredRow>[] groups = Groups(rows.Rows);
        var plot = NewPlot(model);
        string NameOf(int third) => groups.Length == 1 ? "all rows" : Thirds[third].Name;
        foreach (IGrouping<int, ScoredRow> group in groups)
        {
            plot.Line(NameOf(group.Key), Thirds[group.Key].Pen, Stairs(KaplanMeier([.. group])));
        }

        string title = rows.IsHeldOut ? "Survival by held-out risk group" : "Survival by risk group";
        page.Add(new Sheet(plot) { RowHeight = 400 }.ToChart("survival", title, $"Kaplan–Meier curves of the thirds of the rows by predicted risk. {source}"))
            .Table(
                ["group", "rows", "events", "median survival"],
                groups.Select(group => new[] { NameOf(group.Key), Whole(group.Count()), Whole(group.Count(row => row.HasEvent)), Median([.. group]) }))
            .Add(model.Strata.Count > 0 ? ByStratum(model) : null);
    }

    /// <summary>The product-limit estimate at time 0, after each time of events, and at the last time.</summary>
    internal static List<(double Time, double Survival)> KaplanMeier(IReadOnlyList<ScoredRow> rows)
    {
        List<(double Time, double Survival)> steps = [(0, 1)];
        var waiting = new Queue<ScoredRow>(rows.OrderBy(row => row.Entry));
        double atRisk = 0;
        foreach (IGrouping<double, ScoredRow> tied in rows.GroupBy(row => row.Observed).OrderBy(tied => tied.Key))
        {
            while (waiting.TryPeek(out ScoredRow? next) && next.Entry < tied.Key)
            {
                atRisk += waiting.Dequeue().Weight;
            }

            if (tied.Sum(row => row.HasEvent ? row.Weight : 0) is > 0 and var events)
            {
                steps.Add((tied.Key, steps[^1].Survival * Math.Max(0, 1 - (events / atRisk))));
            }

            atRisk -= tied.Sum(row => row.Weight);
        }

        steps.Add((rows.Max(row => row.Observed), steps[^1].Survival));
        return steps;
    }

    private static Plot NewPlot(SlopeModel model) => new(new Scale(model.TargetName is { } name ? Lettering.Fit(name, 240) : "time", 0), new Scale("share without an event", 0, 1));

    private static IEnumerable<(double, double)> Stairs(List<(double Time, double Survival)> curve)
    {
        (double Time, double Survival)[] steps = [.. curve.AtMost(MostSteps)];
        return steps.Zip(steps.Skip(1)).SelectMany(pair => new[] { pair.First, (pair.Second.Time, pair.First.Survival) }).Append(steps[^1]);
    }

    private static Chart ByStratum(SlopeModel model)
    {
        Plot plot = NewPlot(model);
        foreach ((int stratum, Pen pen) in Enumerable.Range(0, model.Strata.Count).OrderByDescending(stratum => model.Baselines[stratum].Times.Length).Take(Pen.Distinct.Count).Order().Zip(Pen.Distinct))
        {
            double[] times = [.. model.Baselines[stratum].Times, model.Baselines[stratum].LastTime];
            plot.Line($"“{Lettering.Fit(model.Schema.Strata[stratum], 220)}”", pen, Stairs([(0, 1), .. times.Zip(Predictions.SurvivalOfMeanRow(model, stratum, times))]));
        }

        string which = model.Strata.Count > Pen.Distinct.Count ? $" The chart has the {Pen.Distinct.Count} of the {Whole(model.Strata.Count)} strata with the most times of events." : "";
        return new Sheet(plot) { RowHeight = 400 }.ToChart("strata", "Survival in each stratum", $"The model's survival curve in each stratum, for a row whose features are all at their means.{which}");
    }

    /// <summary>Rows of equal risk stay together, in the third of the middle one of them.</summary>
    private static IGrouping<int, ScoredRow>[] Groups(IReadOnlyList<ScoredRow> rows) =>
    [
        .. from tied in rows.OrderBy(row => row.Means[0]).Index().GroupBy(ranked => ranked.Item.Means[0])
           let third = (int)(Thirds.Length * (tied.Average(ranked => (double)ranked.Index) + 0.5) / rows.Count)
           from ranked in tied
           group ranked.Item by third,
    ];

    private static string Median(IReadOnlyList<ScoredRow> rows) =>
        KaplanMeier(rows).Where(step => step.Survival <= 0.5).Select(step => Number(step.Time)).FirstOrDefault("not reached");
}
