using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>Says whether a cell is a number, missing or text.</summary>
internal sealed class CellReader
{
    private static readonly Cell Missing = new(double.NaN, Traits.Missing);

    private readonly TextDecoder decoder;
    private readonly string[] markers;

    /// <summary>A marker such as -999 is matched by value, so that -999.0 is missing too.</summary>
    private readonly double[] numericMarkers;

    public CellReader(Reading reading, IReadOnlyList<string> markers)
    {
        decoder = new TextDecoder(reading);
        this.markers = [.. markers];
        numericMarkers = ReferenceEquals(markers, MissingTexts.Usual) ? [] : NumbersAmong(this.markers);
    }

    private bool HasNumericMarkers => numericMarkers.Length > 0;

    public Cell Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell Read(ReadOnlySpan<byte> bytes)
    {
        double value = PlainNumber.Parse(bytes, out Traits traits);
        return double.IsNaN(value) || HasNumericMarkers ? ReadOther(bytes, new Cell(value, traits)) : new Cell(value, traits);
    }

    /// <summary>The cell's text, which lasts until the next call.</summary>
    public ReadOnlySpan<char> Decode(ReadOnlySpan<byte> bytes) => decoder.Decode(bytes);

    public string Text(ReadOnlySpan<byte> bytes) => decoder.Decode(bytes).ToString();

    private static double[] NumbersAmong(string[] texts) =>
        [.. texts.Select(text => PlainNumber.Parse(Encoding.UTF8.GetBytes(text), out _)).Where(double.IsFinite)];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Cell ReadOther(ReadOnlySpan<byte> bytes, Cell plain)
    {
        Cell cell = double.IsNaN(plain.Value) ? ReadText(decoder.Decode(bytes)) : plain;
        return HasNumericMarkers && Array.IndexOf(numericMarkers, cell.Value) >= 0 ? Missing : cell;
    }

    private Cell ReadText(ReadOnlySpan<char> text)
    {
        foreach (string marker in markers)
        {
            if (text.SequenceEqual(marker))
            {
                return Missing;
            }
        }

        return text.IsEmpty ? Missing
            : text.Equals("true", StringComparison.OrdinalIgnoreCase) ? new Cell(1, Traits.Boolean)
            : text.Equals("false", StringComparison.OrdinalIgnoreCase) ? new Cell(0, Traits.Boolean)
            : FormattedNumber.Parse(text);
    }
}
