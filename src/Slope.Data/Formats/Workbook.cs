using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Slope.Data;

/// <summary>Reads one worksheet of an Excel workbook. Only this class refers to the library, so other files never load it.</summary>
internal static class Workbook
{
    public static Stream AsText(Reading reading, Stream bytes)
    {
        // The library looks up Windows-1252 by number.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            bytes.Position = 0;
            using IExcelDataReader book = ExcelReaderFactory.CreateReader(bytes, new ExcelReaderConfiguration { LeaveOpen = true });
            int sheet = ChooseSheet(reading, book);
            book.Reset();
            for (int passed = 0; passed < sheet; passed++)
            {
                book.NextResult();
            }

            return Copy(reading, book);
        }
        catch (Exception failure) when (!reading.Raised(failure))
        {
            throw reading.Error($"The workbook cannot be read, as it is damaged or has a password ({failure.Message}).", failure);
        }
    }

    private static int ChooseSheet(Reading reading, IExcelDataReader book)
    {
        (List<string> names, List<int> filled) = ([], []);
        for (int sheet = 0; sheet < book.ResultsCount; sheet++, book.NextResult())
        {
            names.Add(book.Name);
            if (book.FieldCount > 0 && book.VisibleState is not ("hidden" or "veryhidden"))
            {
                filled.Add(sheet);
            }
        }

        if (reading.Options.Sheet is { } wanted)
        {
            int named = names.FindIndex(name => Spelling.Key(name) == Spelling.Key(wanted));
            return names.Contains(wanted) ? names.IndexOf(wanted)
                : named >= 0 ? named
                : int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int position) && position >= 1 && position <= names.Count ? position - 1
                : throw reading.Error($"There is no sheet {Words.Quote(wanted)}. The sheets are {Words.List(names)}.");
        }

        if (filled.Count > 1)
        {
            reading.Note($"Read the sheet {Words.Quote(names[filled[0]])}, and not {Words.List(filled.Skip(1).Select(sheet => names[sheet]))} (--sheet overrides).");
        }

        return filled.Count > 0 ? filled[0] : throw reading.Error("The workbook has no visible sheet with data.");
    }

    private static Stream Copy(Reading reading, IExcelDataReader sheet)
    {
        Limits.CheckTable(reading, sheet.RowCount, sheet.FieldCount);
        var rows = new TypedRows(reading, Origin.Workbook);
        while (sheet.Read())
        {
            for (int column = 0; column < sheet.FieldCount; column++)
            {
                rows.Add(sheet.GetValue(column));
            }

            rows.EndRow();
        }

        return rows.Finish();
    }
}
