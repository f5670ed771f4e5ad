using System.Buffers;

namespace Slope.Data;

/// <summary>
/// Writes the typed cells of a workbook or Parquet file as tab-separated text, a row to a line and numbers at full precision,
/// so that every format goes through the same guesses and checks.
/// </summary>
internal sealed class TypedRows
{
    private const int FlushAt = 1 << 16;
    private const int LongestNumber = 64;

    private readonly Spool spool;
    private readonly ArrayBufferWriter<byte> pending = new();
    private bool startsRow = true;

    public TypedRows(Reading reading, Origin origin)
    {
        spool = new Spool(reading);
        reading.Origin = origin;
        reading.Options = reading.Options with { Separator = '\t', Format = TextFormat.Table };
    }

    public void Add(object? cell)
    {
        switch (cell)
        {
            case null:
                StartCell();
                break;
            case double or float or decimal or int or long or short or byte or sbyte or uint or ulong or ushort:
                AddNumber((IUtf8SpanFormattable)cell);
                break;
            default:
                AddText(Encoding.UTF8.GetBytes(Text(cell)));
                break;
        }
    }

    /// <summary>NaN is a missing cell.</summary>
    public void AddNumber<T>(T number)
        where T : IUtf8SpanFormattable
    {
        StartCell();
        Span<byte> room = pending.GetSpan(LongestNumber);
        number.TryFormat(room, out int length, default, CultureInfo.InvariantCulture);
        length = room[0] == 'N' ? 0 : length;

        // A last zero leaves no doubt that the point of 1.234 is decimal.
        room[length] = (byte)'0';
        pending.Advance(length >= 5 && room[length - 4] == '.' && !room[..length].Contains((byte)'E') ? length + 1 : length);
    }

    public void AddText(ReadOnlySpan<byte> text)
    {
        StartCell();
        pending.Advance(QuotedCell.Write(text, pending.GetSpan(QuotedCell.Length(text))));
    }

    public void EndRow()
    {
        pending.Write("\n"u8);
        startsRow = true;
        if (pending.WrittenCount >= FlushAt)
        {
            spool.Write(pending.WrittenSpan);
            pending.ResetWrittenCount();
        }
    }

    public Stream Finish()
    {
        spool.Write(pending.WrittenSpan);
        return spool.Finish();
    }

    private void StartCell()
    {
        pending.Write(startsRow ? default : "\t"u8);
        startsRow = false;
    }

    private static string Text(object cell) => cell switch
    {
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset date => date.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}
