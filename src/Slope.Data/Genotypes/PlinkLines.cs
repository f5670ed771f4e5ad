namespace Slope.Data;

/// <summary>The lines of a .bim or .fam file: six fields each, between spaces or tabs, and no header.</summary>
internal static class PlinkLines
{
    private const int Fields = 6;

    public static IEnumerable<string[]> Read(Reading reading, string path, string meaning)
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
            string[] fields = content.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (fields.Length > 0)
            {
                count++;
                yield return fields.Length == Fields ? fields : throw new InvalidDataException($"{path}, line {line}: There should be {Fields} fields ({meaning}), but there are {fields.Length}.");
            }
        }

        if (count == 0)
        {
            throw new InvalidDataException($"{path}: The file is empty.");
        }
    }
}
