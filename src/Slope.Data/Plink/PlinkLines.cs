namespace Slope.Data;

/// <summary>The lines of a .bim or .fam file: fields between spaces or tabs. As in PLINK, lines that start with # and any further fields are passed over.</summary>
internal static class PlinkLines
{
    public static IEnumerable<(int Line, string[] Fields)> Read(Reading reading, string path)
    {
        if (!File.Exists(path))
        {
            throw new FileNotFoundException($"{reading.Name}: A PLINK .bed file needs '{path}' beside it, and there is none.", path);
        }

        using var text = new StreamReader(FileContents.Open(reading, path));
        int count = 0;
        for (int line = 1; text.ReadLine() is { } content; line++)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            if (content.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [[not '#', ..], ..] fields)
            {
                count++;
                yield return (line, fields);
            }
        }

        if (count == 0)
        {
            throw new InvalidDataException($"{path}: The file is empty.");
        }
    }

    public static InvalidDataException Error(string path, int line, string message) => new($"{path}, line {line}: {message}");
}
