using System.Buffers.Binary;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace Slope.Data;

/// <summary>Writes the cells of Arrow's arrays as typed rows.</summary>
/// <param name="rows">Where they go.</param>
/// <param name="keepsTicks">Whether durations and times of day stay counts of their stored unit.</param>
internal sealed class ArrowCells(TypedRows rows, bool keepsTicks)
{
    private const double SecondsInDay = 86_400;
    private const int DaysInMonth = 30;
    private const int GuidBytes = 16;

    public static ColumnType TypeOf(IArrowType type, bool keepsTicks) => type switch
    {
        DictionaryType dictionary => TypeOf(dictionary.ValueType, keepsTicks),
        DurationType or Time32Type or Time64Type when keepsTicks => ColumnType.Duration with { Unit = $"{((TimeBasedType)type).Unit}s".ToLowerInvariant() },
        DurationType => ColumnType.Duration,
        DateType or TimeBasedType => ColumnType.Time,
        NumberType or BooleanType or NullType or Decimal32Type or Decimal64Type or Decimal128Type or Decimal256Type => ColumnType.Number,
        StringType or LargeStringType or StringViewType or BinaryType or LargeBinaryType or BinaryViewType or FixedSizeBinaryType => ColumnType.Text,
        NestedType => new ColumnType(CellKind.Guessed, "nested values", Fault: "it holds lists or records. Give each of their parts a column"),
        _ => new ColumnType(CellKind.Guessed, Fault: $"its type, {type.Name}, is not supported"),
    };

    /// <summary>Writes the cell of a row. Only a duration is ever a fixed-size binary with a unit: it is Parquet's interval.</summary>
    public Action<int> WriterOf(IArrowArray array, ColumnType type)
    {
        Action<int> value = array is FixedSizeBinaryArray intervals && type.Unit is not null ? row => AddInterval(intervals.GetBytes(row)) : ValueWriterOf(array, type);
        return array.NullCount == 0 ? value : row =>
        {
            if (array.IsNull(row))
            {
                rows.Add(null);
            }
            else
            {
                value(row);
            }
        };
    }

    private static double PerSecond(IArrowArray array) => ((TimeBasedType)array.Data.DataType).Unit switch
    {
        TimeUnit.Second => 1,
        TimeUnit.Millisecond => 1e3,
        TimeUnit.Microsecond => 1e6,
        _ => 1e9,
    };

    private static long Ticks(long count, double perSecond) => (long)Int128.Clamp((Int128)count * TimeSpan.TicksPerSecond / (long)perSecond, long.MinValue, long.MaxValue);

    /// <summary>A date that the calendar lacks, such as infinity, becomes its first or last.</summary>
    private static DateTime SinceEpoch(long ticks) => DateTime.UnixEpoch.AddTicks(Math.Clamp(ticks, -DateTime.UnixEpoch.Ticks, DateTime.MaxValue.Ticks - DateTime.UnixEpoch.Ticks));

    private static int IndexAt(IArrowArray indices, int row) => indices switch
    {
        Int8Array small => small.Values[row],
        UInt8Array small => small.Values[row],
        Int16Array medium => medium.Values[row],
        UInt16Array medium => medium.Values[row],
        Int32Array usual => usual.Values[row],
        UInt32Array usual => checked((int)usual.Values[row]),
        UInt64Array large => checked((int)large.Values[row]),
        _ => checked((int)((Int64Array)indices).Values[row]),
    };

