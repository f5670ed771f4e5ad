using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Whether selection keeps its false discovery rate, how much it finds, and what it costs.</summary>
internal static class SelectionTables
{
    private static readonly string[] Drugs = ["apv", "atv", "idv", "lpv", "nfv", "rtv", "sqv"];
    private static readonly (string, Scenario) Usual = ("20 of 6", new Scenario());
    private static readonly (string, Scenario)[] Few = [("1 of 10", new Scenario(1, 10)), ("3 of 6", new Scenario(3))];

    public static void Planted(Setup setup)
    {
        Rates(setup, null, Trial.Main, Usual);
        Rates(setup, null, Trial.Small, Few);
    }

    public static void Peers(Setup setup)
    {
        foreach (Selector peer in Selector.InR("sets", "susieR").Prepend(Selector.Penalized))
        {
            Rates(setup, peer, Trial.Main, Usual);
            Rates(setup, peer, Trial.Small, Few[1..]);
        }
    }

    public static void Varied(Setup setup) => Rates(
        setup,
        null,
        Trial.Main,
        ("1 of 8", new Scenario(1, 8)),
        ("5 of 6", new Scenario(5)),
        ("60 of 4", new Scenario(60, 4)),
        ("50 of 8", new Scenario(50, 8)),
        ("20 of 6, one sign", new Scenario(OneSign: true)),
        ("20 of 6, t₃ noise", new Scenario(Noise: Noise.Heavy)),
        ("20 of 6, skewed noise", new Scenario(Noise: Noise.Skewed)),
        ("20 of 6, noise by a column", new Scenario(Noise: Noise.ByColumn)),
        ("10 of 6, two classes", new Scenario(10, Noise: Noise.Classes)),
        ("20 of 8, two classes", new Scenario(20, 8, Noise: Noise.Classes)),
        ("5 of 6, a rare class", new Scenario(5, Noise: Noise.RareClass)));

    public static void Nulls(Setup setup)
    {
        Start("No signal: the share of runs that discover anything", ["columns", .. Enum.GetNames<Noise>()]);
        foreach (Trial trial in Trial.Designs(setup, [.. Trial.Main, .. Trial.Small]))
        {
            Row([trial.Name, .. Enum.GetValues<Noise>().Select(noise => Mean(Simulate(setup, null, trial, new Scenario(0, Noise: noise)).Select(run => run.Fdp)))]);
        }
    }

    public static void Screens(Setup setup)
    {
        Penalty[] screens = [Penalty.Lasso(2), Penalty.TwoLevel(2, 0.7, Split.Top(20)), Penalty.TwoLevel(3, 2.0 / 3, Split.Top(20)), Penalty.TwoLevel(3, 0.5, Split.Top(60))];
        Start("The power that two levels add to the lasso's, on the same runs", ["columns", "the lasso's", .. screens.Skip(1).Select(screen => $"{screen}")]);
        foreach (Trial trial in Trial.Designs(setup, Trial.Main))
        {
            double[][] power = [.. screens.Select(screen => Simulate(setup, Selector.Own(new SelectOptions { Screen = screen }), trial, new Scenario()).Select(run => run.Power).ToArray())];
            Row([trial.Name, Mean(power[0]), .. power.Skip(1).Select(other => Mean(other.Zip(power[0], (two, lasso) => two - lasso)))]);
        }
    }

    /// <summary>Each discovery counts by the position of its lead, whose name is P, the position, a dot and an amino acid.</summary>
    public static void Hiv(Setup setup)
    {
        if (setup.DataFile("hiv/known-positions.csv") is not { } list)
        {
            return;
        }

        HashSet<string> known = [.. File.ReadLines(list).Skip(1).Select(position => $"P{position.Trim()}")];
        Dataset[] drugs = [.. Drugs.Select(drug => DataFile.Read(setup.DataFile($"hiv/pi_{drug}.csv")!, new ReadOptions { Target = "log_resistance" }).Dataset)];
        Start("HIV drug resistance at q = 0.2, over seven drugs", "method", "known positions", "others", "mean FDP");
        foreach (Selector selector in (Selector[])[Selector.Own(new SelectOptions()), Selector.Penalized, .. Selector.InR("features", "susieR"), .. Selector.InR("knockoff", "knockoff")])
        {
            string[] Positions(Dataset data) =>
                [.. selector.Select([.. Enumerable.Range(0, data.Features).Select(data.Column)], [[.. data.Response!]], 0.2)[0].Select(found => data.FeatureNames[found[0]].Split('.')[0]).Distinct()];
            (int Known, int All)[] counts = [.. drugs.Select(Positions).Select(positions => (positions.Count(known.Contains), positions.Length))];
            Row(selector.Name, $"{counts.Sum(drug => drug.Known)}", $"{counts.Sum(drug => drug.All - drug.Known)}", Mean(counts.Select(drug => (drug.All - drug.Known) / Math.Max(1.0, drug.All))));
        }
    }

    public static void Times(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        Start("Selection, as cold processes", "file", "tuning", "select ÷ tuning", "select --check ÷ tuning");
        foreach (string path in Trial.Main[1..].Select(setup.DataFile).OfType<string>())
        {
            double Seconds(params string[] command) => ProcessTables.ColdSeconds(setup.Tool, [.. command, path, "--target", "1"]);
            double tuning = Seconds("fit");
            Row(Path.GetFileName(path), Time(tuning), Ratio(Seconds("select") / tuning), Ratio(Seconds("select", "--check") / tuning));
        }
    }

    /// <summary>A selector of null is our own, with the family that the scenario needs.</summary>
    private static void Rates(Setup setup, Selector? selector, string[] files, params (string Name, Scenario Scenario)[] scenarios)
    {
        Trial[] trials = [.. Trial.Designs(setup, files)];
        Start($"{selector?.Name ?? "Selection"} at q = 0.1: FDR and power", ["signals, and their size", .. trials.Select(trial => trial.Name)]);
        foreach ((string name, Scenario scenario) in scenarios)
        {
            Row([name, .. trials.Select(trial => Simulate(setup, selector, trial, scenario)).Select(runs => $"{Mean(runs.Select(run => run.Fdp))}, {Mean(runs.Select(run => run.Power))}")]);
        }
    }

    private static (double Fdp, double Power)[] Simulate(Setup setup, Selector? selector, Trial trial, Scenario scenario)
    {
        selector ??= Selector.Own(new SelectOptions { Family = scenario.Noise is Noise.Classes or Noise.RareClass ? Family.Binomial : Family.Gaussian });
        (int[] Truth, double[] Response)[] runs = [.. Enumerable.Range(1, setup.Runs).Select(run => trial.Plant(scenario, run))];
        return [.. runs.Zip(selector.Select(trial.Columns, [.. runs.Select(run => run.Response)], 0.1), (run, found) => Trial.Score(run.Truth, found))];
    }
}
