namespace Slope.Cli;

internal sealed class SelectCommand() : SlopeCommand(
    "select",
    "List the features that matter, at a false discovery rate.",
    "Correlated features are hard to tell apart, so each discovery is a cluster of them. Its credible set is the fewest features that probably hold the one with the effect.")
{
    private readonly DataFlags data = new(plainRows: true);
    private readonly Option<double?> fdr = Flags.Number("--fdr", "Q", "The false discovery rate (default 0.1).");
    private readonly Option<double?> cluster = Flags.Number("--cluster", "R", "Join columns while their mean |correlation| is at least this (default 0.5). 1 joins only copies.");
    private readonly Option<string?> groups = Flags.Text("--groups", "FILE", "A table of features and their clusters, in place of --cluster. A feature that is left out stands alone.");
    private readonly Option<string[]?> keep = Flags.Names("--keep", "Columns to adjust for. They are not tested.");
    private readonly Option<Family?> family = Flags.Choice<Family>("--family", "The kind of response (default: gaussian for numbers, binomial for text, and cox with --event). The dispersion of counts is always estimated.", offered: [Family.Gaussian, Family.Binomial, Family.Poisson, Family.NegativeBinomial, Family.Cox]);
    private readonly Option<string?> positive = Flags.Text("--positive", "CLASS", "For binomial: the class whose log-odds the effects speak of (default: the last in sorted order).");
    private readonly Option<bool> check = Flags.Switch("--check", "Also measure the FDR and the power on signals planted in these columns.");
    private readonly Option<int?> runs = Flags.Whole("--runs", "N", "For --check: the number of runs (default 40).", least: 2);
    private readonly Option<int?> seed = Flags.Whole("--seed", "N", "Seed of the check (default 1). The discoveries do not depend on it.");
    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<bool> all = Flags.Switch("--all", "List the whole credible set and the whole cluster of each discovery.");
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Argument[] Arguments => [data.Argument];

    public override Example[] Examples =>
    [
        new("List discoveries, of which at most 10% are expected to be false", "select markers.csv --target trait"),
        new("Be stricter, and adjust for two columns", "select markers.csv --target trait --fdr 0.05 --keep age,sex"),
        new("Check the rate by simulation on your own columns", "select markers.csv --target trait --check"),
        new("Select from summary statistics and a reference panel", "select study.glm.linear --ld panel.bed"),
    ];

    protected override string[] MostUsed => ["--target", "--fdr", "--keep", "--ignore", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. data.Groups,
        data.Statistics,
        new(Topic.Inference, fdr),
        new(Topic.Selection, cluster, groups),
        new(Topic.Columns, keep),
        new(Topic.Response, family, positive),
        new(Topic.Simulation, check, runs),
        new(Topic.Running, seed, threads),
        new(Topic.Output, all, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        ReportFile? page = report.Check(parsed, terminal, [.. data.Paths(parsed), parsed.GetValue(groups)]);
        SelectOptions options = ReadOptions(parsed);
        Dataset dataset = data.Load(parsed, terminal, options.Family, options.Threads).Dataset;
        SelectionResult result = terminal.WithProgress("Selecting", progress => SlopeSelection.Select(dataset, options, progress, terminal.Cancellation));
        FitNotices.OfResponse(terminal, dataset, options.Form, result.Family);
        terminal.Warn(result.Warnings);
        page?.Write(result);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => SelectionOutput.WriteJson(writer, result), dataset);
        }
        else
        {
            SelectionOutput.WriteSummary(terminal.Out, result, parsed.GetValue(all));
        }
    }

    private SelectOptions ReadOptions(ParseResult parsed)
    {
        if (Flags.Given(parsed, cluster, groups).Count() == 2)
        {
            throw new UsageException("--groups gives the clusters outright, so leave out --cluster.");
        }

        if (!parsed.GetValue(check) && parsed.GetValue(runs) is not null)
        {
            throw new UsageException("--runs is the number of runs for --check, which is not given.");
        }

        var defaults = new SelectOptions();
        return defaults with
        {
            Fdr = parsed.GetValue(fdr) ?? defaults.Fdr,
            ClusterCorrelation = parsed.GetValue(cluster) ?? defaults.ClusterCorrelation,
            Groups = parsed.GetValue(groups) is { } file ? DataFile.ReadGroups(file) : null,
            Keep = parsed.GetValue(keep) ?? [],
            Family = parsed.GetValue(family),
            PositiveClass = parsed.GetValue(positive),
            Check = parsed.GetValue(check),
            CheckRuns = parsed.GetValue(runs) ?? defaults.CheckRuns,
            Seed = parsed.GetValue(seed) ?? defaults.Seed,
            Threads = parsed.GetValue(threads) ?? defaults.Threads,
        };
    }
}
