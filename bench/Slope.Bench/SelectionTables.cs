using MathNet.Numerics.Statistics;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Whether selection keeps its false discovery rate, and how much it finds.</summary>
internal static class SelectionTables
{
    private static readonly string[] Drugs = ["apv", "atv", "idv", "lpv", "nfv", "rtv", "sqv"];
    private static readonly (string, Scenario)[] Usual = [("20 of 6", new Scenario()), ("20 of 6, unequal", new Scenario(Unequal: true))];
    private static readonly (string, Scenario)[] Few = [("1 of 10", new Scenario(1, 10)), ("3 of 6", new Scenario(3))];

    public static void Planted(Setup setup)
    {
        Rates(setup, null, Trial.Main, Usual);
        Rates(setup, null, Trial.Small, Few);
    }

    public static void Peers(Setup setup)
    {
        foreach (Selector peer in Selector.InR("sets", "susieR").Append(Selector.Penalized))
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
        ("60 of 4", new Scenario(60, 4)),
        ("50 of 8", new Scenario(50, 8)),
        ("20 of 6, one sign", new Scenario(OneSign: true)),
        ("20 of 6, t₃ noise", new Scenario(Noise: Noise.Heavy)),
        ("20 of 6, skewed noise", new Scenario(Noise: Noise.Skewed)),
        ("20 of 6, noise by a column", new Scenario(Noise: Noise.ByColumn)),
        ("10 of 6, two classes", new Scenario(10, Noise: Noise.Classes)),
        ("5 of 6, a rare class", new Scenario(5, Noise: Noise.RareClass)),
        ("10 of 6, counts", new Scenario(10, Noise: Noise.Counts)),
        ("10 of 6, overdispersed counts", new Scenario(10, Noise: Noise.Overdispersed)),
        ("10 of 6, survival times", new Scenario(10, Noise: Noise.Times)));

    public static void Nulls(Setup setup)
    {
        Start("No signal: the share of runs that discover anything", ["columns", .. Enum.GetNames<Noise>()]);
        foreach (Trial trial in Trial.Designs(setup, [.. Trial.Main, .. Trial.Small]))
        {
            Row([trial.Name, .. Enum.GetValues<Noise>().Select(noise => Mean(Simulate(setup, null, trial, new Scenario(0, Noise: noise)).Select(run => run.Fdp)))]);
        }
    }

    /// <summary>The contrast gives the two populations 75% and 25% cases.</summary>
    public static void Populations(Setup setup)
    {
        Noise[] noises = [Noise.Gaussian, Noise.Classes, Noise.Counts, Noise.Times];
        Start("A response that follows the population alone: the share of runs that discover anything", ["columns", .. noises.Select(noise => $"{noise}")]);
        foreach (Trial trial in ((double[])[0.02, 0.1]).Select(Trial.Populations))
        {
            Row([trial.Name, .. noises.Select(noise => Mean(Simulate(setup, null, trial, new Scenario(0, Noise: noise) { Contrast = Math.Log(3) / 2 }).Select(run => run.Fdp)))]);
        }
    }

    public static void Locus(Setup setup)
    {
        if (Trial.Locus(setup) is not { } trial)
        {
            return;
        }

        Start("95% credible sets for variants of 8 standard errors in one region", "method", "variants", "share in a set", "share of the sets with none", "mean size", "median size");
        foreach (Selector selector in Selector.InR("region", "susieR").Prepend(Selector.Own(credibleSets: true)))
        {
            foreach (int variants in Enumerable.Range(1, 3))
            {
                (int[] Truth, int[][] Found)[] runs = Select(setup, selector, trial, new Scenario(variants, 8));
                (double Fdp, double Power)[] scores = [.. runs.Select(run => Trial.Score(run.Truth, run.Found))];
                double[] sizes = [.. runs.SelectMany(run => run.Found).Select(set => (double)set.Length)];
                Row(selector.Name, $"{variants}", Mean(scores.Select(run => run.Power)), Mean(scores.Select(run => run.Fdp)), Mean(sizes), $"{sizes.Median()}");
            }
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
        foreach (Selector selector in (Selector[])[Selector.Own(), Selector.Penalized, .. Selector.InR("features", "susieR"), .. Selector.InR("knockoff", "knockoff")])
        {
            string[] Positions(Dataset data) =>
                [.. selector.Select([.. Enumerable.Range(0, data.Features).Select(data.Column)], [[.. data.Response!]], 0.2)[0].Select(found => data.FeatureNames[found[0]].Split('.')[0]).Distinct()];
            (int Known, int All)[] counts = [.. drugs.Select(Positions).Select(positions => (positions.Count(known.Contains), positions.Length))];
            Row(selector.Name, $"{counts.Sum(drug => drug.Known)}", $"{counts.Sum(drug => drug.All - drug.Known)}", Mean(counts.Select(drug => (drug.All - drug.Known) / Math.Max(1.0, drug.All))));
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

    private static (double Fdp, double Power)[] Simulate(Setup setup, Selector? selector, Trial trial, Scenario scenario) =>
        [.. Select(setup, selector ?? Selector.Own(scenario.Family), trial, scenario).Select(run => Trial.Score(run.Truth, run.Found))];

    private static (int[] Truth, int[][] Found)[] Select(Setup setup, Selector selector, Trial trial, Scenario scenario)
    {
        (int[] Truth, double[] Response)[] runs = [.. Enumerable.Range(1, setup.Runs).Select(run => trial.Plant(scenario, run))];
        return [.. runs.Zip(selector.Select(trial.Columns, [.. runs.Select(run => run.Response)], 0.1), (run, found) => (run.Truth, found))];
    }
}
