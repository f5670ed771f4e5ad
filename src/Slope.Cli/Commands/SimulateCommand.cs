namespace Slope.Cli;

internal sealed class SimulateCommand() : SlopeCommand(
    "simulate",
    "Measure the error rates of a penalty on simulated problems.",
    $"It shows them beside the theory's prediction. {Glossary.Rates}")
{
    private readonly SettingFlags settings = new();
    private readonly TheoryPenaltyFlags penalty = new();
    private readonly Option<int?> runs = Flags.Whole("--runs", "R", "The number of independent problems (default 20).", least: 1);
    private readonly Option<EntryDistribution?> entries = Flags.Choice<EntryDistribution>("--entries", "The entries of X: Gaussian (default), or t with 3 degrees of freedom.");
    private readonly Option<double?> rho = Flags.Number("--rho", "RHO", "Columns i and j have the correlation RHO^|i - j| (default 0).");
    private readonly Option<double?> threshold = Flags.Number("--threshold", "XI", "Also give the TPP and FDP of the estimates above XI in size.");
    private readonly Option<string?> folder = Flags.Text("--out", "DIR", "Save each finished run here, and reuse those that are saved, so that a killed study resumes.");
    private readonly Option<Shard?> shard = ShardFlag.Create();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Example[] Examples =>
    [
        new("Check the theory at 300 rows and 1000 features", "simulate --rows 300 --features 1000 --epsilon 0.2 --sigma 1 --prior constant:5 --lambda 3 --ratio 0.5 --split 0.1"),
        new("Plant 20 effects in your own columns, and see what the lasso finds", "simulate --columns markers.csv --target trait --signals 20 --explained 0.5 --penalty lasso --alpha 2"),
    ];

    protected override string[] MostUsed => ["--columns", "--rows", "--features", "--lambda", "--ratio", "--split", "--runs", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. settings.Groups,
        .. penalty.Groups,
        new(Topic.Simulation, runs, entries, rho, threshold),
        new(Topic.Running, threads, folder, shard),
        new(Topic.Output, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        if (!settings.HasSize(parsed))
        {
            throw new UsageException("Give --rows and --features, the size of the problems, or your own --columns.");
        }

        SimulationOptions options = ReadOptions(parsed);
        ReportFile? page = report.Check(parsed, terminal, [.. settings.Paths(parsed), penalty.SequenceFile(parsed)]);
        TheorySetting setting = settings.Read(parsed, terminal, options.Threads);
        Penalty chosen = penalty.Predict(parsed, setting).Penalty;
        if (parsed.GetValue(shard) is { } part)
        {
            ShardResult done = terminal.WithProgress("Simulating", progress => SlopeSimulation.RunShard(setting, chosen, part, options, progress, terminal.Cancellation));
            ShardFlag.Write(terminal, part, done, "run", parsed.GetValue(json));
            return;
        }

        SimulationResult result = terminal.WithProgress("Simulating", progress => SlopeSimulation.Run(setting, chosen, options, progress, terminal.Cancellation));
        Notify(terminal, result, options);
        page?.Write(setting, result, options.Threads);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => SimulationOutput.WriteJson(writer, result, options), setting.Learned);
            return;
        }

        terminal.Out.WriteLine($"Setting: {settings.Describe(parsed, setting)}");
        SimulationOutput.WriteSummary(terminal.Out, result, options, setting.Columns is not null);
    }

    private static void Notify(Terminal terminal, SimulationResult result, SimulationOptions options)
    {
        if (result.ReusedRuns > 0)
        {
            terminal.Note($"Reused {result.ReusedRuns} of {Printing.Count(options.Runs, "run")} from '{options.Folder}'.");
        }

        foreach (string sentence in result.BrokenAssumptions)
        {
            terminal.Warn(sentence);
        }

        if (result.UnconvergedRuns > 0)
        {
            terminal.Warn($"{TheorySummary.Unconverged(result)} Raise the strength.");
        }
    }

    private SimulationOptions ReadOptions(ParseResult parsed)
    {
        if (parsed.GetValue(shard) is not null && parsed.GetValue(folder) is null)
        {
            throw new UsageException("--shard needs --out, a folder that all of the shards share.");
        }

        if (parsed.GetValue(shard) is not null && parsed.GetValue(report.Symbol) is not null)
        {
            throw new UsageException("A shard has no result to report. Give --report to the run without --shard, which merges them.");
        }

        var defaults = new SimulationOptions();
        return new SimulationOptions
        {
            Runs = parsed.GetValue(runs) ?? defaults.Runs,
            Seed = settings.Seed(parsed),
            Design = new RandomDesign { Entries = parsed.GetValue(entries) ?? EntryDistribution.Gaussian, Rho = parsed.GetValue(rho) ?? 0 },
            Threshold = parsed.GetValue(threshold) ?? 0,
            Folder = parsed.GetValue(folder),
            Threads = parsed.GetValue(threads) ?? 0,
        };
    }
}
