namespace Slope.Cli;

internal sealed class DesignCommand() : SlopeCommand(
    "design",
    "Find the best two-level penalty for a goal.",
    $"It is compared with the best lasso. With --columns, it is corrected by simulation on your own columns. {Glossary.Rates}")
{
    /// <summary>A shared magnitude below this is within the sampling noise of a few thousand features.</summary>
    private const double FaintMagnitude = 0.02;

    private const double OftenEmpty = 0.1;

    /// <summary>Selecting at random makes a share epsilon of the finds true. This many times that is hardly better.</summary>
    private const double NearChance = 1.25;

    private readonly SettingFlags settings = new();
    private readonly Option<bool> leastMse = Flags.Switch("--least-mse", "Aim for the least MSE.");
    private readonly Option<double?> tpp = Flags.Number("--tpp", "U", "Aim for the least FDP at this TPP.");
    private readonly Option<double?> fdp = Flags.Number("--fdp", "Q", "Aim for the highest TPP with at most this FDP.");
    private readonly Option<int?> threads = Flags.Threads();
    private readonly ReportFlag report = new();
    private readonly Option<bool> json = Flags.Json();

    public override Example[] Examples =>
    [
        new("Find 80% of the true effects in your data, with the fewest false finds", "design --columns markers.csv --target trait --tpp 0.8"),
        new("Minimize the MSE, for 20 effects that explain half of the variance", "design --rows 300 --features 1000 --signals 20 --explained 0.5 --least-mse"),
    ];

    protected override string[] MostUsed => ["--columns", "--target", "--tpp", "--fdp", "--least-mse", "--report"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        .. settings.Groups,
        new(Topic.Goal, leastMse, tpp, fdp),
        new(Topic.Running, threads),
        new(Topic.Output, report.Symbol, json),
    ];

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
