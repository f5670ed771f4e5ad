namespace Slope.Data;

/// <summary>Writes a text as a cell in quotes, on one line.</summary>
internal static class QuotedCell
{
    public static int Length(ReadOnlySpan<byte> text) => text.Length + text.Count((byte)'"') + 2;

    public static int Write(ReadOnlySpan<byte> text, Span<byte> destination)
    {
        int length = 0;
        destination[length++] = (byte)'"';
        foreach (byte letter in text)
        {
            destination[length++] = letter is (byte)'\n' or (byte)'\r' ? (byte)' ' : letter;
            if (letter == '"')
            {
                destination[length++] = letter;
            }
        }

        destination[length++] = (byte)'"';
        return length;
    }
}
