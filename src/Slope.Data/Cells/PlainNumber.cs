using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>
/// Parses a sign, digits, a decimal point or comma, and an exponent, to the nearest double. This is the hot path of reading;
/// the rare number that it cannot round with certainty goes to the framework's parser.
/// </summary>
internal static class PlainNumber
{
    /// <summary>Any 18 digits fit a signed 64-bit integer.</summary>
    private const int MostDigits = 18;

    /// <summary>10^22 is the last power of ten that a double holds exactly.</summary>
    private const int MostExactPower = 22;
    private const long MostExactInteger = 1L << 53;
    private const int LongestExponent = 6;

    /// <summary>Far more than the relative error of a quotient's correction, which is two roundings.</summary>
    private const double CorrectionSlack = 1e-12;

    private static ReadOnlySpan<double> Powers =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>The number, or NaN if the text is not a finite one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Parse(ReadOnlySpan<byte> text, out Traits traits)
    {
        traits = Traits.None;
        int first = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        long digits = 0;
        int at = TakeDigits(text, first, ref digits);
        int whole = at - first;
        int fraction = 0;
        if (at < text.Length && text[at] is (byte)'.' or (byte)',')
        {
            bool point = text[at] == '.';
            int mark = at;
            at = TakeDigits(text, TakeEights(text, mark + 1, ref digits), ref digits);
            fraction = at - mark - 1;
            bool mayGroup = fraction == 3 && whole is >= 1 and <= 3 && text[first] != '0' && at == text.Length;
            traits = point ? (mayGroup ? Traits.PointOrThousands : Traits.Point) : (mayGroup ? Traits.CommaOrThousands : Traits.Comma);
        }

        int exponent = 0;
        if (whole + fraction == 0 || (at < text.Length && !TryExponent(text[at..], out exponent)))
        {
            return double.NaN;
        }

        bool fits = whole + fraction <= MostDigits || SignificantDigits(text[first..at]) <= MostDigits;
        double size = fits ? Scale(digits, exponent - fraction) : double.NaN;
        size = double.IsNaN(size) ? ParseSlowly(text[first..]) : size;

        // Neither of these branches, because zeros and signs come at random.
        long bits = BitConverter.DoubleToInt64Bits(size);
        traits |= (Traits)((int)Traits.NotPercent * (bits != 0 ? 1 : 0));
        return BitConverter.Int64BitsToDouble(bits | ((long)(text[0] == '-' ? 1 : 0) << 63));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeDigits(ReadOnlySpan<byte> text, int at, ref long digits)
    {
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            digits = (digits * 10) + (text[at] - '0');
        }

        return at;
    }

    /// <summary>Takes eight digits at a time from one 64-bit word, by joining them into pairs, then fours, then all eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeEights(ReadOnlySpan<byte> text, int at, ref long digits)
    {
        const ulong EachByte = 0x0101010101010101;
        for (; at + 8 <= text.Length; at += 8)
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text[at..]) ^ ('0' * EachByte);
            if (((word | (word + (6 * EachByte))) & (0xF0 * EachByte)) != 0)
            {
                break;
            }

            word = ((word * 10) + (word >> 8)) & 0x00FF00FF00FF00FF;
            word = ((word * 100) + (word >> 16)) & 0x0000FFFF0000FFFF;
            digits = (digits * 100_000_000) + (uint)((word * 10_000) + (word >> 32));
        }

        return at;
    }

    /// <summary>digits × 10^power, correctly rounded, or NaN where that is not certain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(long digits, int power)
    {
        if (power is < -MostExactPower or > MostExactPower)
        {
            return double.NaN;
        }

        double high = digits;
        if (power >= 0)
        {
            return digits <= MostExactInteger ? high * Powers[power] : double.NaN;
        }

        double divisor = Powers[-power];
        double quotient = high / divisor;
        if (digits <= MostExactInteger)
        {
            return quotient;
        }

        // digits = high + low exactly, and the fused product gives the division's exact remainder.
        double correction = (Math.FusedMultiplyAdd(-quotient, divisor, high) + (digits - (long)high)) / divisor;
        double rounded = quotient + (correction * (1 - CorrectionSlack));
        return rounded == quotient + (correction * (1 + CorrectionSlack)) ? rounded : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SignificantDigits(ReadOnlySpan<byte> number)
    {
        int count = 0;
        foreach (byte letter in number)
        {
            count += letter > '0' || (letter == '0' && count > 0) ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryExponent(ReadOnlySpan<byte> text, out int exponent)
    {
        int first = text is [_, (byte)'-' or (byte)'+', ..] ? 2 : 1;
        long size = 0;
        int end = TakeDigits(text, first, ref size);
        exponent = (int)(first == 2 && text[1] == '-' ? -size : size);
        return text[0] is (byte)'e' or (byte)'E' && end == text.Length && end > first && end - first <= LongestExponent;
    }

    private static double ParseSlowly(ReadOnlySpan<byte> text)
    {
        Span<byte> copy = text.Length <= 64 ? stackalloc byte[text.Length] : new byte[text.Length];
        text.Replace(copy, (byte)',', (byte)'.');
        double value = double.Parse(copy, NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : double.NaN;
    }
}
