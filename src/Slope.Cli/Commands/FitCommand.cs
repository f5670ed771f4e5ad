namespace Slope.Cli;

internal sealed class FitCommand : SlopeCommand
{
    private readonly DataFlags data = new();
    private readonly PenaltyFlags penalty = new("Any of --lambda, --ratio and --top that is left out is tuned, and a list of values is a grid to tune over.");
    private readonly ModelFlags form = new();
    private readonly TuningFlags tuning;
    private readonly Option<bool> assess = Flags.Switch("--assess", "Also score the whole tuning on rows that it never saw (nested cross-validation).");
    private readonly Option<double?> fdr = Flags.Number("--fdr", "Q", "Select features at this false discovery rate, in place of tuning.");
    private readonly Option<double?> sigma = Flags.Number("--sigma", "S", "For --fdr: the noise's standard deviation (default: estimated).");
    private readonly Option<bool> inference = Flags.Switch("--inference", "Also estimate how many of the selected features are false, and give each feature an interval, a p-value and any odds, rate or hazard ratio.");
    private readonly Option<double?> confidence = Flags.Number("--confidence", "C", "For --inference: the level of the intervals (default 0.95).");
    private readonly Option<int?> iterations = SignalLearning.IterationsFlag("For --inference and --fdr: the");
    private readonly Option<string?> modelFile = Flags.Text("--out", "MODEL.json", "Save the model, for 'slope predict'.");
    private readonly Option<string?> state = Flags.Text("--state", "DIR", "Save each finished path of the tuning here, and reuse those that are saved, so that a killed run resumes.");
    private readonly Option<Shard?> shard = ShardFlag.Create("--state");
    private readonly Option<bool> all = Flags.Switch("--all", "List every selected feature, not only the 20 largest.");
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public FitCommand()
        : base(
            "fit",
            "Fit a sparse model, and tune it by cross-validation.",
            "It prints the selected features, and the score on held-out rows beside that of the lasso. Most data need only --target.") =>
        tuning = new TuningFlags(data.FoldColumn);

    public override Argument[] Arguments => [data.Argument];

    public override Example[] Examples =>
    [
        new("Predict a number, with a tuned penalty", "fit houses.csv --target price"),
        new("Predict one of two classes", "fit patients.csv --target diagnosis --positive malignant"),
        new("Model survival times, some of them censored", "fit trial.csv --target days --event died"),
        new("Estimate how many of the selected features are false", "fit houses.csv --target price --inference"),
        new("Save the model, for 'slope predict' and 'slope export'", "fit houses.csv --target price --out model.json"),
        new("Blend several fits, if only prediction matters", "fit houses.csv --target price --rule blend --out model.json"),
        new("Build a polygenic score from PLINK genotypes", "fit cohort.bed --phenotypes traits.txt --target height --covariates age,sex,PC1-PC10 --out score.json"),
        new("Build one from summary statistics and a reference panel", "fit study.glm.linear --ld panel.bed --out score.json"),
    ];

