namespace Slope.Cli;

/// <summary>The --columns option, and those that say what to take from its file.</summary>
internal sealed class ColumnsFlags
{
    private readonly Option<string?> file = Flags.Text("--columns", "DATA", "Use this file's columns, in place of --delta, --rows and --features.");
    private readonly Option<EffectSigns?> signs = Flags.Choice<EffectSigns>("--signs", "With --columns: planted effects get random signs (default), or the prior's own.");
    private readonly Option<string?> target = Flags.Text("--target", "COLUMN", "With --columns: the response, which is no feature. Its variance is what --explained shares out. A .bed file has its own.");
    private readonly FeatureFlags features = new();

    public Symbol File => file;

    public IEnumerable<Symbol> Others => [signs, target, .. features.Symbols];

    public string? Path(ParseResult parsed) => parsed.GetValue(file);

    public string?[] Paths(ParseResult parsed) => [.. BedFile.WithCompanions(Path(parsed)), .. features.PhenotypesFiles(parsed)];

    public EffectSigns Signs(ParseResult parsed) => parsed.GetValue(signs) ?? EffectSigns.Random;

    public GivenColumns Load(ParseResult parsed, Terminal terminal, int threads)
    {
        ReadOptions options = features.Read(parsed) with { Target = parsed.GetValue(target) };
        Dataset data = DataArgument.Load(
            parsed.GetRequiredValue(file)!,
            terminal,
            path => DataFile.ReadColumns(path, options, terminal.Cancellation),
            (stream, name) => DataFile.ReadColumns(stream, options, name, terminal.Cancellation)).Dataset;
        GivenColumns columns = terminal.WithProgress("Measuring the columns", progress => GivenColumns.Of(data, threads, progress, terminal.Cancellation));
        if (data.Response is null && options.Ignore.Count == 0 && data.Notations?[0].Variant is null)
        {
            terminal.Note("Took every column for a feature. If one is the response, name it with --target.");
        }

        if (data.ClassLabels is not null)
        {
            terminal.Note("The target is classes, but the theory and the planted signals are for least squares.");
        }

        if (columns.Features < data.Features)
        {
            terminal.Note($"Left out {Printing.Count(data.Features - columns.Features, "constant column")}.");
        }

        return columns;
    }
}
