namespace Slope.Cli;

internal sealed class PlanCommand() : SlopeCommand(
    "plan",
    "Forecast what a larger study would find, from a pilot.",
    "For each size it gives the number of discoveries, the power, and the variance that a fit would explain. With a goal, it also gives the rows needed.")
{
    private readonly DataFlags data = new(plainRows: true);
    private readonly Option<int[]?> rows = Flags.Wholes("--rows", "N,...", "The sizes of the whole study (default: 1, 2, 3 and 5 times the rows at hand).", StudyPlan.LeastRows);
    private readonly Option<double?> fdr = Flags.Number("--fdr", "Q", "The false discovery rate at which the study will select (default 0.1).");
    private readonly Option<double?> power = Flags.Number("--power", "P", "Find the rows needed to discover this share of the signals.");
    private readonly Option<int?> discoveries = Flags.Whole("--discoveries", "D", "Find the rows needed for this many discoveries.", least: 1);
    private readonly Option<double?> fitExplains = Flags.Number("--fit-explains", "R2", "Find the rows needed for a tuned fit to explain this share in new rows.");
    private readonly Option<int?> signals = Flags.Whole("--signals", "K", "The number of features that have an effect. With --explained, it gives the signal, and no response is needed.", least: 1);
    private readonly Option<double?> explained = Flags.Number("--explained", "R2", "The share of the variance that those features explain.");
    private readonly Option<string?> prior = Flags.Text("--prior", "PRIOR", $"The relative sizes of the effects (default: all equal): {PriorText.Forms}.");
    private readonly Option<string?> reference = Flags.Text("--reference", "DATA", "More rows of the same columns. It needs no response.");
    private readonly Option<string[]?> keep = Flags.Names("--keep", "Columns to adjust for. They are no part of the signal.");
    private readonly Option<Family?> family = Flags.Choice<Family>("--family", "The kind of response (default: gaussian for numbers, and binomial for text).", offered: [Family.Gaussian, Family.Binomial]);
    private readonly Option<int?> iterations = SignalLearning.IterationsFlag("The");
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Argument[] Arguments => [data.Argument];

    public override Example[] Examples =>
    [
        new("Forecast three sizes of study", "plan pilot.csv --target trait --rows 600,1200,2400"),
        new("Find the rows needed to discover 80% of the true effects", "plan pilot.csv --target trait --power 0.8"),
        new("Plan with no response, for 20 effects that explain half of the variance", "plan columns.csv --signals 20 --explained 0.5 --power 0.8"),
    ];

    protected override string[] MostUsed => ["--target", "--rows", "--power", "--fdr", "--ignore", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Size, rows),
        new(Topic.Inference, fdr),
        new(Topic.Goal, power, discoveries, fitExplains),
        new(Topic.Signal, signals, explained, prior),
        new(Topic.Columns, reference, keep),
        new(Topic.Response, family),
        .. data.Groups,
        new(Topic.Running, iterations, seed, threads),
        new(Topic.Output, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string? referencePath = parsed.GetValue(reference);
        ReportFile? page = report.Check(parsed, terminal, [.. data.Paths(parsed), .. BedFile.WithCompanions(referencePath), PriorText.FileOf(parsed.GetValue(prior))]);
        PlanGoal? goal = ReadGoal(parsed);
        PlanOptions options = ReadOptions(parsed, terminal);
        Dataset pilot = data.Load(parsed, terminal, options.Family, needsTarget: options.Signals is null).Dataset;
        options = options with { Reference = referencePath is null ? null : data.LoadAlike(parsed, terminal, referencePath, pilot, options.Keep) };
        StudyPlan plan = terminal.WithProgress("Planning", progress => SlopePlanning.Plan(pilot, options, progress, terminal.Cancellation));
        int[] sizes = parsed.GetValue(rows) is [_, ..] given ? given : plan.UsualSizes;
        var output = new PlanOutput(plan, sizes, goal);
        if (plan.Learned is { } signal)
        {
            FitNotices.OfResponse(terminal, pilot, options.Form, signal.PositiveClass is null ? Family.Gaussian : Family.Binomial);
        }

        terminal.Warn(output.Warnings);
        page?.Write(plan, sizes, goal);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(output.WriteJson);
        }
        else
        {
            output.WriteSummary(terminal.Out, options);
        }
    }

    private PlanGoal? ReadGoal(ParseResult parsed) => (parsed.GetValue(power), parsed.GetValue(discoveries), parsed.GetValue(fitExplains)) switch
    {
        (null, null, null) => null,
        ({ } share, null, null) => PlanGoal.Power(share),
        (null, { } count, null) => PlanGoal.Discoveries(count),
        (null, null, { } share) => PlanGoal.Explained(share),
        _ => throw new UsageException("Give at most one goal: --power, --discoveries or --fit-explains."),
    };

    private PlanOptions ReadOptions(ParseResult parsed, Terminal terminal)
    {
        if (Flags.Given(parsed, signals, explained, prior).Any() && Flags.Given(parsed, signals, explained).Count() < 2)
        {
            throw new UsageException("A signal that is given needs both --signals and --explained. Without them and --prior, it is learned from the response.");
        }

        if (parsed.GetValue(signals) is not null && Flags.Given(parsed, iterations).Any())
        {
            throw new UsageException("--iterations is for learning the signal, and --signals gives it.");
        }

        var defaults = new PlanOptions();
        return defaults with
        {
            Fdr = parsed.GetValue(fdr) ?? defaults.Fdr,
            Signals = parsed.GetValue(signals),
            Explained = parsed.GetValue(explained),
            Prior = parsed.GetValue(prior) is { } text ? PriorText.Parse(text, terminal) : null,
            Keep = parsed.GetValue(keep) ?? [],
            Family = parsed.GetValue(family),
            Iterations = parsed.GetValue(iterations),
            Seed = parsed.GetValue(seed) ?? defaults.Seed,
            Threads = parsed.GetValue(threads) ?? defaults.Threads,
        };
    }
}
