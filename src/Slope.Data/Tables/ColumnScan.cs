using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>The passes over a table's rows that fill its columns. A table of numbers needs only the first.</summary>
internal static class ColumnScan
{
    /// <summary>Gives the kept columns their values, and tallies how the cells of all the seen ones are written.</summary>
    public static void ReadNumbers(Table table, Column[] seen, Column[] kept)
    {
        Reading reading = table.Reading;
        Limits.CheckTable(reading, table.Rows, kept.Length);
        Array.ForEach(seen, column => column.Clear());
        foreach (Column column in kept)
        {
            column.Values = column.Type.Fault is { } fault
                ? throw reading.Error($"The column {Words.Quote(column.Name)} cannot be read: {fault}.{(reading.Model is null ? " To go on without it, set ReadOptions.Ignore." : "")}")
                : new double[table.Rows];
        }

        for (table.Restart(); table.NextRow();)
        {
            ReadRow(reading.Cells, table.Cells, table.Row, seen);
        }

        PlinkTable.MarkMissing(table, kept);
    }

    /// <summary>Replaces the values of the columns that have <see cref="Column.Levels"/> by their levels' indices.</summary>
    public static void ReadLevels(Table table, Column[] candidates)
    {
        CellReader reader = table.Reading.Cells;
        Column[] columns = Array.FindAll(candidates, column => column.Levels is not null);
        for (table.Restart(); columns.Length > 0 && table.NextRow();)
        {
            foreach (Column column in columns)
            {
                ReadOnlySpan<byte> cell = table.Cells[column.Position];
                bool missing = column.MissingCells > 0 && double.IsNaN(column.Values[table.Row]) && !reader.Read(cell).Has(Traits.Text);
                column.Values[table.Row] = missing ? double.NaN : column.Levels!.Add(reader.Decode(cell));
            }
        }
    }

    /// <summary>The text of each row's cell in some columns.</summary>
    public static string[][] ReadTexts(Table table, params Column[] columns)
    {
        string[][] texts = Array.ConvertAll(columns, _ => new string[table.Rows]);
        for (table.Restart(); table.NextRow();)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                texts[i][table.Row] = table.Reading.Cells.Text(table.Cells[columns[i].Position]);
            }
        }

        return texts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadRow(CellReader reader, RecordReader cells, int row, Column[] columns)
    {
        foreach (Column column in columns)
        {
            column.Add(row, reader.Read(cells[column.Position]));
        }
    }
}
