namespace Slope.Data;

/// <summary>
/// A copy of bytes that can be read only once, such as a pipe or unpacked data, so that they can be read in several passes.
/// A small copy stays in memory, and a large one moves to a temporary file.
/// </summary>
internal sealed class Spool(Reading reading)
{
    private const int MostInMemory = 16 << 20;

    private Stream store = reading.Own(new MemoryStream());
    private long lines;
    private long lineBytes;

    public static Stream Copy(Reading reading, Stream source)
    {
        var spool = new Spool(reading);
        byte[] buffer = new byte[1 << 16];
        for (int count = source.Read(buffer); count > 0; count = source.Read(buffer))
        {
            spool.Write(buffer.AsSpan(0, count));
        }

        return spool.Finish();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        CheckLimits(bytes);
        if (store is MemoryStream memory && memory.Length + bytes.Length > MostInMemory)
        {
            store = TemporaryFile.Create(reading);
            TemporaryFile.Write(reading, store, memory.GetBuffer().AsSpan(0, (int)memory.Length));
        }

        TemporaryFile.Write(reading, store, bytes);
    }

    public Stream Finish()
    {
        store.Position = 0;
        return store;
    }

    /// <summary>The limits on lines are checked here too, so that an endless stream is refused long before it fills a disk.</summary>
    private void CheckLimits(ReadOnlySpan<byte> bytes)
    {
        int lastEnd = bytes.LastIndexOfAny((byte)'\n', (byte)'\r');
        lines += bytes.Count((byte)'\n');
        lineBytes = lastEnd < 0 ? lineBytes + bytes.Length : bytes.Length - lastEnd;
        if (lines > Limits.Lines)
        {
            throw Limits.TooManyLines(reading);
        }

        if (lineBytes > Limits.LineBytes)
        {
            throw Limits.LineTooLong(reading, (int)lines + 1);
        }

        if (store.Position + bytes.Length > Limits.UnpackedBytes)
        {
            throw Limits.TooMuchUnpacked(reading);
        }
    }
}
