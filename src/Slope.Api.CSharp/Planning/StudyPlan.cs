using Slope.Core.Planning;

namespace Slope;

/// <summary>What a study of any size would find. Reading a forecast from it takes milliseconds.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class StudyPlan
{
    internal const int LeastRows = StudyPlanModule.LeastRows;

    private readonly Core.Planning.StudyPlan value;

    internal StudyPlan(Core.Planning.StudyPlan value, SignalResult? learned, IEnumerable<string> warnings) =>
        (this.value, Learned, Warnings) = (value, learned, [.. warnings, .. PlanSummary.Warnings(learned)]);

    /// <summary>The false discovery rate of the discoveries.</summary>
    public double Fdr => value.Q;

    /// <summary>The signal that was learned from the pilot, or null if it was given.</summary>
    public SignalResult? Learned { get; }

    /// <summary>A forecast for more rows than this is a guess. It is five times the rows of the pilot, or for a given signal five times the rows at hand.</summary>
    public int Limit => value.Limit;

    /// <summary>A sentence for each reason to doubt all of the forecasts.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The rows that the limit is a multiple of.</summary>
    internal int BaseRows => value.BaseRows;

    /// <summary>The sizes to show if none is asked for.</summary>
    internal int[] UsualSizes => [BaseRows, 2 * BaseRows, 3 * BaseRows, Limit];

    internal string Printed => ToString();

    /// <summary>The forecast for a study of this many rows in all.</summary>
    /// <exception cref="ArgumentException">There are fewer than 10 rows.</exception>
    public StudyForecast At(int rows) => new(StudyPlanModule.at(rows, value).OrThrow());

    /// <summary>The rows at which the forecast reaches a goal.</summary>
    public RowsNeeded RowsFor(PlanGoal goal) => new(StudyPlanModule.rowsFor((goal ?? throw new ArgumentNullException(nameof(goal))).Value, value).OrThrow());

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Continue(value.ToString(), Printing.Warnings(Warnings));
}
