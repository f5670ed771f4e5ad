using static Slope.Printing;

namespace Slope;

/// <summary>The sentences about a plan that the façade, the command line and the reports share.</summary>
internal static class PlanSummary
{
    public const string Ranges = "Each figure is a median, with a 90% range.";

    public const string AsNumbers = "The forecasts are those of a numeric response with the same share explained. If cases or events are rare, the study will find less.";

    public static string[] Header { get; } = ["rows", "discoveries", "power", "explained by a fit"];

    public static string Terms(StudyPlan plan) =>
        $"The discoveries are those of selection at an FDR of {Number(plan.Fdr)}, and the power is the share of the signals that they hold. The fit is tuned, and is scored on new rows.";

    public static string Limit(StudyPlan plan) => $"Beyond {Count(plan.Limit, "row")}, five times {(plan.Learned is null ? "those at hand" : "the pilot")}, a forecast is a guess.";

    public static string[] Row(StudyForecast size) =>
    [
        Whole(size.Rows),
        $"{Whole((long)size.Discoveries.Estimate)} ({Whole((long)size.Discoveries.Lower)} to {Whole((long)size.Discoveries.Upper)})",
        SignalSummary.Share(size.Power),
        SignalSummary.Share(size.Explained),
    ];

    /// <summary>The rows that a goal needs, or why the pilot cannot tell.</summary>
    public static string Outcome(StudyPlan plan, PlanGoal goal, RowsNeeded needed) => needed switch
    {
        { IsKnown: false } when plan.Learned is { ShowsSignal: false } => $"The pilot cannot tell how many rows it takes to reach {goal}, because it shows no clear signal.",
        { IsKnown: false } => $"The pilot cannot tell how many rows it takes to reach {goal}: probably more than {Whole(plan.Limit)}{(needed.Estimate is null ? ", and perhaps no number is enough" : "")}.",
        { Estimate: { } estimate, Lower: { } lower, Upper: { } upper } => $"It takes about {Count(estimate, "row")} to reach {goal}, with a 90% range of {Whole(lower)} to {Whole(upper)}.",
        { Estimate: { } estimate, Lower: { } lower } => $"It takes about {Count(estimate, "row")} to reach {goal}, and at least {Whole(lower)}. There is a chance of over 5% that no number is enough.",
        _ => $"With this signal, no number of rows is likely to reach {goal}.",
    };

    /// <summary>The plan's own warnings, and one more if some of the sizes, or of the rows that a goal needs, are past the limit.</summary>
    public static IEnumerable<string> WarningsFor(StudyPlan plan, IEnumerable<int> sizes, RowsNeeded? needed)
    {
        IEnumerable<int> forGoal = needed is { IsKnown: true } ? new[] { needed.Estimate, needed.Upper }.OfType<int>() : [];
        string cause = plan.Learned is null
            ? "The simulations cannot reach so far on the rows at hand, and a reference with more rows would help."
            : "The pilot cannot see effects far below its own standard error, so the power may be too high, and the discoveries too few or too many.";
        return sizes.Concat(forGoal).Any(rows => rows > plan.Limit) ? plan.Warnings.Append($"{Limit(plan)} {cause}") : plan.Warnings;
    }

    public static IEnumerable<string> Warnings(SignalResult? learned)
    {
        if (learned is { ShowsSignal: false })
        {
            yield return "The pilot shows no clear signal, so the forecasts come mostly from the prior, and a larger study may find nothing.";
        }

        if (learned?.PositiveClass is not null)
        {
            yield return AsNumbers;
        }

        foreach (string warning in learned?.Warnings ?? [])
        {
            yield return warning;
        }
    }
}
