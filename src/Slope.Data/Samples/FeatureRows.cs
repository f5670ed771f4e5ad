namespace Slope.Data;

/// <summary>Looks at a table that has features in rows: which column names them, and which rows are no features.</summary>
internal static class FeatureRows
{
    /// <summary>So many columns at each end are read. Names and descriptions stand there, and a few samples show a total.</summary>
    private const int ColumnsAtEnd = 8;

    /// <summary>Leaves out a row of units and any summary rows, and gives the column of names, or -1.</summary>
    public static int Prepare(Table table)
    {
        Reading reading = table.Reading;
        Column[] all = new ColumnSet(table).All;
        Column[] columns = Array.FindAll(all, column => column.Type.Fault is null && (column.Position < ColumnsAtEnd || column.Position >= all.Length - ColumnsAtEnd));
        void Read() => ColumnScan.ReadNumbers(table, columns, columns);
        Read();
        Column? names = reading.Options.RowLabels switch
        {
            false => null,
            _ when Array.Find(all, column => column.Type.LeftOutAs == ColumnType.Index) is { } index => index,
            true => all[0],
            _ => HoldsValues(all[0]) ? Array.Find(columns, column => column.TextCells == table.Rows) : all[0].MissingCells < table.Rows ? all[0] : null,
        };

        table.Restart();
        if (names is not null && table.Rows > 1 && table.NextRow() && table.Cells[names.Position].IsEmpty && Array.TrueForAll(columns, column => double.IsNaN(column.Values[0])))
        {
            reading.Note($"Skipped {reading.Place(table.Lines[0])}, which has no name and no numbers.");
            table.Keep(Enumerable.Range(1, table.Rows - 1));
            Read();
        }

        if (reading.Model is null)
        {
            SummaryRows.LeaveOut(table, Array.FindAll(columns, column => column != names), null, Read);
        }

        return names?.Position ?? -1;
    }

    /// <summary>Numbers can be names too, if they are in order as wavelengths are, or whole and mostly different as gene numbers are.</summary>
    private static bool HoldsValues(Column first)
    {
        double[] values = first.Values;
        return first.IsMostlyNumbers() && !first.HasNoName && (!first.Table.HasHeader || !(
            values.Zip(values.Skip(1), (above, below) => below.CompareTo(above)).Distinct().Count() == 1
            || (Array.TrueForAll(values, value => double.IsInteger(value) || double.IsNaN(value)) && values.Distinct().Count() * 2 > values.Length)));
    }
}
