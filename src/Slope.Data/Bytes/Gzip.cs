using System.IO.Compression;

namespace Slope.Data;

/// <summary>Unpacks gzip, and refuses a file that is cut short.</summary>
internal static class Gzip
{
    /// <summary>
    /// GZipStream ends without complaint where its input is cut off. So one more member, holding this text, is put after
    /// the file's own: it comes out only if they were all whole.
    /// </summary>
    private static ReadOnlySpan<byte> Seal => "the end of the last member"u8;

    public static Stream Unpack(Reading reading, Stream packed)
    {
        const string Damaged = "The gzip data is damaged or cut short.";
        using var unpacker = new GZipStream(new Joined(packed, PackedSeal()), CompressionMode.Decompress);
        Stream unpacked;
        try
        {
            unpacked = Spool.Copy(reading, unpacker);
        }
        catch (InvalidDataException failure) when (!reading.Raised(failure))
        {
            throw reading.Error(Damaged, failure);
        }

        byte[] tail = new byte[Seal.Length];
        unpacked.Position = Math.Max(0, unpacked.Length - tail.Length);
        unpacked.ReadAtLeast(tail, tail.Length, throwOnEndOfStream: false);
        if (!Seal.SequenceEqual(tail))
        {
            throw reading.Error(Damaged);
        }

        unpacked.SetLength(unpacked.Length - tail.Length);
        return unpacked;
    }

    private static MemoryStream PackedSeal()
    {
        var member = new MemoryStream();
        using (var packer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(Seal);
        }

        member.Position = 0;
        return member;
    }

    private sealed class Joined(Stream first, Stream second) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) =>
            first.Read(buffer, offset, count) is > 0 and var read ? read : second.Read(buffer, offset, count);

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
