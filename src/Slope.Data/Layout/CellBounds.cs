using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Slope.Data;

/// <summary>Where the cells of one record start and end, without their padding.</summary>
internal sealed class CellBounds(Reading reading, LineBuffer buffer)
{
    private int[] starts = new int[64];
    private int[] ends = new int[64];

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public byte Separator { get; set; }

    public int Count { get; private set; }

    /// <summary>A cell past the record's end is empty.</summary>
    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => index < Count ? buffer.Unread[starts[index]..ends[index]] : default;
    }

    public void Clear() => Count = 0;

    /// <summary>Spaces and tabs, the zeros of fixed-width exports, and the mark that ends a DOS file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPadding(byte letter) => letter is <= (byte)' ' and ((byte)' ' or (byte)'\t' or 0 or 0x1A);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CellEnd(ReadOnlySpan<byte> record, int at)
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
    public int PastPadding(ReadOnlySpan<byte> record, int at)
    {
        while ((uint)at < (uint)record.Length && IsPadding(record[at]) && (record[at] != Separator || Separator == ' '))
        {
            at++;
        }

        return at;
    }

    /// <summary>Splits a record that has no quotes, finding its separators sixteen bytes at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(ReadOnlySpan<byte> record)
    {
        Clear();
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
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<byte> record, int start, int end)
    {
        if (start == record.Length && Separator == ' ')
        {
            return;
        }

        while (end > start && IsPadding(record[end - 1]))
        {
            end--;
        }

        if (Count == starts.Length)
        {
            Grow();
        }

        (starts[Count], ends[Count]) = (start, end);
        Count++;
    }

    private void Grow()
    {
        if (Count >= Limits.Columns)
        {
            throw reading.Error(buffer.Line, $"The line is past the limit of {Printing.Count(Limits.Columns, "column")}.");
        }

        Array.Resize(ref starts, Math.Min(Count * 4, Limits.Columns));
        Array.Resize(ref ends, starts.Length);
    }
}
