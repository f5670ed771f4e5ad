namespace Slope.Reports;

/// <summary>The report of a plan.</summary>
internal static class PlanPage
{
    private const int CurveSteps = 48;

    public static Page Of(StudyPlan plan, IReadOnlyList<int> sizes, PlanGoal? goal)
    {
        StudyForecast[] asked = [.. sizes.Select(plan.At)];
        RowsNeeded? needed = goal is null ? null : plan.RowsFor(goal);
        string[] largest = PlanSummary.Row(asked.MaxBy(size => size.Rows)!);
        Page page = new Page(
            plan.Learned?.Schema.TargetName is { } name ? $"A larger study of “{name}”" : "A larger study",
            needed is not null ? PlanSummary.Outcome(plan, goal!, needed)
            : $"With {largest[0]} rows, expect {largest[1]} discoveries, a power of {largest[2]}, and a fit that explains {largest[3]}.");
        foreach (string warning in PlanSummary.WarningsFor(plan, sizes, needed))
        {
            page.Warning("Take care.", warning);
        }

        return page
            .Paragraph(plan.Learned is { } signal ? SignalSummary.Learned(signal) : "The signal is given, so the ranges carry no doubt about it.")
            .Paragraph($"{PlanSummary.Terms(plan)} {PlanSummary.Ranges}")
            .Table(PlanSummary.Header, asked.Select(PlanSummary.Row))
            .Add(Curves(plan, asked, goal, needed is { IsKnown: true } ? needed.Estimate : null));
    }

    private static Chart Curves(StudyPlan plan, StudyForecast[] asked, PlanGoal? goal, int? needed)
    {
        int[] ends = [Math.Max(StudyPlan.LeastRows, plan.BaseRows / 2), plan.Limit, needed ?? plan.Limit, .. asked.Select(size => size.Rows)];
        StudyForecast[] curve = [.. Spacing.Steps(Math.Log(ends.Min()), Math.Log(ends.Max()), CurveSteps).Select(log => plan.At((int)Math.Round(Math.Exp(log))))];
        Plot Draw(string measure, Scale scale, Func<StudyForecast, CredibleInterval> read) => new Plot(Scale.Log("rows") with { IsWhole = true }, scale)
            .Band(Pen.Blue, curve.Select(size => ((double)size.Rows, read(size).Lower, read(size).Upper)))
            .Line("forecast", Pen.Blue, curve.Select(size => ((double)size.Rows, read(size).Estimate)))
            .Points("the sizes in the table", Pen.Blue, asked.Select(size => ((double)size.Rows, read(size).Estimate)))
            .VerticalRule(plan.Learned is null ? "the rows at hand" : "the pilot", Pen.Guide, plan.BaseRows)
            .VerticalRule("the limit", Pen.Vermilion with { Width = 1.2 }, plan.Limit)
            .HorizontalRule("the goal", Pen.Green with { Width = 1.2 }, goal?.Terms.Measure == measure ? goal.Terms.Target : null);
        return new Sheet(
            Draw("discoveries", new Scale("discoveries", 0) { IsWhole = true }, size => size.Discoveries),
            Draw("power", new Scale("power", 0, 1), size => size.Power),
            Draw("explained", new Scale("explained by a fit", 0), size => size.Explained))
        { RowHeight = 320 }.ToChart("plan", "What more rows would find", $"The bands are 90% ranges. {PlanSummary.Limit(plan)}");
    }
}
