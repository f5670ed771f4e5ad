namespace Slope.Data;

/// <summary>
/// Settles whether 1,234 and 1.234 have a fraction or thousands: by the option, else by the column's other cells,
/// else as the model's were, else by the other columns, else by the separator.
/// </summary>
internal sealed class DecimalMarks
{
    private const Traits Certain = Traits.Point | Traits.Comma;
    private const Traits Doubtful = Traits.PointOrThousands | Traits.CommaOrThousands;

    private readonly Table table;
    private readonly Reading reading;
    private readonly Traits evidence;

    /// <param name="table">The table.</param>
    /// <param name="seen">The columns whose cells are evidence.</param>
    public DecimalMarks(Table table, Column[] seen)
    {
        (this.table, reading) = (table, table.Reading);
        foreach (Column column in seen)
        {
            // A workbook's numbers are not text, so they say nothing of how its text cells are written.
            evidence |= column.Has(Traits.Text) || column.Levels is not null || reading.HasTypedCells ? Traits.None : column.Traits & Certain;
        }
    }

    /// <summary>Where a column's values go once the cells with these traits are read as thousands.</summary>
    private sealed record Regrouping(Column Column, double[] Values, Traits Grouping);

    /// <summary>Whether the option holds for every cell. Beside stored numbers, or in the phenotypes, it only settles doubts.</summary>
    private bool IsBinding => reading is { Options.DecimalMark: not null, HasTypedCells: false, Main: null };

    public void Settle(Column[] numeric)
    {
        DecimalMark? usual = reading.Options.DecimalMark ?? evidence switch { Traits.Point => DecimalMark.Point, Traits.Comma => DecimalMark.Comma, _ => null };
        foreach (Column column in numeric)
        {
            DecimalMark? mark = column.Has(Certain | Doubtful) ? Choose(column) ?? throw Refuse(column) : usual;
            column.HasDecimalComma = mark is null || (reading.HasTypedCells && mark == DecimalMark.Point) ? null : mark == DecimalMark.Comma;
            CheckAgainstModel(column);
        }

        Column[] grouped = Array.FindAll(numeric, column => column.Has(Grouping(column.HasDecimalComma == true)));
        ReadAsThousands(Array.ConvertAll(grouped, column => new Regrouping(column, column.Values, Grouping(column.HasDecimalComma == true))));
        if (reading.Options.DecimalMark is null)
        {
            reading.Note(numeric.Where(column => column.HasDecimalComma == true && column.Has(Certain | Doubtful)), names => $"Read the comma as the decimal mark, and any point as a thousands separator, in {names} (ReadOptions.DecimalMark overrides).");
            reading.Note(grouped.Where(column => column.HasDecimalComma != true), names => $"Read the comma as a thousands separator in {names} (ReadOptions.DecimalMark overrides).");
            reading.Note(
                evidence == Traits.None && table.Cells.Separator == ';' ? numeric.Where(column => column.Has(Traits.PointOrThousands) && column.HasDecimalComma != true) : [],
                names => $"Read numbers like 1.234 as having a decimal point in {names} (ReadOptions.DecimalMark overrides).");
        }
    }

    /// <summary>The values that some columns would have once settled. A column in doubt keeps its own.</summary>
    public double[][] Preview(Column[] columns)
    {
        Regrouping[] previews =
        [
            .. from column in columns
               let grouping = column.Has(Doubtful) && Choose(column) is { } mark ? Grouping(mark == DecimalMark.Comma) & column.Traits : Traits.None
               select new Regrouping(column, grouping == Traits.None ? column.Values : new double[column.Values.Length], grouping),
        ];
        ReadAsThousands(Array.FindAll(previews, preview => preview.Grouping != Traits.None));
        return Array.ConvertAll(previews, preview => preview.Values);
    }

    /// <summary>The cells that have thousands under a decimal mark.</summary>
    private static Traits Grouping(bool hasDecimalComma) => hasDecimalComma ? Traits.PointOrThousands : Traits.CommaOrThousands;

