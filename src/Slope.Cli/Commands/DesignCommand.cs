namespace Slope.Cli;

internal sealed class DesignCommand() : SlopeCommand(
    "design",
    "Find the best 2-level penalty for a goal, and compare it with the best lasso. With --columns, it is corrected on them, for the signal in their response or for one that is given.",
    "slope design --columns samples/data/diabetes.csv --target progression --tpp 0.8")
{
    /// <summary>A shared magnitude below this is within the sampling noise of a few thousand features.</summary>
    private const double FaintMagnitude = 0.02;

    private const double OftenEmpty = 0.1;

    /// <summary>Selecting at random makes a share epsilon of the finds true. This many times that is hardly better.</summary>
    private const double NearChance = 1.25;

    private readonly SettingFlags settings = new();
    private readonly Option<bool> leastMse = Flags.Switch("--least-mse", "The goal is the least mean squared error.");
    private readonly Option<double?> tpp = Flags.Number("--tpp", "U", "The goal is the least FDP at this TPP.");
    private readonly Option<double?> fdp = Flags.Number("--fdp", "Q", "The goal is the highest TPP with at most this FDP.");
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    protected override IEnumerable<Symbol> Symbols => [.. settings.Symbols, leastMse, tpp, fdp, threads, report.Symbol, json, .. settings.ReadingSymbols];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        DesignGoal goal = (parsed.GetValue(leastMse), parsed.GetValue(tpp), parsed.GetValue(fdp)) switch
        {
            (true, null, null) => DesignGoal.LeastMse,
            (false, { } power, null) => DesignGoal.Tpp(power),
            (false, null, { } budget) => DesignGoal.Fdp(budget),
            _ => throw new UsageException("Give one goal: --least-mse, --tpp or --fdp."),
        };
        var options = new DesignOptions { Threads = parsed.GetValue(threads) ?? 0, Seed = settings.Seed(parsed) };
        ReportFile? page = report.Check(parsed, terminal, settings.Paths(parsed));
        TheorySetting setting = settings.Read(parsed, terminal, options.Threads);
        PenaltyDesign design = setting.Columns is null
            ? SlopeTheory.Design(setting, goal, options, null, terminal.Cancellation)
            : terminal.WithProgress("Simulating", progress => SlopeTheory.Design(setting, goal, options, progress, terminal.Cancellation));
        page?.Write(setting, goal, design, options.Threads);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => DesignOutput.WriteJson(writer, setting, design), setting.Learned);
        }
        else
        {
            terminal.Out.WriteLine($"Goal: {goal}\nSetting: {settings.Describe(parsed, setting)}\n");
            DesignOutput.WriteText(terminal.Out, setting, design, goal);
        }

        Notify(terminal, setting, design, goal);
    }

    private static void Notify(Terminal terminal, TheorySetting setting, PenaltyDesign design, DesignGoal goal)
    {
        foreach (string sentence in setting.Warnings)
        {
            terminal.Note($"{sentence} The design and its observed rates do not depend on that.");
        }

        if (design.Observed is { UnconvergedRuns: > 0 } observed)
        {
            terminal.Warn(TheorySummary.Unconverged(observed));
        }

        if (design.Observed?.Tpp.Values.Zip(design.Observed.Fdp.Values).Average(run => run is (0, 0) ? 1 : 0) is > OftenEmpty and var empty)
        {
            terminal.Warn($"The design selected nothing in {Printing.Number(100 * empty, 2)}% of the runs. Those count as an FDP of 0, so a fit that does select has a higher one.");
        }

        if (1 - design.Observed?.Fdp.Mean <= NearChance * setting.Epsilon && setting.Epsilon < 0.5)
        {
            terminal.Warn($"The design selects hardly better than chance, whose FDP is {Printing.Number(1 - setting.Epsilon, 3)}. These columns cannot tell such signals apart at this goal.");
        }

        if ((design.Observed?.Tpp.Mean ?? design.TwoLevel.Tpp) * setting.Epsilon * setting.Features < 1)
        {
            terminal.Warn("At this size the design finds less than one true signal on average, so a fit will often select nothing.");
        }

        if (design.TwoLevel.SharedMagnitude is > 0 and < FaintMagnitude && goal != DesignGoal.LeastMse && design.Observed is null)
        {
            terminal.Warn("The shared magnitude is tiny, so a finite problem may round it to zero and select fewer features. Check with 'slope simulate'.");
        }
    }
}
