namespace Slope.Data;

/// <summary>A file that lasts as long as a reading, or as its mapping, and that nothing leaves behind.</summary>
internal static class TemporaryFile
{
    public static FileStream Create(Reading reading)
    {
        try
        {
            string path = Path.GetTempFileName();
            FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
            FileStream file = reading.Own(new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options));
            if (!OperatingSystem.IsWindows())
            {
                // An open file needs no name, and without one not even a kill leaves it behind.
                File.Delete(path);
            }

            return file;
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            throw NoRoom(reading, failure);
        }
    }

    public static void Write(Reading reading, Stream file, ReadOnlySpan<byte> bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            throw NoRoom(reading, failure);
        }
    }

    /// <summary>A write past the system's limit on the size of files throws an ArgumentOutOfRangeException.</summary>
    private static bool IsRefusal(Exception failure) => failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static IOException NoRoom(Reading reading, Exception failure) =>
        new($"{reading.Name}: Reading it needs disk space in the temporary folder '{Path.GetTempPath()}', which is full or cannot be written. Free some space, or set TMPDIR to another folder.", failure);
}
