namespace Slope.Data;

/// <summary>Checks and finishes the columns that must hold numbers.</summary>
internal static class NumericColumns
{
    public static void Finish(Table table, Column[] numeric, Column[] seen)
    {
        Reading reading = table.Reading;
        Array.ForEach(numeric, Check);
        new DecimalMarks(table, seen).Settle(numeric);
        reading.Note(numeric.Where(column => column.Has(Traits.Percent)), names => $"Read percentages as fractions, so that 5% is 0.05, in {names}.");
        reading.Note(numeric.Where(column => column.Type.Unit == ColumnType.Seconds), names => $"Read durations as seconds in {names}.");
        reading.Note(numeric.Where(column => column.Has(Traits.Accounting)), names => $"Read (5) and 5- as negative in {names} (ReadOptions.Categorical overrides).");
        reading.Note(numeric.Where(column => column.Has(Traits.Boolean)), names => $"Read true as 1 and false as 0 in {names} (ReadOptions.Categorical overrides).");
    }

    private static void Check(Column column)
    {
        if (column.Has(Traits.Text))
        {
            throw column.Refuse(cell => cell.Has(Traits.Text), "is not a finite number. Mend the cell, or name it with ReadOptions.MissingMarkers if it marks a missing value.");
        }

        if (column.Has(Traits.Percent) && column.Has(Traits.NotPercent))
        {
            throw column.Refuse(cell => cell.Has(Traits.NotPercent), "has no percent sign, but others in its column do, so its scale is in doubt. Write them all one way.");
        }

        if (column.OtherCurrency is { } other)
        {
            throw column.Refuse(cell => cell.Currency == other, $"is in another currency than the {column.Currency} above it. Convert them to one.");
        }
    }
}
