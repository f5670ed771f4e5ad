namespace Slope.Cli;

/// <summary>Refuses, before the long work, an output that would replace an input or another output, or that cannot be written.</summary>
internal static class OutputPaths
{
    /// <summary>Nulls, which are options that were not given, are passed over. An input of - is standard input.</summary>
    public static void Check(IEnumerable<string?> inputs, params IEnumerable<string?> outputs)
    {
        List<string> earlier = [];
        foreach (string output in outputs.OfType<string>())
        {
            if (output is "" or DataArgument.StandardInput)
            {
                throw new UsageException($"An output needs a file's name, and '{output}' is not one.");
            }

            if (inputs.OfType<string>().FirstOrDefault(input => AreOneFile(input == DataArgument.StandardInput ? "/dev/stdin" : input, output)) is { } replaced)
            {
                throw new UsageException($"The output '{output}' is also the input '{replaced}'. Choose another name, so that the input is not lost.");
            }

            if (earlier.Find(other => AreOneFile(other, output)) is { } twin)
            {
                throw new UsageException($"The outputs '{twin}' and '{output}' are one file. Give each its own name.");
            }

            AtomicFile.CheckWritable(output);
            earlier.Add(output);
        }
    }

    private static bool AreOneFile(string first, string second)
    {
        if (first.Length == 0 || AtomicFile.IsDevice(second))
        {
            return false;
        }

        var (one, other) = (new FileInfo(AtomicFile.Resolve(first)), new FileInfo(AtomicFile.Resolve(second)));
        return one.FullName.Equals(other.FullName, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase)
            || (one.Exists && other.Exists && one.Length > 0 && one.Length == other.Length && one.LastWriteTimeUtc == other.LastWriteTimeUtc && ShareALock(one, other));
    }

    /// <summary>.NET does not give a file's identity, but two hard links to one file cannot both be locked.</summary>
    private static bool ShareALock(FileInfo input, FileInfo output)
    {
        using FileStream locked = output.Open(FileMode.Open, FileAccess.Read, FileShare.None);
        try
        {
            input.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }
}
