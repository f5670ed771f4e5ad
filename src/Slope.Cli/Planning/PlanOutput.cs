namespace Slope.Cli;

/// <summary>A plan's forecasts as JSON, and as a readable summary.</summary>
internal sealed class PlanOutput(StudyPlan plan, IReadOnlyList<int> sizes, PlanGoal? goal)
{
    private readonly RowsNeeded? needed = goal is null ? null : plan.RowsFor(goal);

    public IEnumerable<string> Warnings => PlanSummary.WarningsFor(plan, sizes, needed);

    public void WriteJson(Utf8JsonWriter json)
    {
        if (plan.Learned is null)
        {
            json.WriteNull("learned");
        }

        SignalOutput.WriteLearned(json, plan.Learned);
        json.WriteNumbers(("fdr", plan.Fdr), ("limit", plan.Limit));
        json.WriteObjects("sizes", sizes.Select(plan.At), size =>
        {
            json.WriteNumber("rows", size.Rows);
            SignalOutput.WriteInterval(json, "discoveries", size.Discoveries);
            SignalOutput.WriteInterval(json, "power", size.Power);
            SignalOutput.WriteInterval(json, "explained", size.Explained);
        });
        if (goal is not null)
        {
            json.WriteStartObject("goal");
            json.WriteNumber(goal.Terms.Measure, goal.Terms.Target);
            if (needed is { IsKnown: true, Estimate: not null })
            {
                json.WriteObject("rows", ("estimate", needed.Estimate), ("lower", needed.Lower), ("upper", needed.Upper));
            }
            else
            {
                json.WriteNull("rows");
            }

            json.WriteEndObject();
        }

        json.WriteTexts("warnings", Warnings);
    }

    public void WriteSummary(TextWriter output, PlanOptions options)
    {
        output.WriteLine(plan.Learned is { } signal
            ? Printing.Plain(SignalSummary.Learned(signal))
            : $"Given: {Printing.Count(options.Signals ?? 0, "effect")}{(options.Prior is null ? " of one size" : "")}, with {Printing.Percent(options.Explained ?? 0)} of the variance explained.");
        output.WriteLine();
        Display.Table(output, PlanSummary.Header, sizes.Select(plan.At).Select(PlanSummary.Row));
        output.WriteLine();
        if (goal is not null)
        {
            output.WriteLine($"{PlanSummary.Outcome(plan, goal, needed!)}\n");
        }

        output.WriteLine(PlanSummary.Terms(plan));
        output.WriteLine($"{PlanSummary.Ranges} {PlanSummary.Limit(plan)}");
    }
}
