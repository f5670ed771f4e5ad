namespace Slope.Data;

/// <summary>What a column's cells are, where that is known before they are read.</summary>
internal enum CellKind
{
    Guessed,
    Number,
    Text,
}

/// <summary>What a file's format says of a column.</summary>
/// <param name="Kind">What its cells are.</param>
/// <param name="LeftOutAs">Why it is no feature unless an option names it, to follow "Left out 'x' as". Empty if that needs no notice.</param>
/// <param name="Unit">The unit of a duration.</param>
/// <param name="Fault">Why it cannot be read. That is an error only if the column is used.</param>
internal sealed record ColumnType(CellKind Kind, string? LeftOutAs = null, string? Unit = null, string? Fault = null)
{
    public const string Index = "the index that pandas saved (ReadOptions.RowLabels = false overrides)";
    public const string Seconds = "s";

    public static readonly ColumnType Guessed = new(CellKind.Guessed);
    public static readonly ColumnType Number = new(CellKind.Number);
    public static readonly ColumnType Text = new(CellKind.Text);
    public static readonly ColumnType Time = new(CellKind.Guessed, "dates or times (ReadOptions.Categorical overrides)");
    public static readonly ColumnType Duration = new(CellKind.Number, Unit: Seconds);
    public static readonly ColumnType SampleNames = new(CellKind.Text, LeftOutAs: "");
}