    private Action<int> ValueWriterOf(IArrowArray array, ColumnType type) => array switch
    {
        NullArray => _ => rows.Add(null),
        BooleanArray truths => row => rows.AddText(truths.GetValue(row) == true ? "True"u8 : "False"u8),
        DictionaryArray coded => Decoded(coded.Indices, WriterOf(coded.Dictionary, type)),
        DurationArray durations when !keepsTicks => row => rows.AddNumber(durations.Values[row] / PerSecond(array)),
        Time32Array times when !keepsTicks => row => rows.Add(TimeOnly.FromDateTime(SinceEpoch(Ticks(times.Values[row], PerSecond(array))))),
        Time64Array times when !keepsTicks => row => rows.Add(TimeOnly.FromDateTime(SinceEpoch(Ticks(times.Values[row], PerSecond(array))))),
        TimestampArray moments => row => rows.Add(SinceEpoch(Ticks(moments.Values[row], PerSecond(array)))),
        Date32Array days => row => rows.Add(SinceEpoch(Ticks(days.Values[row] * (long)SecondsInDay, 1))),
        Date64Array days => row => rows.Add(SinceEpoch(Ticks(days.Values[row], 1e3))),
        HalfFloatArray halves => row => rows.AddNumber((double)halves.Values[row]),
        PrimitiveArray<double> numbers => Numbers(numbers),
        PrimitiveArray<float> numbers => Numbers(numbers),
        PrimitiveArray<long> numbers => Numbers(numbers),
        PrimitiveArray<ulong> numbers => Numbers(numbers),
        PrimitiveArray<int> numbers => Numbers(numbers),
        PrimitiveArray<uint> numbers => Numbers(numbers),
        PrimitiveArray<short> numbers => Numbers(numbers),
        PrimitiveArray<ushort> numbers => Numbers(numbers),
        PrimitiveArray<sbyte> numbers => Numbers(numbers),
        PrimitiveArray<byte> numbers => Numbers(numbers),
        Decimal32Array decimals => row => AddDecimal(decimals.GetBytes(row), decimals.Scale),
        Decimal64Array decimals => row => AddDecimal(decimals.GetBytes(row), decimals.Scale),
        Decimal128Array decimals => row => AddDecimal(decimals.GetBytes(row), decimals.Scale),
        Decimal256Array decimals => row => AddDecimal(decimals.GetBytes(row), decimals.Scale),
        BinaryArray texts => row => AddBytes(texts.GetBytes(row)),
        LargeBinaryArray texts => row => AddBytes(texts.GetBytes(row)),
        BinaryViewArray texts => row => AddBytes(texts.GetBytes(row)),
        FixedSizeBinaryArray texts => row => AddBytes(texts.GetBytes(row)),
        _ => throw new NotSupportedException($"the type {array.Data.DataType.Name} is not supported"),
    };

    private static Action<int> Decoded(IArrowArray indices, Action<int> entry) => row => entry(IndexAt(indices, row));

    private Action<int> Numbers<T>(PrimitiveArray<T> numbers)
        where T : struct, IEquatable<T>, IUtf8SpanFormattable => row => rows.AddNumber(numbers.Values[row]);

    /// <summary>The digits go through text, so that they are rounded once.</summary>
    private void AddDecimal(ReadOnlySpan<byte> digits, int scale) =>
        rows.AddNumber(double.Parse(FormattableString.Invariant($"{new System.Numerics.BigInteger(digits)}e{-scale}"), System.Globalization.CultureInfo.InvariantCulture));

    /// <summary>Months, days and milliseconds.</summary>
    private void AddInterval(ReadOnlySpan<byte> parts)
    {
        double days = ((double)BinaryPrimitives.ReadUInt32LittleEndian(parts) * DaysInMonth) + BinaryPrimitives.ReadUInt32LittleEndian(parts[4..]);
        rows.AddNumber(((days * SecondsInDay * 1e3) + BinaryPrimitives.ReadUInt32LittleEndian(parts[8..])) / 1e3);
    }

    /// <summary>Bytes that are not text are spelled out, so that different ones stay different.</summary>
    private void AddBytes(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes) && !bytes.ContainsAnyInRange((byte)0, (byte)8))
        {
            rows.AddText(bytes);
        }
        else
        {
            rows.Add(bytes.Length == GuidBytes ? new Guid(bytes, bigEndian: true) : Convert.ToHexString(bytes));
        }
    }
}
