using System.Buffers;
using System.Globalization;
using System.Text;

namespace Slope.Data;

/// <summary>
/// Writes the typed cells of a workbook or Parquet file as tab-separated text, a row to a line and numbers at full precision,
/// so that every format goes through the same guesses and checks.
/// </summary>
internal sealed class TypedRows
{
    private const int FlushAt = 1 << 16;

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
        pending.Write(startsRow ? default : "\t"u8);
        startsRow = false;
        switch (cell)
        {
            case null:
                break;
            case double or float or decimal or int or long or short or byte or sbyte or uint or ulong or ushort:
                Span<byte> room = pending.GetSpan(64);
                ((IUtf8SpanFormattable)cell).TryFormat(room, out int length, default, CultureInfo.InvariantCulture);
                pending.Advance(length);
                PlainNumber.Parse(room[..length], out Traits traits);

                // A last zero leaves no doubt that the point of 1.234 is decimal.
                pending.Write(traits.HasFlag(Traits.PointOrThousands) ? "0"u8 : default);
                break;
            default:
                Encoding.UTF8.GetBytes($"\"{Text(cell).ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"", pending);
                break;
        }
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

    private static string Text(object cell) => cell switch
    {
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        DateTimeOffset date => date.ToString("yyyy-MM-dd HH:mm:sszzz", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}
