namespace Slope.Cli;

internal sealed class TheoryCommand() : SlopeCommand(
    "theory",
    "Predict the error rates of a penalty, without fitting.",
    $"The prediction is for your own columns, or for many independent ones. {Glossary.Rates}")
{
    private readonly SettingFlags settings = new();
    private readonly TheoryPenaltyFlags penalty = new();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Example[] Examples =>
    [
        new("Predict a two-level penalty on independent columns", "theory --epsilon 0.2 --delta 0.3 --sigma 1 --prior constant:5 --lambda 3 --ratio 0.5 --split 0.1"),
        new("Predict the lasso on your data, with lambda as 'slope fit' takes it", "theory --columns markers.csv --target trait --units fit --penalty lasso --lambda 0.4"),
    ];

    protected override string[] MostUsed => ["--columns", "--target", "--lambda", "--ratio", "--split", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. settings.Groups,
        .. penalty.Groups,
        new(Topic.Running, threads),
        new(Topic.Output, report.Symbol, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        ReportFile? page = report.Check(parsed, terminal, [.. settings.Paths(parsed), penalty.SequenceFile(parsed)]);
        TheorySetting setting = settings.Read(parsed, terminal, parsed.GetValue(threads) ?? 0);
        TheoryPrediction prediction = penalty.Predict(parsed, setting);
        ColumnNotices.Warn(terminal, setting);
        page?.Write(setting, prediction, parsed.GetValue(threads) ?? 0);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => PredictionOutput.WriteJson(writer, prediction), setting.Learned);
            return;
        }

        terminal.Out.WriteLine($"Setting: {settings.Describe(parsed, setting)}\n");
        PredictionOutput.WriteTable(terminal.Out, (Choices.Spell(prediction.Penalty.Kind), prediction));
        terminal.Out.WriteLine($"\n{ColumnNotices.Basis(setting, "theory")}");
        if (prediction is { SharedMagnitude: 0, Split: > 0 and < 1 } && prediction.Lambda2 < prediction.Lambda1)
        {
            terminal.Note("No magnitude is shared, so this penalty acts as the lasso at lambda1. A smaller split brings the lower level into play.");
        }
    }
}
