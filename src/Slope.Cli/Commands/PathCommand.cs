namespace Slope.Cli;

internal sealed class PathCommand() : SlopeCommand(
    "path",
    "Show how features enter the model as the penalty falls.",
    "It fits one shape of penalty along a grid of lambda, and tunes nothing.")
{
    private const double DefaultRatio = 0.5;

    /// <summary>The default top, as a share of the smaller of the numbers of rows and features.</summary>
    private const double DefaultTopShare = 0.1;

    private readonly DataFlags data = new();
    private readonly PenaltyFlags penalty = new("A list of values replaces the default grid.");
    private readonly ModelFlags form = new();
    private readonly Option<int?> steps = Flags.Whole("--steps", "N", "The number of values of lambda (default: 50, or fewer once 99.9% of the deviance is explained).", least: 1);
    private readonly Option<double?> minRatio = Flags.Number("--min-ratio", "R", "The last lambda divided by the first (default: 0.01 with more features than rows, else 0.0001).");
    private readonly Option<int?> seed = Flags.Whole("--seed", "N", "For --inference: the seed of its chains (default 1). The path itself makes no random choice.");
    private readonly Option<bool> inference = Flags.Switch("--inference", "At each lambda, also estimate the share of the selected features that are false (FDP), and the share of the true effects that are found (TPP).");
    private readonly Option<int?> iterations = SignalLearning.IterationsFlag("For --inference: the");
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Argument[] Arguments => [data.Argument];

    public override Example[] Examples =>
    [
        new("Follow the lasso", "path houses.csv --target price --penalty lasso"),
        new("Follow two levels, and draw the coefficients", "path houses.csv --target price --ratio 0.5 --top 3 --report path.html"),
        new("Estimate how much is false at each of ten steps", "path houses.csv --target price --steps 10 --inference"),
    ];

    protected override string[] MostUsed => ["--target", "--ignore", "--family", "--ratio", "--top", "--steps", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. data.Groups,
        data.Statistics,
        .. penalty.Groups,
        new(Topic.Path, steps, minRatio),
        .. form.Groups,
        new(Topic.Inference, inference, iterations),
        new(Topic.Running, seed),
        new(Topic.Output, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        PenaltyGrid grid = penalty.Read(parsed);
        if (grid.Ratios.Length > 1 || grid.Splits.Length > 1)
        {
            throw new UsageException("A path has one shape, so give one --ratio and one --top or --split. 'slope fit' tunes over lists.");
        }

        double ridge = grid.OnlyRidge ?? throw new UsageException("A path has one ridge, so give --ridge one number. 'slope fit' tunes over lists and 'auto'.");
        if (grid.Lambdas.Length > 1 && Flags.Given(parsed, steps, minRatio).FirstOrDefault() is { } clash)
        {
            throw new UsageException($"--lambda lists the strengths, so leave out {clash}.");
        }

        if (!parsed.GetValue(inference) && parsed.GetValue(iterations) is not null)
        {
            throw new UsageException("--iterations is for the signal that --inference learns, which is not given. The solver's limit is --max-iterations.");
        }

        ReportFile? page = report.Check(parsed, terminal, [.. data.Paths(parsed), .. form.Paths(parsed), penalty.SequenceFile(parsed)]);
        PathOptions options = ReadOptions(parsed, grid, terminal);
        Dataset dataset = data.Load(parsed, terminal, options.Family, options.Threads).Dataset;
        options = options with { StopEarly = options.StopEarly || dataset.ClassLabels is not null };
        Penalty shape = (grid.OnlyShape ?? DefaultShape(grid, dataset, terminal)).WithRidge(ridge);
        if (parsed.GetValue(inference))
        {
            SlopeSignal.CheckFamily(dataset, options);
        }

        FitNotices.BeforeFitting(terminal, dataset, options);
        SlopePath path = terminal.WithProgress("Fitting", progress => SlopeRegression.Path(dataset, shape, options, progress, terminal.Cancellation));
        FitNotices.OfData(terminal, dataset, options, path.Models[0]);
        FitNotices.OfConvergence(terminal, path.Models, options);
        if (path.Models.Count < (options.Lambdas.Count > 0 ? options.Lambdas.Distinct().Count() : options.Steps))
        {
            string cause = options.Relax ? "the relaxed fits are saturated" : "it explains 99.9% of the deviance";
            terminal.Note($"The path ends after {Printing.Count(path.Models.Count, "step")}: {cause}.");
        }

        var run = new SignalOptions { Iterations = parsed.GetValue(iterations), Threads = options.Threads };
        SignalResult? signal = parsed.GetValue(inference) ? SignalLearning.Beside(terminal, path.Models[0], dataset, run with { Seed = parsed.GetValue(seed) ?? run.Seed }) : null;
        page?.Write(path, signal);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => FitJson.Write(writer, path, signal), dataset);
        }
        else
        {
            FitSummary.Write(terminal.Out, path, signal);
        }
    }

    /// <summary>A number of steps that was asked for is kept, except by classes, whose separation ends a path.</summary>
    private PathOptions ReadOptions(ParseResult parsed, PenaltyGrid grid, Terminal terminal)
    {
        bool isSpaced = Flags.Given(parsed, steps, minRatio).Any();
        if (grid.Lambdas.Length == 1 && isSpaced)
        {
            terminal.Note("A path starts at the smallest strength that selects nothing, so a single --lambda plays no part.");
        }

        var defaults = new PathOptions(form.Read(parsed));
        return defaults with
        {
            Steps = parsed.GetValue(steps) ?? defaults.Steps,
            MinRatio = parsed.GetValue(minRatio),
            Lambdas = isSpaced ? [] : grid.Lambdas,
            StopEarly = !isSpaced || defaults.Family is Family.Binomial or Family.Multinomial,
        };
    }

    private static Penalty DefaultShape(PenaltyGrid grid, Dataset dataset, Terminal terminal)
    {
        double ratio = grid.Ratios.FirstOrDefault(DefaultRatio);
        Split split = grid.Splits.FirstOrDefault() ?? Split.Top(Math.Max(1, (int)Math.Round(DefaultTopShare * Math.Min(dataset.Statistics?.SampleSize ?? dataset.Rows, dataset.Features))));
        terminal.Note($"The shape is ratio {Printing.Number(ratio)}, {split} (--ratio, --top). 'slope fit' tunes them.");
        return Penalty.TwoLevel(1, ratio, split);
    }
}
