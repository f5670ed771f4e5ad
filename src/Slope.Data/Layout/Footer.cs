namespace Slope.Data;

/// <summary>Counts the notes that end a table. A whole row with numbers is never one: see <see cref="SummaryRows"/>.</summary>
/// <param name="reading">The reading.</param>
/// <param name="width">The number of the table's columns.</param>
/// <param name="keepsEmptyRows">Whether a whole row is data although it has only a label.</param>
internal sealed class Footer(Reading reading, int width, bool keepsEmptyRows)
{
    private static readonly string[] SummaryWords =
        ["total", "totals", "subtotal", "grand", "sum", "summe", "gesamt", "totale", "totaal", "mean", "average", "avg", "median", "sd", "std", "stdev", "count", "min", "max", "minimum", "maximum"];

    private int rows;
    private int firstLine;

    /// <summary>Whether the last row seen would be part of the footer, if no data followed it.</summary>
    public bool IsOpen => rows > 0;

    /// <summary>Takes the table's next row into account, and says whether it starts with a word such as Total.</summary>
    public bool See(RecordReader row)
    {
        bool startsWithWord = width > 1 && row.Record is not [>= (byte)'0' and <= (byte)'9', ..];
        bool isLabelled = startsWithWord && IsSummaryWord(row.Record.TrimStart([row.Separator, (byte)'"', (byte)' ']));
        bool isNote = startsWithWord && reading.Types is null && ((isLabelled && row.Count < width) || IsAlone(row, isLabelled));
        firstLine = isNote && rows == 0 ? row.Line : firstLine;
        rows = isNote ? rows + 1 : 0;
        return isLabelled;
    }

    /// <summary>How many of the rows seen are not data.</summary>
    public int Rows(int rowsSeen)
    {
        if (reading.Options.SkipFooter is null && rows > 0 && rows < rowsSeen)
        {
            reading.Note($"Skipped {Printing.Count(rows, "row")} of notes below the table, from {reading.Place(firstLine)} (ReadOptions.SkipFooter overrides).");
            return rows;
        }

        return Math.Min(reading.Options.SkipFooter ?? 0, rowsSeen);
    }

    private static bool IsSummaryWord(ReadOnlySpan<byte> start)
    {
        int length = 0;
        while (length < start.Length && char.IsAsciiLetterOrDigit((char)start[length]))
        {
            length++;
        }

        foreach (string word in SummaryWords)
        {
            if (word.Length == length && Ascii.EqualsIgnoreCase(start[..length], word))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A phrase or a code fence, alone on its row. One bare word may be the label of a row that was cut short.</summary>
    private bool IsAlone(RecordReader row, bool isLabelled)
    {
        int end = row.Record.IndexOf(row.Separator) is >= 0 and var found ? found : row.Record.Length;
        return row.Record[end..].IndexOfAnyExcept(row.Separator, (byte)' ') < 0
            && row.Count > 0
            && (isLabelled || row[0].StartsWith("```"u8) || (row[0].Contains((byte)' ') && (width > 2 || row.Count == 1)))
            && reading.Cells.Read(row[0]).Has(Traits.Text)
            && !(row.Count == width && (keepsEmptyRows || IsLevel(reading.Cells.Text(row[0]))));
    }

    private bool IsLevel(string text) => reading.Model?.Categories.Any(category => category.Levels.Contains(text)) == true;
}
