namespace Slope.Data;

/// <summary>
/// Reads delimited text, LIBSVM, Excel and Parquet files, plain or packed. A file that cannot be read without doubt raises an
/// <see cref="InvalidDataException"/> that names the file, the line and the column.
/// </summary>
public static class DataFile
{
    private const string StreamName = "input";

    /// <summary>Reads a file for fitting.</summary>
    public static ReadResult Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        With(path, null, options, ForFitting, cancellationToken);

    /// <summary>Reads the rest of a stream for fitting, and leaves it open. The name is what messages call it.</summary>
    public static ReadResult Read(Stream stream, ReadOptions? options = null, string name = StreamName, CancellationToken cancellationToken = default) =>
        With(name, stream ?? throw new ArgumentNullException(nameof(stream)), options, ForFitting, cancellationToken);

    /// <summary>Reads each feature's group from a table of two columns, which may be headed "feature" and "group".</summary>
    public static IReadOnlyDictionary<string, string> ReadGroups(string path, ReadOptions? options = null) =>
        With(path, null, options, GroupsTable.Read, CancellationToken.None);

    private static ReadResult ForFitting(Reading reading, RecordReader text) =>
        LibsvmLines.Recognizes(reading, text) ? LibsvmFile.Read(reading, text) : TrainingTable.Read(reading, text);

    private static T With<T>(string path, Stream? stream, ReadOptions? options, Func<Reading, RecordReader, T> read, CancellationToken cancellationToken)
    {
        if (string.IsNullOrEmpty(path))
        {
            throw new ArgumentException("The file's name is empty.", nameof(path));
        }

        using var reading = new Reading(path, options, cancellationToken);
        Stream text = FileContents.AsText(reading, stream ?? FileContents.Open(reading, path));
        return read(reading, new RecordReader(reading, text));
    }
}
