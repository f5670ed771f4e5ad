using System.Buffers;
using System.Text.Unicode;

namespace Slope.Data;

/// <summary>
/// Turns a cell's bytes into text that is the same however the file was saved: trimmed, with each run of white space as one
/// space, and with accents joined. A byte that is not UTF-8 is read as Windows-1252.
/// </summary>
internal sealed class TextDecoder(Reading reading)
{
    private char[] buffer = new char[256];
    private Encoding? codePage;

    /// <summary>The text, which lasts until the next call.</summary>
    public ReadOnlySpan<char> Decode(ReadOnlySpan<byte> bytes)
    {
        if (buffer.Length < bytes.Length)
        {
            buffer = new char[bytes.Length];
        }

        return Utf8.ToUtf16(bytes, buffer, out _, out int length, replaceInvalidSequences: false) == OperationStatus.Done
            ? Spelling.Tidy(buffer.AsSpan(0, length))
            : DecodeMixed(bytes);
    }

    private ReadOnlySpan<char> DecodeMixed(ReadOnlySpan<byte> bytes)
    {
        bool isFirst = codePage is null;
        codePage ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        int length = 0;
        while (!bytes.IsEmpty)
        {
            bool valid = Rune.DecodeFromUtf8(bytes, out Rune letter, out int used) == OperationStatus.Done;
            length += valid ? letter.EncodeToUtf16(buffer.AsSpan(length)) : codePage.GetChars(bytes[..1], buffer.AsSpan(length));
            bytes = bytes[(valid ? used : 1)..];
        }

        ReadOnlySpan<char> text = Spelling.Tidy(buffer.AsSpan(0, length));
        if (isFirst)
        {
            reading.Note($"Read text that is not UTF-8 as Windows-1252, as in {Words.Quote(text.ToString())} (ReadOptions.Encoding overrides).");
        }

        return text;
    }
}
