using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>
/// Reads UTF-8 text record by record, and splits a record into trimmed cells without copying them.
/// A record is a line, or several if a quoted cell spans them.
/// </summary>
internal sealed class RecordReader
{
    private const byte Quote = (byte)'"';

    private readonly Reading reading;
    private readonly LineBuffer buffer;
    private readonly CellBounds cells;
    private bool isSplit;
    private int length;
    private int lines;

    public RecordReader(Reading reading, Stream text)
    {
        this.reading = reading;
        buffer = new LineBuffer(reading, text);
        cells = new CellBounds(reading, buffer);
    }

    public byte Separator => cells.Separator;

    /// <summary>The number of the line that the record starts on.</summary>
    public int Line => buffer.Line;

    /// <summary>The record as it is written.</summary>
    public ReadOnlySpan<byte> Record => buffer.Unread[..length];

    /// <summary>The number of cells.</summary>
    public int Count => isSplit ? cells.Count : Split(Record);

    /// <summary>Whether the record is only separators and padding, or a rule drawn with dashes.</summary>
    public bool IsBlank
    {
        get
        {
            bool drawn = false;
            foreach (byte letter in Record)
            {
                drawn |= letter is (byte)'-' or (byte)':' or (byte)'+';
                if (letter != Separator && !CellBounds.IsPadding(letter) && letter is not (Quote or (byte)'-' or (byte)':' or (byte)'+'))
                {
                    return false;
                }
            }

            return !drawn || Record.IndexOf("---"u8) >= 0;
        }
    }

    /// <summary>A cell, once <see cref="Count"/> has been read. One past the record's end is empty.</summary>
    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => cells[index];
    }

    public static bool CanSeparate(char letter) => char.IsAscii(letter) && !char.IsAsciiLetterOrDigit(letter) && letter is not ('"' or '\r' or '\n' or '\0');

    /// <summary>Goes back to the start, and past some lines.</summary>
    public void Restart(byte separator, int skippedLines = 0)
    {
        buffer.Rewind();
        (cells.Separator, length, lines) = (separator, 0, 0);
        for (int line = 0; line < skippedLines && NextLine(); line++)
        {
        }
    }

    /// <summary>Moves to the next line, taking quotes for ordinary characters.</summary>
    public bool NextLine()
    {
        buffer.Consume(lines == 0 ? 0 : buffer.PastLineEnd(length), lines);
        (length, lines, isSplit) = (buffer.LineLength(), 1, false);
        return !buffer.Unread.IsEmpty;
    }

    /// <summary>Splits only the part of the line that is before a comment mark.</summary>
    public void CutAt(byte mark) => Split(Record.IndexOf(mark) is >= 0 and var found ? Record[..found] : Record);

    public bool Next()
    {
        bool found = NextLine();
        if (found && Record.Contains(Quote))
        {
            SplitQuoted();
        }

        return found;
    }

    public bool NextFilled()
    {
        while (Next())
        {
            if (!IsBlank)
            {
                return true;
            }
        }

        return false;
    }

    private int Split(ReadOnlySpan<byte> record)
    {
        cells.Split(record);
        isSplit = true;
        return cells.Count;
    }

    private void SplitQuoted()
    {
        cells.Clear();
        isSplit = true;
        for (int at = 0; at <= length; at++)
        {
            int start = cells.PastPadding(Record, at);
            if (start == length || Record[start] != Quote || !TryAddQuoted(start, out at))
            {
                at = cells.CellEnd(Record, start);
                cells.Add(Record, start, at);
            }
        }
    }

    /// <summary>Adds the cell that opens with a quote, unless text follows its closing quote, as in "Big" Apple.</summary>
    private bool TryAddQuoted(int opening, out int end)
    {
        int linesBefore = lines;
        int closing = ClosingQuote(opening);
        end = Separator == ' ' ? closing + 1 : cells.PastPadding(Record, closing + 1);
        if (cells.CellEnd(Record, end) != end)
        {
            return lines == linesBefore ? false : throw Unclosed(linesBefore);
        }

        Span<byte> record = buffer.Unread[..length];
        int written = opening + 1;
        for (int at = written; at < closing; at += record[at] == Quote ? 2 : 1)
        {
            record[written++] = record[at];
        }

        cells.Add(record, cells.PastPadding(record[..written], opening + 1), written);
        return true;
    }

    /// <summary>Finds the quote that is not doubled, taking in more lines as needed.</summary>
    private int ClosingQuote(int opening)
    {
        int linesBefore = lines;
        for (int at = opening + 1; at < buffer.Unread.Length;)
        {
            int found = Record[at..].IndexOf(Quote);
            if (found < 0)
            {
                at = buffer.PastLineEnd(length);
                (length, lines) = (buffer.LineLength(at), lines + 1);
            }
            else if (Record[(at + found + 1)..].StartsWith(Quote))
            {
                at += found + 2;
            }
            else
            {
                return at + found;
            }
        }

        throw Unclosed(linesBefore);
    }

    private InvalidDataException Unclosed(int lineOfRecord) =>
        reading.Error(Line + lineOfRecord - 1, $"The quote that opens column {cells.Count + 1} is never closed.");
}
