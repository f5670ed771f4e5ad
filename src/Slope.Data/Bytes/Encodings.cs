namespace Slope.Data;

/// <summary>Brings text in any encoding to UTF-8. Stray bytes of a code page are left to <see cref="TextDecoder"/>.</summary>
internal static class Encodings
{
    public static Stream ToUtf8(Reading reading, Stream bytes, ReadOnlySpan<byte> head)
    {
        Encoding? encoding = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => reading.Options.Encoding ?? (head.Contains((byte)0) ? UnmarkedUtf16(reading, head) : null),
        };
        return encoding is null ? bytes : Transcode(reading, bytes, encoding);
    }

    /// <summary>In UTF-16 every other byte of digits and separators is zero.</summary>
    private static Encoding? UnmarkedUtf16(Reading reading, ReadOnlySpan<byte> head)
    {
        int[] zeros = [0, 0];
        for (int i = 0; i < head.Length; i++)
        {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }

        if (Math.Abs(zeros[0] - zeros[1]) * 4 < head.Length)
        {
            return null;
        }

        reading.Note("Read the file as UTF-16 (ReadOptions.Encoding overrides).");
        return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static Stream Transcode(Reading reading, Stream bytes, Encoding encoding)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        try
        {
            using Stream utf8 = Encoding.CreateTranscodingStream(bytes, strict, Encoding.UTF8, leaveOpen: true);
            return Spool.Copy(reading, utf8);
        }
        catch (DecoderFallbackException failure)
        {
            throw reading.Error($"The file is not valid {encoding.WebName}: it has the bytes {Convert.ToHexString(failure.BytesUnknown ?? [])}. It is damaged, or needs another ReadOptions.Encoding.", failure);
        }
    }
}
