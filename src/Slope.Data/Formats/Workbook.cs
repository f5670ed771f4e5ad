using ExcelDataReader;

namespace Slope.Data;

/// <summary>Reads one worksheet of an Excel workbook. Only this class refers to the library, so other files never load it.</summary>
internal static class Workbook
{
    /// <summary>A table's header is among this many filled rows, and among its own first few.</summary>
    private const int SurveyedRows = 200;
    private const int EnoughRows = 20;

    /// <summary>A zipped sheet needs more than a byte for each value, so one with far more cells than bytes is mostly blank.</summary>
    private const int MostCellsForByte = 20;

    /// <param name="Name">The sheet's name.</param>
    /// <param name="IsCandidate">Whether it is visible, and has a value.</param>
    /// <param name="HasTable">Whether it has two rows of several cells, with a number among them.</param>
    /// <param name="Keys">The texts of its first rows, as names are compared.</param>
    private sealed record Sheet(string Name, bool IsCandidate, bool HasTable, HashSet<string> Keys);

    public static Stream AsText(Reading reading, Stream bytes)
    {
        // The library looks up Windows-1252 by number.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            bool isZipped = FileContents.Head(bytes) is [(byte)'P', ..];
            IExcelDataReader book = Open(reading, bytes);
            if (isZipped && Each(book, sheet => (long)sheet.RowCount * sheet.FieldCount).Max() > MostCellsForByte * bytes.Length)
            {
                book = Open(reading, BlankCells.Remove(reading, bytes));
            }

            int chosen = Choose(reading, Each(book, Survey));
            for (int passed = 0; passed < chosen; passed++)
            {
                book.NextResult();
            }

            reading.Sheet = new SheetDetails(isZipped ? ValuelessCells.Find(reading, bytes, book.Name) : new ValuelessCells());
            return Copy(reading, book, reading.Sheet);
        }
        catch (Exception failure) when (!reading.Raised(failure))
        {
            throw reading.Error($"The workbook cannot be read, as it is damaged or has a password ({failure.Message}).", failure);
        }
    }

    private static IExcelDataReader Open(Reading reading, Stream bytes)
    {
        bytes.Position = 0;
        return reading.Own(ExcelReaderFactory.CreateReader(bytes, new ExcelReaderConfiguration { LeaveOpen = true }));
    }

    private static List<T> Each<T>(IExcelDataReader book, Func<IExcelDataReader, T> look)
    {
        List<T> found = [];
        for (int sheet = 0; sheet < book.ResultsCount; sheet++, book.NextResult())
        {
            found.Add(look(book));
        }

        book.Reset();
        return found;
    }

    private static Sheet Survey(IExcelDataReader sheet)
    {
        (HashSet<string> keys, int filledRows, int tableRows, bool hasNumbers) = ([], 0, 0, false);
        while (sheet.ResultsCount > 1 && filledRows < SurveyedRows && !(hasNumbers && tableRows >= EnoughRows) && sheet.Read())
        {
            object[] cells = [.. Enumerable.Range(0, sheet.FieldCount).Select(sheet.GetValue).OfType<object>()];
            keys.UnionWith(cells.OfType<string>().Select(Spelling.Key));
            filledRows += cells.Length > 0 ? 1 : 0;
            tableRows += cells.Length > 1 ? 1 : 0;
            hasNumbers |= cells.Length > 1 && Array.Exists(cells, cell => cell is double);
        }

        bool isFilled = sheet.ResultsCount > 1 ? filledRows > 0 : sheet.FieldCount > 0;
        return new Sheet(sheet.Name, isFilled && sheet.VisibleState is not ("hidden" or "veryhidden"), tableRows > 1 && hasNumbers, keys);
    }

    private static int Choose(Reading reading, List<Sheet> sheets)
    {
        Sheet chosen = reading.Options.Sheet is { } wanted ? Named(reading, sheets, wanted) : Guessed(reading, sheets.FindAll(sheet => sheet.IsCandidate));
        reading.FindElsewhere = name => sheets.Find(sheet => sheet != chosen && sheet.Keys.Contains(Spelling.Key(name))) is { } other
            ? $"The sheet {Words.Quote(chosen.Name)} was read, but it is on the sheet {Words.Quote(other.Name)}. Set ReadOptions.Sheet = \"{other.Name}\"."
            : null;
        return sheets.IndexOf(chosen);
    }

    private static Sheet Named(Reading reading, List<Sheet> sheets, string wanted) =>
        sheets.Find(sheet => sheet.Name == wanted)
        ?? sheets.Find(sheet => Spelling.Key(sheet.Name) == Spelling.Key(wanted))
        ?? (int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? sheets.ElementAtOrDefault(position - 1) : null)
        ?? throw reading.Error($"There is no sheet {Words.Quote(wanted)}. The sheets are {Words.List(sheets.Select(sheet => sheet.Name))}.");

    /// <summary>The first sheet, unless it is only a cover or a list of terms, and a later one has a table with a wanted name.</summary>
    private static Sheet Guessed(Reading reading, List<Sheet> sheets)
    {
        if (sheets is not [var first, ..])
        {
            throw reading.Error("The workbook has no visible sheet with data.");
        }

        string[] wanted = [.. reading.WantedNames.Select(Spelling.Key)];
        bool anyNames = sheets.Exists(sheet => sheet.Keys.Overlaps(wanted));
        Sheet chosen = first.HasTable ? first : sheets.Find(sheet => sheet.HasTable && (!anyNames || sheet.Keys.Overlaps(wanted))) ?? first;
        if (sheets.Count > 1)
        {
            reading.Note($"Read the sheet {Words.Quote(chosen.Name)}, and not {Words.List(sheets.Except([chosen]).Select(sheet => sheet.Name))} (ReadOptions.Sheet overrides).");
        }

        return chosen;
    }

    private static Stream Copy(Reading reading, IExcelDataReader sheet, SheetDetails details)
    {
        if ((long)sheet.RowCount * sheet.FieldCount > Limits.Cells)
        {
            throw reading.Error($"The sheet {Words.Quote(sheet.Name)} has values as far as row {Printing.Whole(sheet.RowCount)} and column {Printing.Whole(sheet.FieldCount)}, which is past the limit of {Printing.Count(Limits.Cells, "cell")}. Delete any stray cell far from the table.");
        }

        var rows = new TypedRows(reading, Origin.Workbook);
        var merged = new MergedCells(sheet.MergeCells, sheet.FieldCount);
        object?[] cells = new object?[sheet.FieldCount];
        for (int line = 1; sheet.Read(); line++)
        {
            details.ReadRow(sheet, line, cells);
            merged.Fill(line - 1, cells);
            Array.ForEach(cells, rows.Add);
            rows.EndRow();
        }

        reading.Note(merged.Filled, list => $"Gave every cell of a merged range its value, in {list}.");
        details.Report(reading, sheet);
        return rows.Finish();
    }
}
