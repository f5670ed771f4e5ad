namespace Slope.Cli;

/// <summary>The --columns option, and those that say what to take from its file.</summary>
internal sealed class ColumnsFlags
{
    private readonly Option<string?> file = Flags.Text("--columns", "DATA", "Use the columns of this data file, in place of random ones of the size that --rows, --features or --delta give.");
    private readonly Option<EffectSigns?> signs = Flags.Choice<EffectSigns>("--signs", "With --columns: planted effects get random signs (default), or the prior's own.");
    private readonly Option<string?> target = Flags.Text("--target", "COLUMN", "With --columns: the column of the response. The signal is learned from it, unless you give one, as with --signals and --explained. A .bed file needs none.");
    private readonly Option<string[]?> keep = Flags.Names("--keep", "With --columns: columns that the fit will leave unpenalized. They are no part of the signal.");
    private readonly Option<int?> iterations = SignalLearning.IterationsFlag("With --columns and no given signal: the");
    private readonly FeatureFlags features = new();

    public Option File => file;

    /// <summary>The options that mean nothing without the file.</summary>
    public IEnumerable<OptionGroup> Others =>
    [
        new(Topic.Signal, signs),
        new(Topic.Columns, target, keep),
        new(Topic.Running, iterations),
        .. features.Groups,
    ];

    public string? Path(ParseResult parsed) => parsed.GetValue(file);

    public string?[] Paths(ParseResult parsed) => [.. BedFile.WithCompanions(Path(parsed)), .. features.PhenotypesFiles(parsed)];

    public EffectSigns Signs(ParseResult parsed) => parsed.GetValue(signs) ?? EffectSigns.Random;

    /// <summary>The setting of the signal in the file's own response.</summary>
    public TheorySetting Learn(ParseResult parsed, Terminal terminal, TheoryUnits units, int seed, int threads)
    {
        if (Flags.Given(parsed, signs).Any())
        {
            throw new UsageException("--signs is for a signal that is given. One that is learned has its own signs.");
        }

        Dataset data = Read(parsed, terminal);
        if (data.Response is null)
        {
            throw new UsageException("Name the response with --target, to learn the signal from it. Or give the signal, as with --signals and --explained.");
        }

        var options = new SignalOptions { Keep = parsed.GetValue(keep) ?? [], Iterations = parsed.GetValue(iterations), Seed = seed, Threads = threads };
        TheorySetting setting = terminal.WithProgress(SignalLearning.Title, progress => TheorySetting.Learn(data, options, units, progress, terminal.Cancellation));
        NoteConstants(terminal, setting.Columns!);
        SignalLearning.Warn(terminal, setting.Learned!);
        return setting;
    }

    /// <summary>The columns, for a signal that is given.</summary>
    public GivenColumns Load(ParseResult parsed, Terminal terminal, int threads)
    {
        if (Flags.Given(parsed, iterations).Any())
        {
            throw new UsageException("--iterations is for learning the signal, and here it is given.");
        }

        Dataset data = Read(parsed, terminal);
        GivenColumns columns = terminal.WithProgress("Measuring the columns", progress => GivenColumns.Keeping(data, parsed.GetValue(keep) ?? [], threads, progress, terminal.Cancellation));
        if (data.Response is null && features.Read(parsed).Ignore.Count == 0 && data.Notations?[0].Variant is null)
        {
            terminal.Note("Took every column for a feature. If one is the response, name it with --target.");
        }

        if (data.ClassLabels is not null)
        {
            terminal.Note("The target is classes, but the theory and the planted signals are for least squares.");
        }

        NoteConstants(terminal, columns);
        return columns;
    }

    private static void NoteConstants(Terminal terminal, GivenColumns columns)
    {
        if (columns.Constants > 0)
        {
            terminal.Note($"Left out {Printing.Count(columns.Constants, "constant column")}.");
        }
    }

    private Dataset Read(ParseResult parsed, Terminal terminal) =>
        DataArgument.Load(parsed.GetRequiredValue(file)!, terminal, features.Read(parsed) with { Target = parsed.GetValue(target) }, needsTarget: false).Dataset;
}
