namespace Slope.Cli;

/// <summary>The DATA argument: a file, or - for standard input.</summary>
internal sealed class DataArgument
{
    public const string StandardInput = "-";

    public Argument<string> Symbol { get; } = new("DATA") { Description = "A CSV, TSV, LIBSVM, Excel or Parquet file, plain or gzipped; a PLINK .bed file; or - for standard input." };

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(Symbol);

    public ReadResult Load(ParseResult parsed, Terminal terminal, Func<string, ReadResult> fromFile, Func<Stream, string, ReadResult> fromStream) =>
        Load(Path(parsed), terminal, fromFile, fromStream);

    /// <summary>Reads a file for a fit, or only for its columns, which need no target.</summary>
    public static ReadResult Load(string path, Terminal terminal, ReadOptions options, bool needsTarget) => Load(
        path,
        terminal,
        file => needsTarget ? DataFile.Read(file, options, terminal.Cancellation) : DataFile.ReadColumns(file, options, terminal.Cancellation),
        (stream, name) => needsTarget ? DataFile.Read(stream, options, name, terminal.Cancellation) : DataFile.ReadColumns(stream, options, name, terminal.Cancellation));

    /// <summary>Prints what was guessed.</summary>
    public static ReadResult Announce(Terminal terminal, ReadResult result)
    {
        foreach (string notice in result.Notices)
        {
            terminal.Note(notice);
        }

        foreach (string warning in result.Warnings)
        {
            terminal.Warn(warning);
        }

        return result;
    }

    private static ReadResult Load(string path, Terminal terminal, Func<string, ReadResult> fromFile, Func<Stream, string, ReadResult> fromStream) =>
        Announce(terminal, path == StandardInput ? fromStream(terminal.In, "standard input") : fromFile(path));
}
