namespace Slope.Cli;

internal sealed class SignalCommand() : SlopeCommand(
    "signal",
    "How many features matter, and how much do they explain? Learns the signal from the response, with each feature's probability.",
    "slope signal samples/data/markers.csv --target trait")
{
    private readonly DataFlags data = new();
    private readonly Option<string[]?> keep = Flags.Names("--keep", "Columns to adjust for. They are no part of the signal.");
    private readonly Option<Family?> family = Flags.Choice<Family>("--family", "The kind of response (default: gaussian for numbers, binomial for text, and cox with --event).", offered: [Family.Gaussian, Family.Binomial, Family.Poisson, Family.NegativeBinomial, Family.Cox]);
    private readonly Option<string?> positive = Flags.Text("--positive", "CLASS", "For binomial: the class whose log-odds the effects speak of (default: the last in sorted order).");
    private readonly Option<int?> iterations = SignalLearning.IterationsFlag("The");
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<bool> all = Flags.Switch("--all", "List every feature, not only the likeliest.");
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    protected override IEnumerable<Symbol> Symbols => [.. data.Symbols, .. data.StatisticsSymbols, keep, family, positive, iterations, seed, threads, all, report.Symbol, json];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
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
        };
        Dataset dataset = data.Load(parsed, terminal, options.Family, options.Threads).Dataset;
        SignalResult signal = terminal.WithProgress(SignalLearning.Title, progress => SlopeSignal.Learn(dataset, options, progress, terminal.Cancellation));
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
