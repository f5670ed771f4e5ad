namespace Slope.Cli;

internal sealed class TradeoffCommand() : SlopeCommand(
    "tradeoff",
    "Show the fewest false finds possible at each power.",
    $"It gives the least FDP at each TPP for the lasso, for two levels and for any SLOPE penalty. That is the least over all sizes of effects, unless a signal is given or learned. {Glossary.Rates}")
{
    private const int DefaultPoints = 10;
    private const int MostPoints = 100_000;

    private readonly SettingFlags settings = new();
    private readonly Option<double[]?> tpp = Flags.Numbers("--tpp", "U,...", "The TPPs to compute.");
    private readonly Option<int?> points = Flags.Whole("--points", "N", $"Compute N evenly spaced TPPs, from 1/N to 1 (default {DefaultPoints}).", least: 1);
    private readonly Option<double?> fdp = Flags.Number("--fdp", "Q", "Over all priors: also say which penalties reach each TPP with this FDP.");
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Example[] Examples =>
    [
        new("Compare the penalties when 20% of the features have an effect", "tradeoff --epsilon 0.2 --delta 0.3 --tpp 0.3,0.6,0.9"),
        new("Compare them on your data, and draw the curves", "tradeoff --columns markers.csv --target trait --report tradeoff.html"),
    ];

    protected override string[] MostUsed => ["--columns", "--target", "--epsilon", "--delta", "--tpp", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. settings.Groups,
        new(Topic.Goal, tpp, points, fdp),
        new(Topic.Running, threads),
        new(Topic.Output, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        double[] tpps = Tpps(parsed);
        int workers = parsed.GetValue(threads) ?? 0;
        ReportFile? page = report.Check(parsed, terminal, settings.Paths(parsed));
        if (settings.HasPrior(parsed) && parsed.GetValue(fdp) is not null)
        {
            throw new UsageException("--fdp asks what some prior allows, so it does not go with --prior. For one prior, use 'slope design --fdp'.");
        }

        TheorySetting? setting = settings.HasPrior(parsed) ? settings.Read(parsed, terminal, workers) : null;
        TradeoffCurves curves = terminal.WithProgress("Searching", progress => setting is null
            ? SlopeTheory.Tradeoff(settings.Epsilon(parsed), settings.Delta(parsed), tpps, workers, progress, terminal.Cancellation)
            : SlopeTheory.Tradeoff(setting, tpps, workers, progress, terminal.Cancellation));
        var output = new TradeoffOutput(curves, parsed.GetValue(fdp));
        if (setting is not null)
        {
            ColumnNotices.Warn(terminal, setting);
        }

        page?.Write(curves, setting, parsed.GetValue(fdp), workers);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(output.WriteJson, setting?.Learned);
        }
        else
        {
            output.WriteText(terminal.Out, setting is null ? null : settings.Describe(parsed, setting));
            terminal.Out.Write(setting is null ? "" : $"{ColumnNotices.Basis(setting, "tradeoff")}\n");
        }
    }

    private double[] Tpps(ParseResult parsed)
    {
        int count = parsed.GetValue(points) ?? DefaultPoints;
        return parsed.GetValue(tpp) switch
        {
            [_, ..] when parsed.GetValue(points) is not null => throw new UsageException("Give either --tpp or --points."),
            [_, ..] given => given,
            _ when count > MostPoints => throw new UsageException($"--points must be at most {MostPoints}."),
            _ => [.. Enumerable.Range(1, count).Select(step => (double)step / count)],
        };
    }
}
