namespace Slope.Data;

/// <summary>Tells a file's kind from its first bytes, and turns it into UTF-8 text that can be read more than once.</summary>
internal static class FileContents
{
    private const int HeadBytes = 4096;

    /// <summary>An ARFF file can open with pages of comments.</summary>
    private const int CommentBytes = 1 << 18;

    /// <summary>This allows a workbook that was compressed twice, and stops an archive that contains itself.</summary>
    private const int MostWrappings = 4;

    public static Stream Open(Reading reading, string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"'{path}' is a folder, not a file. If it holds the parts of a Parquet data set, save them as one file.");
        }

        try
        {
            // A file that a spreadsheet program holds open can be read only by sharing it.
            return reading.Own(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0));
        }
        catch (IOException failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException($"There is no file '{path}'.{(File.Exists($"{path}.bed") ? $" For PLINK's files, give '{path}.bed'." : "")}", path, failure);
        }
    }

    public static Stream AsText(Reading reading, Stream source)
    {
        Stream bytes = source.CanSeek && source.Position == 0 ? source : Spool.Copy(reading, source);
        for (int wrapping = 0; wrapping < MostWrappings; wrapping++)
        {
            ReadOnlySpan<byte> head = Head(bytes);
            if (head is [0x1F, 0x8B, ..])
            {
                bytes = Gzip.Unpack(reading, bytes);
            }
            else if (head.StartsWith("PK\u0003\u0004"u8) && Zip.OnlyFile(reading, bytes) is { } entry)
            {
                bytes = entry;
            }
            else
            {
                return Unwrapped(reading, bytes, head);
            }
        }

        throw reading.Error("The file is packed too many times over. Unpack it first.");
    }

    public static ReadOnlySpan<byte> Head(Stream bytes, int length = HeadBytes)
    {
        byte[] head = new byte[length];
        bytes.Position = 0;
        int count = bytes.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        bytes.Position = 0;
        return head.AsSpan(0, count);
    }

    private static Stream Unwrapped(Reading reading, Stream bytes, ReadOnlySpan<byte> head)
    {
        if (head.StartsWith("PK\u0003\u0004"u8) || head is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return Workbook.AsText(reading, bytes);
        }

        // The sheet may be meant for the phenotypes.
        if (reading.Options is { Sheet: not null, AllPhenotypes: [] })
        {
            throw reading.Error("ReadOptions.Sheet is for Excel workbooks, and this file is not one.");
        }

        // The byte after the magic bytes opens a Thrift structure, which tells the file from a table whose first column is PAR1.
        if (head.StartsWith("PAR1"u8) && head is [_, _, _, _, < 0x20 and not (9 or 10 or 13), ..])
        {
            return ParquetTable.AsText(reading, bytes);
        }

        OtherFormats.RefuseBinary(reading, head);
        Stream text = Encodings.ToUtf8(reading, bytes, head);
        head = Head(text);
        OtherFormats.RefuseText(reading, head is [(byte)'%', ..] ? Head(text, CommentBytes) : head);
        return text;
    }
}
