using ExcelDataReader;

namespace Slope.Data;

/// <summary>What a worksheet's cells are beyond their text: durations, errors, formulas without a value, and hidden rows. Lines count from 1, and columns from 0.</summary>
internal sealed class SheetDetails(ValuelessCells valueless)
{
    private const int Letters = 26;

    private readonly HashSet<int> durations = [];
    private readonly List<int> hiddenLines = [];

    /// <summary>A cell as a spreadsheet names it, such as C7.</summary>
    public static string Reference(int line, int column) => FormattableString.Invariant($"{ColumnLetters(column)}{line}");

    public static int ColumnOf(string reference) => reference.TakeWhile(char.IsAsciiLetter).Aggregate(0, (sum, letter) => (sum * Letters) + char.ToUpperInvariant(letter) - 'A' + 1) - 1;

    /// <summary>Refuses a table if any of its rows has a formula without a value in one of some columns.</summary>
    public static void RequireCalculated(Table table, Column[] columns)
    {
        if (table.Reading.Sheet is not { HasUncalculated: true } sheet)
        {
            return;
        }

        foreach (Column column in columns)
        {
            if (Enumerable.Range(0, table.Rows).Select(row => table.Lines[table.PositionOf(row)]).FirstOrDefault(line => sheet.IsUncalculated(line, column.Position)) is > 0 and var first)
            {
                throw table.Reading.Error(
                    first,
                    column,
                    $"The formula in {Reference(first, column.Position)} was never calculated, as is usual in a workbook that a script wrote. Open it in Excel and save it, or recalculate it in LibreOffice (Ctrl+Shift+F9) and save it."
                    + (table.Reading is { Model: null, Options.Transpose: false } ? " To go on without the column, give --ignore." : ""));
            }
        }
    }

    private bool HasUncalculated => valueless.Uncalculated.Count > 0;

    public ColumnType? TypeOf(int column) => durations.Contains(column) ? ColumnType.Guessed with { Unit = ColumnType.Seconds } : null;

    public string? ErrorAt(int line, int column) => valueless.Errors.GetValueOrDefault((line, column));

    /// <summary>Takes the values of the current row. An error, or a formula without a value, is an empty cell.</summary>
    public void ReadRow(IExcelDataReader sheet, int line, object?[] cells)
    {
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = IsUncalculated(line, column) || ErrorAt(line, column) is not null ? null : sheet.GetValue(column);
            if (cells[column] is TimeSpan duration)
            {
                cells[column] = duration.TotalSeconds;
                durations.Add(column);
            }
        }

        if (sheet.RowHeight == 0 && Array.Exists(cells, cell => cell is not null))
        {
            hiddenLines.Add(line);
        }
    }

    public void Report(Reading reading, IExcelDataReader sheet)
    {
        const string Remedy = "read like the others. Delete them from the sheet to leave them out.";
        reading.Note(valueless.Errors.Select(error => $"{error.Value} in {Reference(error.Key.Line, error.Key.Column)}"), list => $"Read {Words.Count(valueless.Errors.Count, "error cell")} as missing: {list}.");
        reading.Warn(hiddenLines.Select(line => Words.Number(line)), list => $"The sheet {Words.Quote(sheet.Name)} hides or filters out {Words.Count(hiddenLines.Count, "row")}: {list}. Hidden rows were {Remedy}");
        reading.Note(Enumerable.Range(0, sheet.FieldCount).Where(column => sheet.GetColumnWidth(column) == 0).Select(ColumnLetters), list => $"The sheet {Words.Quote(sheet.Name)} hides the columns {list}. They were {Remedy}");
    }

    private bool IsUncalculated(int line, int column) => HasUncalculated && valueless.Uncalculated.Contains((line, column));

    private static string ColumnLetters(int column) => $"{(column < Letters ? "" : ColumnLetters((column / Letters) - 1))}{(char)('A' + (column % Letters))}";
}
