using System.IO.Compression;

namespace Slope.Data;

/// <summary>A zip archive is either a workbook or the wrapping of one data file.</summary>
internal static class Zip
{
    /// <summary>The archive's one file, or null if it is a workbook.</summary>
    public static Stream? OnlyFile(Reading reading, Stream packed)
    {
        try
        {
            using var archive = new ZipArchive(packed, ZipArchiveMode.Read, leaveOpen: true);
            ZipArchiveEntry[] files = [.. archive.Entries.Where(entry => entry.Name.Length > 0 && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal))];
            if (files.Sum(file => (double)file.Length) > Limits.UnpackedBytes)
            {
                throw Limits.TooMuchUnpacked(reading);
            }

            if (files.Any(file => file.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
            {
                Array.ForEach(files, file => Verify(reading, file));
                return null;
            }

            OtherFormats.RefuseZipped(reading, [.. files.Select(file => file.FullName)]);
            if (files is not [var only])
            {
                throw reading.Error($"This zip archive is not an Excel workbook, and holds {Words.List(files.Select(file => file.FullName))} rather than one file. Unpack it, or save it as .xlsx or CSV.");
            }

            Verify(reading, only);
            using Stream contents = only.Open();
            return Spool.Copy(reading, contents);
        }
        catch (Exception failure) when (failure is InvalidDataException or NotSupportedException or ArgumentException && !reading.Raised(failure))
        {
            throw reading.Error("The workbook or zip archive is damaged or cut short.", failure);
        }
    }

    /// <summary>ZipArchive does not compare checksums, and a damaged digit would pass for another.</summary>
    private static void Verify(Reading reading, ZipArchiveEntry file)
    {
        using Stream contents = file.Open();
        var checksum = new System.IO.Hashing.Crc32();
        reading.Cancellation.ThrowIfCancellationRequested();
        checksum.Append(contents);
        if (checksum.GetCurrentHashAsUInt32() != file.Crc32)
        {
            throw reading.Error($"The workbook or zip archive is damaged, or has a password: {Words.Quote(file.FullName)} fails its checksum.");
        }
    }
}
