using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>Goes through the rows of a LIBSVM file: a label, then index:value pairs, then perhaps a # comment.</summary>
internal sealed class LibsvmLines(Reading reading, RecordReader text)
{
    private int firstPair;

    public int Line => text.Line;

    /// <summary>Empty if the row has only pairs.</summary>
    public ReadOnlySpan<byte> Label => firstPair > 0 && !text[0].Contains((byte)':') ? text[0] : default;

    public int Pairs { get; private set; }

    /// <summary>Whether the file is LIBSVM: by the option, by its extension, or by its first row that has more than a label.</summary>
    public static bool Recognizes(Reading reading, RecordReader text)
    {
        const int MostLines = 100;
        if (reading.Options.Format is { } format)
        {
            return format == TextFormat.Libsvm;
        }

        string name = reading.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? reading.Name[..^3] : reading.Name;
        if (Path.GetExtension(name).ToUpperInvariant() is ".LIBSVM" or ".SVM" or ".SVMLIGHT")
        {
            return true;
        }

        for (text.Restart((byte)' '); text.NextLine() && text.Line <= MostLines;)
        {
            ReadOnlySpan<byte> line = text.Record[..(text.Record.IndexOf((byte)'#') is >= 0 and var comment ? comment : text.Record.Length)].Trim(" \t"u8);
            if (!line.IsEmpty && double.IsNaN(PlainNumber.Parse(line, out _)))
            {
                return line.Contains((byte)':') && !line.ContainsAny(",;|"u8) && text.Count > 1 && IsPair(text[text.Count > 2 && text[1].StartsWith("qid:"u8) ? 2 : 1]) && Noted(reading);
            }
        }

        return false;
    }

    public void Restart() => text.Restart((byte)' ', reading.Options.SkipLines ?? 0);

    public bool Next()
    {
        while (text.NextLine())
        {
            text.CutAt((byte)'#');
            if (text.Count > 0 && !text[0].StartsWith("```"u8))
            {
                firstPair = text[0].Contains((byte)':') ? 0 : 1;
                firstPair += text[firstPair].StartsWith("qid:"u8) ? 1 : 0;
                Pairs = text.Count - firstPair;
                return true;
            }
        }

        return false;
    }

    /// <summary>A pair of the current row. Its value is NaN if it is marked as missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Index, double Value) Pair(int position)
    {
        ReadOnlySpan<byte> pair = text[firstPair + position];
        (long index, int colon) = (0, 0);
        for (; colon < pair.Length && char.IsAsciiDigit((char)pair[colon]); colon++)
        {
            index = Math.Min((index * 10) + (pair[colon] - '0'), int.MaxValue);
        }

        Cell cell = colon > 0 && pair[colon..] is [(byte)':', _, ..] ? reading.Cells.Read(pair[(colon + 1)..]) : new Cell(double.NaN, Traits.Text);
        return cell.Has(Traits.Text | Traits.CommaOrThousands) ? throw Refuse(position, "is not an index:value pair of a whole and a finite number.")
            : index > Limits.LibsvmIndex ? throw Refuse(position, $"has an index past the limit of {Printing.Whole(Limits.LibsvmIndex)}.")
            : ((int)index, cell.Value);
    }

    public InvalidDataException Refuse(int position, string complaint) =>
        reading.Error(Line, $"Pair {position + 1}, {Words.Quote(reading.Cells.Text(text[firstPair + position]))}, {complaint}");

    private static bool IsPair(ReadOnlySpan<byte> token) =>
        token.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is > 0 and var colon && token[colon] == ':' && !double.IsNaN(PlainNumber.Parse(token[(colon + 1)..], out _));

    private static bool Noted(Reading reading)
    {
        reading.Note("Read the file as LIBSVM (ReadOptions.Format overrides).");
        return true;
    }
}