    /// <summary>The model's mark, unless the values are then a thousand times off: the new rows were saved in another locale.</summary>
    private static bool HasCommaLike(Column column, SeenColumn seen, bool before)
    {
        // The factor halfway between 1 and 1,000. Whole cells, such as 950, are the same under either mark.
        double halfway = Math.Sqrt(1000);
        double[] sizes = [.. column.Values.Where(double.IsFinite).Select(Math.Abs)];
        double largest = sizes.Where(size => !double.IsInteger(size)).DefaultIfEmpty(sizes.Max()).Max();
        double scale = Math.Max(Math.Abs(seen.Min), Math.Abs(seen.Max));
        bool isOff = column.Has(Grouping(before)) ? !column.Has(Grouping(!before)) && largest * 1000 > halfway * scale : largest < seen.Min && largest * halfway < scale;
        return before != isOff;
    }

    /// <summary>Warns about an ambiguous column if its mark differs from the other columns', or differs from the model's and no other column confirms it.</summary>
    private void CheckAgainstModel(Column column)
    {
        if (reading.Options.DecimalMark is not null || column.Seen?.DecimalComma is not { } before || column.Has(Certain) || !column.Has(Doubtful))
        {
            return;
        }

        bool comma = column.HasDecimalComma == true;
        if (evidence is Traits.Point or Traits.Comma ? comma != (evidence == Traits.Comma) : comma != before)
        {
            reading.Warn($"The decimal mark of {Words.Quote(column.Name)} is in doubt. Read it as the {(comma ? "comma" : "point")}, which suits the range that the model saw (ReadOptions.DecimalMark overrides).");
        }
    }

    /// <summary>Null if the column is ambiguous, or if its cells contradict each other or the option.</summary>
    private DecimalMark? Choose(Column column)
    {
        if (IsBinding)
        {
            return column.Has(reading.Options.DecimalMark == DecimalMark.Point ? Traits.Comma : Traits.Point) ? null : reading.Options.DecimalMark;
        }

        byte separator = table.Cells.Separator;
        bool commas = column.Has(Traits.CommaOrThousands);
        return (column.Traits & Certain) switch
        {
            Certain => null,
            Traits.Point => DecimalMark.Point,
            Traits.Comma => DecimalMark.Comma,
            _ when reading.Options.DecimalMark is { } ofTextCells => ofTextCells,
            _ when column.Seen is { DecimalComma: { } before } seen => HasCommaLike(column, seen, before) ? DecimalMark.Comma : DecimalMark.Point,
            _ when evidence == Traits.Point => DecimalMark.Point,
            _ when evidence == Traits.Comma && (commas || separator != ',') => DecimalMark.Comma,
            _ when evidence == Traits.None && !commas => DecimalMark.Point,
            _ when evidence == Traits.None && !column.Has(Traits.PointOrThousands) && separator is (byte)',' or (byte)';' => separator == ';' ? DecimalMark.Comma : DecimalMark.Point,
            _ when evidence == Certain && !commas => DecimalMark.Point,
            _ => null,
        };
    }

    private InvalidDataException Refuse(Column column)
    {
        if (IsBinding)
        {
            bool point = reading.Options.DecimalMark == DecimalMark.Point;
            return column.Refuse(cell => cell.Has(point ? Traits.Comma : Traits.Point), $"is not a number with a decimal {(point ? "point" : "comma")}, as ReadOptions.DecimalMark asks.");
        }

        if (!column.Has(Certain))
        {
            return column.Refuse(cell => cell.Has(column.Has(Traits.CommaOrThousands) ? Traits.CommaOrThousands : Doubtful), "could have a fraction or thousands. Set ReadOptions.DecimalMark = DecimalMark.Point or ReadOptions.DecimalMark = DecimalMark.Comma.");
        }

        (int line, string text) = table.Find(column, cell => cell.Has(Traits.Point));
        return column.Refuse(cell => cell.Has(Traits.Comma), $"has a decimal comma, but {Words.Quote(text)} on {reading.Place(line)} has a decimal point. Mend one of them, or set ReadOptions.Categorical if they are not numbers.");
    }

    private void ReadAsThousands(Regrouping[] columns)
    {
        for (table.Restart(); columns.Length > 0 && table.NextRow();)
        {
            foreach ((Column column, double[] values, Traits grouping) in columns)
            {
                Cell cell = reading.Cells.Read(table.Cells[column.Position]);
                double unit = cell.Has(Traits.Percent) ? 100 : 1;
                values[table.Row] = cell.Has(grouping) ? Math.Round(cell.Value * unit * 1000) / unit : column.Values[table.Row];
            }
        }
    }
}
