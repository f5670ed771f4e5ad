using System.Text.Json.Serialization;
using Slope.Core.Planning;

namespace Slope;

/// <summary>What a study should reach.</summary>
[StructuredFormatDisplay(Printing.Property)]
[JsonConverter(typeof(SlopeJsonConverter))]
public sealed record PlanGoal
{
    internal PlanGoal(StudyGoal value)
    {
        StudyPlanModule.checkGoal(value).OrThrow();
        Value = value;
    }

    internal StudyGoal Value { get; }

    /// <summary>The name of the forecast's figure that the goal is for, and the value to reach.</summary>
    internal (string Measure, double Target) Terms => Value switch
    {
        StudyGoal.Discoveries goal => ("discoveries", goal.count),
        StudyGoal.Power goal => ("power", goal.share),
        _ => ("explained", ((StudyGoal.Explained)Value).share),
    };

    internal string Printed => ToString();

    /// <summary>This many discoveries.</summary>
    public static PlanGoal Discoveries(int count) => new(StudyGoal.NewDiscoveries(count));

    /// <summary>Discoveries that hold this share of the signals.</summary>
    public static PlanGoal Power(double share) => new(StudyGoal.NewPower(share));

    /// <summary>A tuned fit that explains this share in new rows.</summary>
    public static PlanGoal Explained(double share) => new(StudyGoal.NewExplained(share));

    /// <inheritdoc/>
    public override string ToString() => Value switch
    {
        StudyGoal.Discoveries { count: var count } => $"{Printing.Whole(count)} {(count == 1 ? "discovery" : "discoveries")}",
        StudyGoal.Power { share: var share } => $"a power of {Printing.Number(share)}",
        _ => $"a fit that explains {Printing.Percent(Terms.Target)}",
    };
}
