using System.Text;

namespace Slope.Data;

/// <summary>Counts a table's rows, and the totals and footnotes that end it.</summary>
internal sealed class Footer(Reading reading, int width)
{
    private static readonly string[] TotalWords = ["Total", "Totals", "Grand Total", "Sum", "Summe", "Gesamt", "Totale", "Totaal"];

    private int totalsSeen;
    private int totalsInFooter;
    private int rows;
    private int firstLine;

    /// <summary>Whether the last row seen would be part of the footer, if no data followed it.</summary>
    public bool IsOpen => rows > 0;

    /// <summary>Takes the table's next row into account.</summary>
    public void See(RecordReader row)
    {
        ReadOnlySpan<byte> record = row.Record;
        int end = record.IndexOf(row.Separator) is >= 0 and var found ? found : record.Length;
        bool startsWithWord = width > 1 && record is not [>= (byte)'0' and <= (byte)'9', ..];
        bool isTotal = startsWithWord && IsTotal(record[..end].Trim("\" :"u8));
        totalsSeen += isTotal ? 1 : 0;
        if (isTotal || (startsWithWord && IsFootnote(row, end)))
        {
            firstLine = rows++ == 0 ? row.Line : firstLine;
            totalsInFooter += isTotal ? 1 : 0;
        }
        else
        {
            (rows, totalsInFooter) = (0, 0);
        }
    }

    /// <summary>How many of the rows seen are not data. A word that also starts rows further up is a category.</summary>
    public int Rows(int rowsSeen)
    {
        if (reading.Options.SkipFooter is null && rows > 0 && rows < rowsSeen && totalsInFooter == totalsSeen)
        {
            reading.Note($"Skipped {Words.Count(rows, "row")} of totals or notes below the table, from {reading.Place(firstLine)} (--skip-footer overrides).");
            return rows;
        }

        return Math.Min(reading.Options.SkipFooter ?? 0, rowsSeen);
    }

    private static bool IsTotal(ReadOnlySpan<byte> cell)
    {
        foreach (string word in TotalWords)
        {
            if (Ascii.EqualsIgnoreCase(cell, word))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A phrase or a code fence, alone on its row. One bare word may be the label of a row that was cut short.</summary>
    private bool IsFootnote(RecordReader row, int firstCellEnd) =>
        row.Record[firstCellEnd..].IndexOfAnyExcept(row.Separator, (byte)' ') < 0
        && row.Count > 0
        && (row[0].StartsWith("```"u8) || (row[0].Contains((byte)' ') && (width > 2 || row.Count == 1)))
        && reading.Cells.Read(row[0]).Has(Traits.Text);
}
