using ExcelDataReader;

namespace Slope.Data;

/// <summary>What a worksheet's cells are beyond their text: durations, errors, formulas without a value, and hidden rows. Lines count from 1, and columns from 0.</summary>
internal sealed class SheetDetails(ValuelessCells valueless)
{
    private const int Letters = 26;

    /// <summary>For each column that has durations, their lines.</summary>
    private readonly Dictionary<int, HashSet<int>> durations = [];
    private readonly List<int> hiddenLines = [];

    /// <summary>A cell as a spreadsheet names it, such as C7.</summary>
    public static string Reference(int line, int column) => FormattableString.Invariant($"{ColumnLetters(column)}{line}");

    public static int ColumnOf(string reference) => reference.TakeWhile(char.IsAsciiLetter).Aggregate(0, (sum, letter) => (sum * Letters) + char.ToUpperInvariant(letter) - 'A' + 1) - 1;

    /// <summary>Refuses a table if some of its columns have a formula without a value, or plain numbers among durations.</summary>
    public static void Check(Table table, Column[] columns)
    {
        if (table.Reading.Sheet is not { } sheet)
        {
            return;
        }

        int FirstLine(Func<int, int, bool> test) => Enumerable.Range(0, table.Rows).Select(row => table.Lines[table.PositionOf(row)]).Where(test).FirstOrDefault();
        foreach (Column column in columns)
        {
            if (sheet.HasUncalculated && FirstLine((line, _) => sheet.IsUncalculated(line, column.Position)) is > 0 and var formula)
            {
                throw table.Reading.Error(
                    formula,
                    column,
                    $"The formula in {Reference(formula, column.Position)} was never calculated, as is usual in a workbook that a script wrote. Open it in Excel and save it, or recalculate it in LibreOffice (Ctrl+Shift+F9) and save it."
                    + (table.Reading is { Model: null, Options.Transpose: false } ? " To go on without the column, set ReadOptions.Ignore." : ""));
            }

            if (sheet.durations.TryGetValue(column.Position, out HashSet<int>? lines) && FirstLine((line, row) => Math.Abs(column.Values.ElementAtOrDefault(row)) > 0 && !lines.Contains(line)) is > 0 and var plain)
            {
                throw table.Reading.Error(plain, column, "The cell is a plain number, but others in its column are durations, so its unit is in doubt. Give the whole column one format.");
            }
        }
    }

    private bool HasUncalculated => valueless.Uncalculated.Count > 0;

    public ColumnType? TypeOf(int column) => durations.ContainsKey(column) ? ColumnType.Guessed with { Unit = ColumnType.Seconds } : null;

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
                durations.TryAdd(column, []);
                durations[column].Add(line);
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
        reading.Note(valueless.Errors.Select(error => $"{error.Value} in {Reference(error.Key.Line, error.Key.Column)}"), list => $"Read {Printing.Count(valueless.Errors.Count, "error cell")} as missing: {list}.");
        reading.Warn(valueless.DoubtfulZeros.Select(cell => Reference(cell.Line, cell.Column)), list => $"The workbook asks to be recalculated, so the formulas in {list} may be 0 only because they never were. To be sure, open it in Excel and save it.");
        reading.Warn(hiddenLines.Select(line => Printing.Whole(line)), list => $"The sheet {Words.Quote(sheet.Name)} hides or filters out {Printing.Count(hiddenLines.Count, "row")}: {list}. Hidden rows were {Remedy}");
        reading.Note(Enumerable.Range(0, sheet.FieldCount).Where(column => sheet.GetColumnWidth(column) == 0).Select(ColumnLetters), list => $"The sheet {Words.Quote(sheet.Name)} hides the columns {list}. They were {Remedy}");
    }

    private bool IsUncalculated(int line, int column) => HasUncalculated && valueless.Uncalculated.Contains((line, column));

    private static string ColumnLetters(int column) => $"{(column < Letters ? "" : ColumnLetters((column / Letters) - 1))}{(char)('A' + (column % Letters))}";
}
