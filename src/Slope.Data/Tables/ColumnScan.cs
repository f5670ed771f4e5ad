using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>The passes over a table's rows that fill its columns. A table of numbers needs only the first.</summary>
internal static class ColumnScan
{
    /// <summary>Gives the kept columns their values, and tallies how the cells of all the seen ones are written.</summary>
    public static void ReadNumbers(Reading reading, Table table, Column[] seen, IReadOnlyCollection<Column> kept)
    {
        Limits.CheckTable(reading, table.Rows, kept.Count);
        foreach (Column column in kept)
        {
            column.Values = new double[table.Rows];
        }

        for (table.Restart(); table.NextRow();)
        {
            ReadRow(reading.Cells, table.Cells, table.Row, seen);
        }
    }

    /// <summary>Replaces the values of the columns that have <see cref="Column.Levels"/> by their levels' indices.</summary>
    public static void ReadLevels(Reading reading, Table table, IEnumerable<Column> candidates)
    {
        Column[] columns = [.. candidates.Where(column => column.Levels is not null)];
        for (table.Restart(); columns.Length > 0 && table.NextRow();)
        {
            foreach (Column column in columns)
            {
                ReadOnlySpan<byte> cell = table.Cells[column.Position];
                bool missing = column.MissingCells > 0 && reading.Cells.Read(cell).Has(Traits.Missing);
                column.Values[table.Row] = missing ? double.NaN : column.Levels!.Add(reading.Cells.Decode(cell));
            }
        }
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
