using System.CommandLine;

namespace Slope.Cli;

internal sealed class DesignCommand() : SlopeCommand(
    "design",
    "Find the best 2-level penalty for a goal, and compare it with the best lasso.",
    "slope design --epsilon 0.2 --rows 300 --features 1000 --sigma 1 --prior constant:5 --tpp 0.5")
{
    /// <summary>A shared magnitude below this is within the sampling noise of a few thousand features.</summary>
    private const double FaintMagnitude = 0.02;

    private readonly SettingFlags settings = new();
    private readonly Option<bool> leastMse = Flags.Switch("--least-mse", "The goal is the least mean squared error.");
    private readonly Option<double?> tpp = Flags.Number("--tpp", "U", "The goal is the least FDP at this TPP.");
    private readonly Option<double?> fdp = Flags.Number("--fdp", "Q", "The goal is the highest TPP with at most this FDP.");
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    protected override IEnumerable<Symbol> Symbols => [.. settings.Symbols, leastMse, tpp, fdp, threads, report.Symbol, json];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        DesignGoal goal = (parsed.GetValue(leastMse), parsed.GetValue(tpp), parsed.GetValue(fdp)) switch
        {
            (true, null, null) => DesignGoal.LeastMse,
            (false, { } power, null) => DesignGoal.Tpp(power),
            (false, null, { } budget) => DesignGoal.Fdp(budget),
            _ => throw new UsageException("Give one goal: --least-mse, --tpp or --fdp."),
        };
        ReportFile? page = report.Check(parsed, terminal, [settings.PriorFile(parsed)]);
        TheorySetting setting = settings.Read(parsed, terminal);
        PenaltyDesign design = SlopeTheory.Design(setting, goal, parsed.GetValue(threads) ?? 0, terminal.Cancellation);
        page?.Write(setting, goal, design, parsed.GetValue(threads) ?? 0);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => DesignOutput.WriteJson(writer, design));
        }
        else
        {
            terminal.Out.WriteLine($"Goal: {goal}\nSetting: {settings.Describe(parsed, setting)}\n");
            DesignOutput.WriteText(terminal.Out, design, goal);
        }

        if (design.TwoLevel.Tpp * setting.Epsilon * setting.Features < 1)
        {
            terminal.Warn("At this size the design finds less than one true signal on average, so a fit will often select nothing.");
        }

        if (design.TwoLevel.SharedMagnitude is > 0 and < FaintMagnitude && goal != DesignGoal.LeastMse)
        {
            terminal.Warn("The shared magnitude is tiny, so a finite problem may round it to zero and select fewer features. Check with 'slope simulate'.");
        }
    }
}