    protected override string[] MostUsed => ["--target", "--ignore", "--family", "--rule", "--inference", "--out", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. data.Groups,
        data.Statistics,
        new(Topic.Statistics, data.Validation),
        .. penalty.Groups,
        .. tuning.Groups,
        new(Topic.Tuning, assess),
        new(Topic.Inference, inference, confidence, fdr, sigma, iterations),
        .. form.Groups,
        new(Topic.Running, state, shard),
        new(Topic.Output, modelFile, all, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        PenaltyGrid grid = penalty.Read(parsed);
        CheckCombination(parsed, grid, terminal);
        string?[] inputs = [.. data.Paths(parsed), .. form.Paths(parsed), penalty.SequenceFile(parsed)];
        OutputPaths.Check(inputs, parsed.GetValue(modelFile));
        ReportFile? page = report.Check(parsed, terminal, inputs, parsed.GetValue(modelFile));
        TuneOptions options = tuning.Read(parsed, form.Read(parsed), grid) with { Folder = parsed.GetValue(state) };
        ReadResult input = data.Load(parsed, terminal, options.Family, options.Threads);
        ReadResult? cohort = data.LoadValidation(parsed, terminal, input.Dataset);
        options = options with { FoldLabels = (cohort ?? input).Folds, Validation = cohort?.Dataset };
        if (parsed.GetValue(shard) is { } part)
        {
            ShardResult done = terminal.WithProgress("Tuning", progress => SlopeRegression.TuneShard(input.Dataset, part, options, progress, terminal.Cancellation));
            ShardFlag.Write(terminal, part, done, "path", parsed.GetValue(json));
            return;
        }

        double? level = parsed.GetValue(inference) ? IntervalLevel(parsed, input.Dataset, options) : null;
        IReadOnlyList<string> warned = FitNotices.BeforeFitting(terminal, input.Dataset, options);
        FitOutcome outcome = Fit(parsed, terminal, input.Dataset, grid, options);
        outcome = WithEstimates(parsed, terminal, outcome, input.Dataset, options, level);
        FitNotices.OfData(terminal, input.Dataset, options, outcome.Model);
        FitNotices.OfOutcome(terminal, outcome, options, warned);
        if (parsed.GetValue(modelFile) is { } path)
        {
            outcome.Model.Save(path);
        }

        page?.Write(input.Dataset, outcome);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => FitJson.Write(writer, outcome), input.Dataset);
        }
        else
        {
            FitSummary.Write(terminal.Out, outcome, parsed.GetValue(all));
        }
    }

    /// <summary>Checks before the fit that --inference applies. Statistics with another study's panel have no intervals, and so no level.</summary>
    private double? IntervalLevel(ParseResult parsed, Dataset dataset, FitOptions options)
    {
        if (dataset.Statistics is { HasOwnRows: false } && parsed.GetValue(confidence) is null)
        {
            return null;
        }

        double level = parsed.GetValue(confidence) ?? SlopeInference.DefaultConfidence;
        SlopeInference.CheckForm(dataset, options, level);
        return level;
    }

    private FitOutcome WithEstimates(ParseResult parsed, Terminal terminal, FitOutcome outcome, Dataset dataset, TuneOptions options, double? level)
    {
        var run = new SignalOptions { Iterations = parsed.GetValue(iterations), Seed = options.Seed, Threads = options.Threads };
        SignalResult? signal = parsed.GetValue(inference) || outcome.Fdr is not null ? SignalLearning.Beside(terminal, outcome.Model, dataset, run) : null;
        return outcome with
        {
            Infers = parsed.GetValue(inference),
            Signal = signal,
            Inference = level is null ? null : SlopeInference.Estimate(outcome.Model, dataset, signal, level.Value, options.Threads, terminal.Cancellation),
            Correlation = outcome.Fdr is null ? null : SlopeInference.MeasureCorrelation(dataset, options, terminal.Cancellation),
        };
    }

    private void CheckCombination(ParseResult parsed, PenaltyGrid grid, Terminal terminal)
    {
        bool atRate = parsed.GetValue(fdr) is not null;
        if (atRate && Flags.Given(parsed, penalty.Groups).FirstOrDefault() is { } clash)
        {
            throw new UsageException($"--fdr sets the whole penalty, so leave out {clash}.");
        }

        if (!atRate && parsed.GetValue(sigma) is not null)
        {
            throw new UsageException("--sigma is the noise level for --fdr, which is not given.");
        }

        if (!parsed.GetValue(inference) && parsed.GetValue(confidence) is not null)
        {
            throw new UsageException("--confidence is the level for --inference, which is not given.");
        }

        if (!parsed.GetValue(inference) && !atRate && parsed.GetValue(iterations) is not null)
        {
            throw new UsageException("--iterations is for the signal that --inference or --fdr learns, and neither is given. The solver's limit is --max-iterations.");
        }

        if (parsed.GetValue(inference) && grid.OnlyRidge != 0)
        {
            throw new UsageException("--inference covers the sorted-L1 penalty only, so leave out --ridge.");
        }

        if (tuning.Blends(parsed) && (atRate || grid.OnlyPenalty is not null))
        {
            throw new UsageException("--rule blend averages several tuned fits, but the penalty is fully given.");
        }

        if (parsed.GetValue(data.Validation) is not null && (atRate || grid.OnlyPenalty is not null))
        {
            throw new UsageException("--validation is a cohort to tune on, but the penalty is fully given, so nothing is tuned.");
        }

        if (atRate && parsed.GetValue(assess))
        {
            throw new UsageException("--assess scores tuning, and --fdr tunes nothing. Give one of them.");
        }

        if (parsed.GetValue(state) is not null && (atRate || grid.OnlyPenalty is not null))
        {
            throw new UsageException("--state saves parts of the tuning, but the penalty is fully given, so nothing is tuned.");
        }

        ShardFlag.Check(parsed, terminal, shard, state, [modelFile, report.Symbol]);
        if ((atRate || grid.OnlyPenalty is not null) && !parsed.GetValue(assess) && tuning.Given(parsed).ToArray() is [_, ..] unused)
        {
            terminal.Note($"The penalty is fully given, so there is no cross-validation for {string.Join(" or ", unused)} to set.");
        }
    }

    private FitOutcome Fit(ParseResult parsed, Terminal terminal, Dataset dataset, PenaltyGrid grid, TuneOptions options)
    {
        if (parsed.GetValue(fdr) is { } rate)
        {
            FdrResult selection = SlopeRegression.SelectAtFdr(dataset, rate, parsed.GetValue(sigma), options, terminal.Cancellation);
            return new FitOutcome(selection.Model) { Fdr = selection };
        }

        TuneResult? tuned = grid.OnlyPenalty is null
            ? terminal.WithProgress("Tuning", progress => SlopeRegression.Tune(dataset, options, progress, terminal.Cancellation))
            : null;
        if (tuned is { ReusedPaths: > 0 })
        {
            terminal.Note($"Reused {Printing.Count(tuned.ReusedPaths, "path")} from '{options.Folder}'.");
        }

        return new FitOutcome(tuned?.Model ?? SlopeRegression.Fit(dataset, grid.OnlyPenalty!, options, terminal.Cancellation))
        {
            Tuning = tuned,
            Assessment = parsed.GetValue(assess)
                ? terminal.WithProgress("Assessing", progress => SlopeRegression.Assess(dataset, options, progress, terminal.Cancellation))
                : null,
        };
    }
}
