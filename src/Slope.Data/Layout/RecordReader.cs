using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slope.Data;

/// <summary>
/// Reads UTF-8 text record by record, and splits a record into trimmed cells without copying them.
/// A record is a line, or several if a quoted cell spans them.
/// </summary>
internal sealed class RecordReader(Reading reading, Stream text)
{
    private const byte Quote = (byte)'"';

    private readonly LineBuffer buffer = new(reading, text);
    private int[] starts = new int[64];
    private int[] ends = new int[64];
    private int count;
    private bool isSplit;
    private int length;
    private int lines;

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public byte Separator { get; private set; }

    /// <summary>The number of the line that the record starts on.</summary>
    public int Line => buffer.Line;

    /// <summary>The record as it is written.</summary>
    public ReadOnlySpan<byte> Record => buffer.Unread[..length];

    /// <summary>The number of cells.</summary>
    public int Count => isSplit ? count : Split(Record);

    /// <summary>Whether the record is only separators and padding, or a rule drawn with dashes.</summary>
    public bool IsBlank
    {
        get
        {
            bool drawn = false;
            foreach (byte letter in Record)
            {
                drawn |= letter is (byte)'-' or (byte)':' or (byte)'+';
                if (letter != Separator && !IsPadding(letter) && letter is not (Quote or (byte)'-' or (byte)':' or (byte)'+'))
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
        get => index < count ? buffer.Unread[starts[index]..ends[index]] : default;
    }

    public static bool CanSeparate(char letter) => char.IsAscii(letter) && !char.IsAsciiLetterOrDigit(letter) && letter is not ('"' or '\r' or '\n' or '\0');

    /// <summary>Goes back to the start, and past some lines.</summary>
    public void Restart(byte separator, int skippedLines = 0)
    {
        buffer.Rewind();
        (Separator, length, lines) = (separator, 0, 0);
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

    /// <summary>Spaces and tabs, the zeros of fixed-width exports, and the mark that ends a DOS file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPadding(byte letter) => letter is <= (byte)' ' and ((byte)' ' or (byte)'\t' or 0 or 0x1A);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CellEnd(ReadOnlySpan<byte> record, int at)
    {
        byte separator = Separator;
        byte other = separator == ' ' ? (byte)'\t' : separator;
        while ((uint)at < (uint)record.Length && record[at] != separator && record[at] != other)
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PastPadding(ReadOnlySpan<byte> record, int at)
    {
        while ((uint)at < (uint)record.Length && IsPadding(record[at]) && (record[at] != Separator || Separator == ' '))
        {
            at++;
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Split(ReadOnlySpan<byte> record)
    {
        (count, isSplit) = (0, true);
        int at = 0;
        var separators = Vector128.Create(Separator);
        for (int block = 0; Separator != ' ' && block + Vector128<byte>.Count <= record.Length; block += Vector128<byte>.Count)
        {
            for (uint found = Vector128.Equals(Vector128.Create(record[block..]), separators).ExtractMostSignificantBits(); found != 0; found &= found - 1)
            {
                int end = block + BitOperations.TrailingZeroCount(found);
                Add(record, PastPadding(record, at), end);
                at = end + 1;
            }
        }

        for (; at <= record.Length; at++)
        {
            int start = PastPadding(record, at);
            at = CellEnd(record, start);
            Add(record, start, at);
        }

        return count;
    }

    private void SplitQuoted()
    {
        (count, isSplit) = (0, true);
        for (int at = 0; at <= length; at++)
        {
            int start = PastPadding(Record, at);
            if (start == length || Record[start] != Quote || !TryAddQuoted(start, out at))
            {
                at = CellEnd(Record, start);
                Add(Record, start, at);
            }
        }
    }

    /// <summary>Adds the cell that opens with a quote, unless text follows its closing quote, as in "Big" Apple.</summary>
    private bool TryAddQuoted(int opening, out int end)
    {
        int linesBefore = lines;
        int closing = ClosingQuote(opening);
        end = Separator == ' ' ? closing + 1 : PastPadding(Record, closing + 1);
        if (CellEnd(Record, end) != end)
        {
            return lines == linesBefore ? false : throw Unclosed(linesBefore);
        }

        Span<byte> record = buffer.Unread[..length];
        int written = opening + 1;
        for (int at = written; at < closing; at += record[at] == Quote ? 2 : 1)
        {
            record[written++] = record[at];
        }

        Add(record, PastPadding(record[..written], opening + 1), written);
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
        reading.Error(Line + lineOfRecord - 1, $"The quote that opens column {count + 1} is never closed.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<byte> record, int start, int end)
    {
        if (start == record.Length && Separator == ' ')
        {
            return;
        }

        while (end > start && IsPadding(record[end - 1]))
        {
            end--;
        }

        if (count == starts.Length)
        {
            Grow();
        }

        (starts[count], ends[count]) = (start, end);
        count++;
    }

    private void Grow()
    {
        if (count >= Limits.Columns)
        {
            throw reading.Error(Line, $"The line is past the limit of {Words.Count(Limits.Columns, "column")}.");
        }

        Array.Resize(ref starts, Math.Min(count * 4, Limits.Columns));
        Array.Resize(ref ends, starts.Length);
    }
}
