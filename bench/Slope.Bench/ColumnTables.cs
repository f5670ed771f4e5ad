using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>The theory and the design on real columns: whether they hold, and what they cost.</summary>
internal static partial class ColumnTables
{
    private const double Explained = 0.8;

    private static readonly string[] Files = ["wheat.csv", "mice_bmi.csv.gz", "congress109.csv", "permeability.csv", "riboflavin.csv", "tecator.csv"];
    private static readonly DesignGoal[] Goals = [DesignGoal.Tpp(0.4), DesignGoal.Tpp(0.7), DesignGoal.Fdp(0.7)];

    public static void Promises(Setup setup)
    {
        Start("Designs on real columns", "columns", "signals", "goal", "ratio, top", "independent theory", "from the eigenvalues", "reported", "simulated again");
        foreach ((string name, _, Dataset data) in Sets(setup, Files))
        {
            var columns = GivenColumns.Of(data);
            foreach ((int signals, DesignGoal goal) in Signals(columns).SelectMany(count => Goals.Select(goal => (count, goal))))
            {
                TheorySetting setting = TheorySetting.OfSignals(columns, signals, Explained, TheoryUnits.Fit);
                Row([name, $"{signals}", goal.TargetTpp is { } tpp ? $"TPP {tpp}" : $"FDP {goal.FdpBudget}", .. Outcome(data, setting, signals, goal)]);
            }
        }
    }

    public static void Times(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        Start("The theory on real columns, as cold processes", "columns", "tuning", "theory ÷ tuning", "design ÷ tuning, median", "slowest");
        foreach ((string name, string path, Dataset data) in Sets(setup, Files))
        {
            int[] counts = Signals(GivenColumns.Of(data));
            string[] Given(int signals) => ["--columns", path, "--target", "1", "--signals", $"{signals}", "--explained", $"{Explained}"];
            double tuning = ProcessTables.ColdSeconds(setup.Tool, "fit", path, "--target", "1");
            double theory = ProcessTables.ColdSeconds(setup.Tool, ["theory", .. Given(counts[0]), "--alpha", "4", "--ratio", "0.7", "--top", $"{counts[0]}"]);
            double[] designs = [.. from signals in counts from goal in Goals[..2] select ProcessTables.ColdSeconds(setup.Tool, ["design", .. Given(signals), "--tpp", $"{goal.TargetTpp}"]) / tuning];
            Row(name, Time(tuning), Ratio(theory / tuning), Ratio(designs.Median()), Ratio(designs.Max()));
        }
    }

    public static void LearnedTimes(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        Start("Designs and plans for the file's own response, as cold processes", "data", "tuning", "design ÷ tuning", "plan ÷ tuning");
        foreach ((string name, string path, Dataset data) in Sets(setup, [.. Files, "we8there.csv.gz", "mice_full.csv.gz"]))
        {
            double tuning = ProcessTables.ColdSeconds(setup.Tool, "fit", path, "--target", "1");
            double design = ProcessTables.ColdSeconds(setup.Tool, "design", "--columns", path, "--target", "1", "--tpp", "0.7");
            double plan = ProcessTables.ColdSeconds(setup.Tool, "plan", path, "--target", "1", "--rows", string.Join(',', Enumerable.Range(1, 5).Select(times => times * data.Rows)));
            Row(name, Time(tuning), Ratio(design / tuning), Ratio(plan / tuning));
        }
    }

    [GeneratedRegex(@"TPP of ([\d.]+) at an FDP of ([\d.]+\d)")]
    private static partial Regex BestReached();

    private static IEnumerable<(string Name, string Path, Dataset Data)> Sets(Setup setup, string[] files) =>
        from file in files
        let path = setup.DataFile(file)
        where file.Contains(setup.Only, StringComparison.Ordinal) && path is not null
        select (file[..file.IndexOf('.', StringComparison.Ordinal)], path, DataFile.Read(path, new ReadOptions { Target = "1" }).Dataset);

    /// <summary>A sparse signal and a denser one.</summary>
    private static int[] Signals(GivenColumns columns) => [Math.Max(3, Math.Min(columns.Rows, columns.Features) / 25), Math.Min(columns.Rows, columns.Features) / 5];

    private static string[] Outcome(Dataset data, TheorySetting setting, int signals, DesignGoal goal)
    {
        static string Rates(TheoryPrediction prediction) => $"{prediction.Tpp:F2}, {prediction.Fdp:F2}";
        PenaltyDesign design;
        try
        {
            design = SlopeTheory.Design(setting, goal);
        }
        catch (ArgumentException refusal)
        {
            return ["-", "-", "-", $"out of reach; {BestReached().Match(refusal.Message).Result("best $1, $2")}", "-"];
        }

        (Penalty penalty, SimulationResult observed) = (design.FitPenalty!, design.Observed!);
        TheorySetting independent = TheorySetting.OfSize(setting.Epsilon, data.Rows, setting.Features!.Value, setting.Sigma, setting.Prior, TheoryUnits.Fit);
        (double Tpp, double Fdp)[] runs = Plant(data, setting, signals, penalty);
        string Mean(Func<(double Tpp, double Fdp), double> read) => $"{runs.Average(read):F3} ± {runs.Select(read).StandardDeviation() / Math.Sqrt(runs.Length):F3}";
        return
        [
            penalty.Ratio == 1 ? "lasso" : $"{penalty.Ratio:F2}, {penalty.Split!.Count}",
            Rates(SlopeTheory.Predict(independent, penalty)),
            Rates(design.TwoLevel),
            $"{observed.Tpp.Mean:F3}, {observed.Fdp.Mean:F3}",
            $"{Mean(run => run.Tpp)}, {Mean(run => run.Fdp)}",
        ];
    }

    /// <summary>Plants signals by plain code of its own, and fits them as a user would.</summary>
    private static (double Tpp, double Fdp)[] Plant(Dataset data, TheorySetting setting, int signals, Penalty penalty)
    {
        double[][] columns = [.. Enumerable.Range(0, data.Features).Select(data.Column)];
        int[] varying = [.. Enumerable.Range(0, columns.Length).Where(column => columns[column].Distinct().Skip(1).Any())];

        // A run with few signals says little, so those get more runs.
        return [.. Enumerable.Range(0, Math.Clamp(10_000 / signals, 200, 2000)).AsParallel().AsOrdered().Select(run =>
        {
            var random = new Random(run);
            int[] truth = [.. varying.OrderBy(_ => random.Next()).Take(signals)];
            double[] response = [.. Normal.Samples(random, 0, setting.Sigma).Take(data.Rows)];
            foreach (double[] column in truth.Select(feature => columns[feature]))
            {
                double slope = ((2 * random.Next(2)) - 1) * Math.Sqrt(setting.Prior.MeanSquare) / column.PopulationStandardDeviation();
                response = [.. response.Zip(column, (y, x) => y + (slope * x))];
            }

            IReadOnlyList<int> selected = SlopeRegression.Fit(Dataset.FromColumns(columns, response), penalty).Support;
            double hits = selected.Intersect(truth).Count();
            return (hits / signals, (selected.Count - hits) / Math.Max(1, selected.Count));
        })];
    }
}
