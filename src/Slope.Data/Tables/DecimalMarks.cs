namespace Slope.Data;

/// <summary>
/// Settles whether 1,234 and 1.234 have a fraction or thousands: by the option, else by the column's other cells,
/// else by the other columns, else by the separator.
/// </summary>
internal static class DecimalMarks
{
    private const Traits Certain = Traits.Point | Traits.Comma;
    private const Traits Doubtful = Traits.PointOrThousands | Traits.CommaOrThousands;

    /// <param name="reading">The reading.</param>
    /// <param name="table">The table.</param>
    /// <param name="numeric">The columns whose values are used.</param>
    /// <param name="seen">The columns whose cells are evidence.</param>
    public static void Settle(Reading reading, Table table, Column[] numeric, Column[] seen)
    {
        Traits evidence = Traits.None;
        foreach (Column column in seen)
        {
            // A workbook's numbers are not text, so they say nothing of how its text cells are written.
            evidence |= column.Has(Traits.Text) || column.Levels is not null || reading.HasTypedCells ? Traits.None : column.Traits & Certain;
        }

        (List<Column> withCommas, List<Column> thousandsPoints, List<Column> thousandsCommas) = ([], [], []);
        foreach (Column column in numeric)
        {
            bool comma = column.Has(Certain | Doubtful) && Choose(reading, table, column, evidence) == DecimalMark.Comma;
            if (comma)
            {
                withCommas.Add(column);
            }

            if (column.Has(comma ? Traits.PointOrThousands : Traits.CommaOrThousands))
            {
                (comma ? thousandsPoints : thousandsCommas).Add(column);
            }
        }

        ReadAsThousands(reading, table, thousandsPoints, Traits.PointOrThousands);
        ReadAsThousands(reading, table, thousandsCommas, Traits.CommaOrThousands);
        if (reading.Options.DecimalMark is null)
        {
            reading.Note(withCommas, names => $"Read the comma as the decimal mark, and any point as a thousands separator, in {names} (--decimal overrides).");
            reading.Note(thousandsCommas, names => $"Read the comma as a thousands separator in {names} (--decimal overrides).");
            reading.Note(
                evidence == Traits.None && table.Cells.Separator == ';' ? numeric.Where(column => column.Has(Traits.PointOrThousands)).Except(withCommas) : [],
                names => $"Read numbers like 1.234 as having a decimal point in {names} (--decimal overrides).");
        }
    }

    private static DecimalMark Choose(Reading reading, Table table, Column column, Traits evidence)
    {
        if (reading.Options.DecimalMark is { } given && !reading.HasTypedCells)
        {
            Traits contrary = given == DecimalMark.Point ? Traits.Comma : Traits.Point;
            return column.Has(contrary) ? throw Refuse(table, column, contrary, $"is not a number with a decimal {(given == DecimalMark.Point ? "point" : "comma")}, as --decimal asks.") : given;
        }

        byte separator = table.Cells.Separator;
        bool commas = column.Has(Traits.CommaOrThousands);
        return (column.Traits & Certain) switch
        {
            Certain => throw Mixed(reading, table, column),
            Traits.Point => DecimalMark.Point,
            Traits.Comma => DecimalMark.Comma,
            _ when reading.Options.DecimalMark is { } ofTextCells => ofTextCells,
            _ when evidence == Traits.Point => DecimalMark.Point,
            _ when evidence == Traits.Comma && (commas || separator != ',') => DecimalMark.Comma,
            _ when evidence == Traits.None && !commas => DecimalMark.Point,
            _ when evidence == Traits.None && !column.Has(Traits.PointOrThousands) && separator is (byte)',' or (byte)';' => separator == ';' ? DecimalMark.Comma : DecimalMark.Point,
            _ when evidence == Certain && !commas => DecimalMark.Point,
            _ => throw Refuse(table, column, commas ? Traits.CommaOrThousands : Doubtful, "could have a fraction or thousands. Give --decimal point or --decimal comma."),
        };
    }

    private static void ReadAsThousands(Reading reading, Table table, List<Column> columns, Traits doubtful)
    {
        for (table.Restart(); columns.Count > 0 && table.NextRow();)
        {
            foreach (Column column in columns)
            {
                Cell cell = reading.Cells.Read(table.Cells[column.Position]);
                double unit = cell.Has(Traits.Percent) ? 100 : 1;
                column.Values[table.Row] = cell.Has(doubtful) ? Math.Round(cell.Value * unit * 1000) / unit : cell.Value;
            }
        }
    }

    private static InvalidDataException Mixed(Reading reading, Table table, Column column)
    {
        (int line, string text) = table.Find(column, cell => cell.Has(Traits.Point));
        return Refuse(table, column, Traits.Comma, $"has a decimal comma, but {Words.Quote(text)} on {reading.Place(line)} has a decimal point. Mend one of them, or give --categorical if they are not numbers.");
    }

    private static InvalidDataException Refuse(Table table, Column column, Traits cause, string complaint) =>
        table.Refuse(column, cell => cell.Has(cause), complaint);
}
