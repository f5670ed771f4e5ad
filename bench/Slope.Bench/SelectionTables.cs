using System.Globalization;
using MathNet.Numerics.Statistics;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Whether selection keeps its false discovery rate, how much it finds, and what it costs.</summary>
internal static class SelectionTables
{
    private static readonly string[] Main = ["wheat.csv", "mice_bmi.csv.gz", "congress109.csv"];
    private static readonly string[] Small = ["riboflavin.csv", "permeability.csv", "eyedata.csv"];
    private static readonly string[] Drugs = ["apv", "atv", "idv", "lpv", "nfv", "rtv", "sqv"];
    private static readonly int Runs = int.Parse(Environment.GetEnvironmentVariable("RUNS") ?? "100", CultureInfo.InvariantCulture);

    public static void Planted(Setup setup) => Rates(setup, "Selection at q = 0.1: FDR and power", Main, ("20 signals of 6", new Scenario()));

    public static void Varied(Setup setup)
    {
        Rates(
            setup,
            "Other signals and noise: FDR and power",
            Main,
            ("1 signal of 8", new Scenario(1, 8)),
            ("5 of 6", new Scenario(5)),
            ("60 of 4", new Scenario(60, 4)),
            ("50 of 8", new Scenario(50, 8)),
            ("20 of 6, one sign", new Scenario(OneSign: true)),
            ("20 of 6, t₃ noise", new Scenario(Noise: Noise.Heavy)),
            ("20 of 6, noise by a column", new Scenario(Noise: Noise.ByColumn)),
            ("20 of 6, noise by row size", new Scenario(Noise: Noise.ByRow)),
            ("10 of 6, two classes", new Scenario(10, Noise: Noise.Classes)),
            ("20 of 8, two classes", new Scenario(20, 8, Noise: Noise.Classes)),
            ("5 of 6, a rare class", new Scenario(5, Noise: Noise.RareClass)));
        Rates(setup, "Few rows: FDR and power", Small, ("3 signals of 6", new Scenario(3)), ("10 of 6", new Scenario(10)), ("3 of 8, two classes", new Scenario(3, 8, Noise: Noise.Classes)));
    }

    public static void Nulls(Setup setup)
    {
        Start("No signal: the share of runs that discover anything", ["columns", .. Enum.GetNames<Noise>()]);
        foreach (Trial trial in Trial.Designs(setup, [.. Main, .. Small]))
        {
            Row([trial.Name, .. Enum.GetValues<Noise>().Select(noise => Mean(Simulate(trial, new Scenario(0, Noise: noise), new SelectOptions()).Select(run => run.Fdp)))]);
        }
    }

    public static void Screens(Setup setup)
    {
        Penalty[] screens = [Penalty.Lasso(2), Penalty.TwoLevel(2, 0.7, Split.Top(20)), Penalty.TwoLevel(3, 2.0 / 3, Split.Top(20)), Penalty.TwoLevel(3, 0.5, Split.Top(60))];
        Start("The power that two levels add to the lasso's, on the same runs", ["columns", "the lasso's", .. screens.Skip(1).Select(screen => $"{screen}")]);
        foreach (Trial trial in Trial.Designs(setup, Main))
        {
            double[][] power = [.. screens.Select(screen => Simulate(trial, new Scenario(), new SelectOptions { Screen = screen }).Select(run => run.Power).ToArray())];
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
        Start("HIV drug resistance at q = 0.2", "drug", "known positions", "others", "FDP");
        List<(int Known, int Others, double Fdp)> drugs = [];
        foreach (string drug in Drugs)
        {
            Dataset data = DataFile.Read(setup.DataFile($"hiv/pi_{drug}.csv")!, new ReadOptions { Target = "log_resistance" }).Dataset;
            string[] positions = [.. SlopeSelection.Select(data, new SelectOptions { Fdr = 0.2 }).Discoveries.Select(found => found.Lead.Split('.')[0]).Distinct()];
            int hits = positions.Count(known.Contains);
            drugs.Add((hits, positions.Length - hits, (positions.Length - hits) / Math.Max(1.0, positions.Length)));
            Row(drug, $"{hits}", $"{drugs[^1].Others}", $"{drugs[^1].Fdp:F2}");
        }

        Row("all", $"{drugs.Sum(drug => drug.Known)}", $"{drugs.Sum(drug => drug.Others)}", Mean(drugs.Select(drug => drug.Fdp)));
    }

    public static void Times(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        Start("Selection, as cold processes", "file", "tuning", "select ÷ tuning", "select --check ÷ tuning");
        foreach (string path in Main.Select(setup.DataFile).OfType<string>())
        {
            double Seconds(params string[] command) => ProcessTables.ColdSeconds(setup.Tool, [.. command, path, "--target", "1"]);
            double tuning = Seconds("fit");
            Row(Path.GetFileName(path), Time(tuning), Ratio(Seconds("select") / tuning), Ratio(Seconds("select", "--check") / tuning));
        }
    }

    private static void Rates(Setup setup, string title, string[] files, params (string Name, Scenario Scenario)[] scenarios)
    {
        Trial[] trials = [.. Trial.Designs(setup, files)];
        Start(title, ["signals", .. trials.Select(trial => trial.Name)]);
        foreach ((string name, Scenario scenario) in scenarios)
        {
            Row([name, .. trials.Select(trial => Simulate(trial, scenario, new SelectOptions())).Select(runs => $"{Mean(runs.Select(run => run.Fdp))}, {Mean(runs.Select(run => run.Power))}")]);
        }
    }

    /// <summary>The clusters depend on the columns alone, so they are found once and then given as groups.</summary>
    private static (double Fdp, double Power)[] Simulate(Trial trial, Scenario scenario, SelectOptions options)
    {
        SelectionResult first = SlopeSelection.Select(Dataset.FromColumns(trial.Columns, trial.Plant(new Scenario(0), 0).Response));
        options = options with
        {
            Threads = 1,
            Family = scenario.Noise is Noise.Classes or Noise.RareClass ? Family.Binomial : Family.Gaussian,
            Groups = first.Clusters.SelectMany(cluster => cluster.Features.Select(feature => (feature, cluster.Lead))).ToDictionary(),
        };
        return [.. Enumerable.Range(1, Runs).AsParallel().AsOrdered().Select(run =>
        {
            (int[] truth, double[] response) = trial.Plant(scenario, run);
            return response.Distinct().Count() == 1 ? (0, 0) : Trial.Score(truth, [.. SlopeSelection.Select(Dataset.FromColumns(trial.Columns, response), options).Discoveries.Select(found => found.Columns)]);
        })];
    }

    private static string Mean(IEnumerable<double> values)
    {
        double[] runs = [.. values];
        return $"{runs.Mean():F3} ± {runs.StandardDeviation() / Math.Sqrt(runs.Length):F3}";
    }
}
