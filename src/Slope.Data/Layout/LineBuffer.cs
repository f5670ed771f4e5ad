namespace Slope.Data;

/// <summary>A window on a text's bytes, which grows until it holds the whole of the current line.</summary>
internal sealed class LineBuffer(Reading reading, Stream text)
{
    private byte[] bytes = new byte[1 << 16];
    private int start;
    private int end;

    public bool IsAtEnd { get; private set; }

    /// <summary>The number of the line that <see cref="Unread"/> starts on.</summary>
    public int Line { get; private set; } = 1;

    public Span<byte> Unread => bytes.AsSpan(start, end - start);

    /// <summary>Goes back to the start of the text, past a byte-order mark.</summary>
    public void Rewind()
    {
        text.Position = 0;
        (start, end, Line, IsAtEnd) = (0, 0, 1, false);
        ReadMore();
        start = Unread.StartsWith("\uFEFF"u8) ? 3 : 0;
    }

    /// <summary>The length of the first unread line, with it and its line end in the window.</summary>
    public int LineLength(int from = 0)
    {
        // Each turn reads at least one more byte, and ReadMore refuses a line that is past the limit.
        while (true)
        {
            int found = Unread[from..].IndexOfAny((byte)'\n', (byte)'\r');
            if (IsAtEnd || (found >= 0 && start + from + found + 1 < end))
            {
                return found < 0 ? end - start : from + found;
            }

            ReadMore();
        }
    }

    /// <summary>The position after the line end that is at this position.</summary>
    public int PastLineEnd(int at) => Math.Min(at + (Unread[at..].StartsWith("\r\n"u8) ? 2 : 1), end - start);

    public void Consume(int length, int lines)
    {
        start += length;
        Line += lines;
        if (Line > Limits.Lines + 1)
        {
            throw Limits.TooManyLines(reading);
        }
    }

    private void ReadMore()
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        int kept = end - start;
        if (kept >= Limits.LineBytes)
        {
            throw Limits.LineTooLong(reading, Line);
        }

        byte[] next = kept * 2 > bytes.Length && bytes.Length < Limits.LineBytes ? new byte[bytes.Length * 4] : bytes;
        Unread.CopyTo(next);
        int count = text.ReadAtLeast(next.AsSpan(kept), next.Length - kept, throwOnEndOfStream: false);
        (bytes, start, end, IsAtEnd) = (next, 0, kept + count, kept + count < next.Length);
    }
}
