namespace Slope.Cli;

internal sealed class SignalCommand() : SlopeCommand(
    "signal",
    "Estimate how many features matter, and how much they explain.",
    "It also gives the probability that each feature has an effect, from a Bayesian model that it samples by Markov chains.")
{
    private readonly DataFlags data = new();
    private readonly Option<string[]?> keep = Flags.Names("--keep", "Columns to adjust for. They are no part of the signal.");
    private readonly Option<Family?> family = Flags.Choice<Family>("--family", "The kind of response (default: gaussian for numbers, binomial for text, and cox with --event).", offered: [Family.Gaussian, Family.Binomial, Family.Poisson, Family.NegativeBinomial, Family.Cox]);
    private readonly Option<string?> positive = Flags.Text("--positive", "CLASS", "For binomial: the class whose log-odds the effects speak of (default: the last in sorted order).");
    private readonly Option<int?> iterations = SignalLearning.IterationsFlag("The");
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<string?> state = Flags.Text("--state", "DIR", "Save the draws of the four chains here, and reuse those that are saved.");
    private readonly Option<Shard?> shard = ShardFlag.Create("--state");
    private readonly Option<bool> all = Flags.Switch("--all", "List every feature, not only the likeliest.");
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Argument[] Arguments => [data.Argument];

    public override Example[] Examples =>
    [
        new("Estimate the signal in a response", "signal markers.csv --target trait"),
        new("Adjust for two columns, and draw the result", "signal markers.csv --target trait --keep age,sex --report signal.html"),
    ];

    protected override string[] MostUsed => ["--target", "--keep", "--ignore", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. data.Groups,
        data.Statistics,
        new(Topic.Columns, keep),
        new(Topic.Response, family, positive),
        new(Topic.Running, iterations, seed, threads, state, shard),
        new(Topic.Output, all, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        ShardFlag.Check(parsed, terminal, shard, state, [report.Symbol]);
        ReportFile? page = report.Check(parsed, terminal, data.Paths(parsed));
        var defaults = new SignalOptions();
        SignalOptions options = defaults with
        {
            Keep = parsed.GetValue(keep) ?? [],
            Family = parsed.GetValue(family),
            PositiveClass = parsed.GetValue(positive),
            Iterations = parsed.GetValue(iterations),
            Seed = parsed.GetValue(seed) ?? defaults.Seed,
            Threads = parsed.GetValue(threads) ?? defaults.Threads,
            Folder = parsed.GetValue(state),
        };
        Dataset dataset = data.Load(parsed, terminal, options.Family, options.Threads).Dataset;
        if (parsed.GetValue(shard) is { } part)
        {
            ShardResult done = terminal.WithProgress(SignalLearning.Title, progress => SlopeSignal.LearnShard(dataset, part, options, progress, terminal.Cancellation));
            ShardFlag.Write(terminal, part, done, "chain", parsed.GetValue(json));
            return;
        }

        SignalResult signal = terminal.WithProgress(SignalLearning.Title, progress => SlopeSignal.Learn(dataset, options, progress, terminal.Cancellation));
        if (signal.ReusedCheckpoints > 0)
        {
            terminal.Note($"Reused {Printing.Count(signal.ReusedCheckpoints, "checkpoint")} of the chains from '{options.Folder}'.");
        }

        FitNotices.OfResponse(terminal, dataset, options.Form, signal.Family);
        SignalLearning.Warn(terminal, signal);
        page?.Write(signal);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => SignalOutput.WriteJson(writer, signal), dataset);
        }
        else
        {
            SignalOutput.WriteSummary(terminal.Out, signal, parsed.GetValue(all));
        }
    }
}
