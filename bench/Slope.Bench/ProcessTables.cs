using System.Diagnostics;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>What only a whole process shows: start-up, and peak memory.</summary>
internal static class ProcessTables
{
    private const int ColdRuns = 5;
    private const double EnoughSeconds = 8;
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(30);

    private static readonly Dictionary<string, Func<Sample>> MemoryJobs = new()
    {
        ["100 × 100"] = () => Sample.Simulate(100, 100, 0.6, 20),
        ["200 × 200,000"] = () => Sample.Simulate(200, 200_000, 0.6, 20),
        ["10,000 × 1,000,000, 0.01% nonzero"] = () => Sample.SimulateSparse(10_000, 1_000_000, 1e-4, 200, signalDensity: 0.005),
    };

    public static void Cold(Setup setup)
    {
        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        Start("Cold processes, on all cores", "command", "Slope", "read.csv and cv.glmnet", "ratio");
        foreach (string path in new[] { setup.DataFile("riboflavin.csv"), setup.DataFile("wheat.csv") }.OfType<string>())
        {
            double own = ColdSeconds(setup.Tool, "fit", path, "--target", "1");
            double? other = setup.Glmnet is null ? null : ColdSeconds("Rscript", Path.Combine(AppContext.BaseDirectory, "tune.R"), path);
            Row($"`slope fit {Path.GetFileName(path)}`", Time(own), Time(other), Ratio(own / other));
        }

        string[] commands =
        [
            "tradeoff --epsilon 0.2 --delta 0.3 --points 100",
            "design --epsilon 0.2 --delta 0.3 --sigma 1 --prior constant:5 --least-mse",
            "design --epsilon 0.2 --delta 0.3 --sigma 1 --prior normal:0,3 --tpp 0.5",
        ];
        Array.ForEach(commands, command => Row($"`slope {command}`", Time(ColdSeconds(setup.Tool, command.Split(' '))), "", ""));
    }

    public static void BesideTuning(Setup setup, string command)
    {
        void Compare(string name, params string[] data)
        {
            (double Seconds, double Bytes) tuning = Cost(setup.Tool, ["fit", .. data]), own = Cost(setup.Tool, [command, .. data]);
            Row(name, Time(tuning.Seconds), $"{tuning.Bytes / 1e6:F0} MB", Ratio(own.Seconds / tuning.Seconds), Ratio(own.Bytes / tuning.Bytes));
        }

        if (!Processes.Succeeds(setup.Tool, "--version"))
        {
            return;
        }

        Start($"`slope {command}`, as cold processes", "data", "tuning's time", "its peak memory", $"{command} ÷ tuning: time", "memory");
        foreach (string path in Trial.Main.Where(name => name.Contains(setup.Only, StringComparison.Ordinal)).Select(setup.DataFile).OfType<string>())
        {
            Compare(Path.GetFileName(path), path, "--target", "1");
        }

        foreach (int causal in ((int[])[30, 1000]).Where(_ => "genotypes".Contains(setup.Only, StringComparison.Ordinal)))
        {
            using var cohort = new SimulatedCohort(5000, 100_000, causal);
            Compare($"5,000 × 100,000 genotypes, {causal} causal", cohort.Bed);
        }
    }

    /// <summary>The statistics are those of 3,000 of a simulated cohort's rows, and the panel is its other 2,000.</summary>
    public static void Statistics(Setup setup)
    {
        Start("Summary statistics of 100,000 variants, with a panel of 2,000", "command", "time", "peak memory");
        using var cohort = new SimulatedCohort(5000, 100_000, causal: 200);
        (string statistics, string panel) = cohort.Summarize(panelRows: 2000);
        foreach (string command in ((string[])["path", "fit", "signal", "select"]).Where(command => command.Contains(setup.Only, StringComparison.Ordinal)))
        {
            (double seconds, double bytes) = Cost(setup.Tool, [command, statistics, "--ld", panel]);
            Row($"`{command}`", Time(seconds), $"{bytes / 1e6:F0} MB");
        }
    }

    public static void Memory(Setup setup)
    {
        Start("Default tuning, on all cores. The first row shows the runtime's own memory", "problem", "matrix", "peak memory", "time");
        foreach (string job in MemoryJobs.Keys.Where(job => job.Contains(setup.Only, StringComparison.Ordinal)))
        {
            Console.Write(Processes.Run(Environment.ProcessPath!, ["--memory-job", job], Limit));
        }
    }

    public static void RunMemoryJob(string job)
    {
        Sample sample = MemoryJobs[job]();
        long start = Stopwatch.GetTimestamp();
        TuneResult tuned = SlopeRegression.Tune(sample.ToDataset());
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        double peak = Process.GetCurrentProcess().PeakWorkingSet64;
        double matrix = (8.0 * sample.X.Length) + (4.0 * (sample.Starts?.Length + sample.RowIndices?.Length ?? 0));
        Row(job, $"{matrix / 1e6:F0} MB", $"{peak / 1e6:F0} MB", tuned.Model.Converged ? Time(seconds) : "not converged");
    }

    public static double ColdSeconds(string program, params string[] arguments) => Cost(program, arguments).Seconds;

    /// <summary>The median time of a few runs, and their peak memory.</summary>
    public static (double Seconds, double Bytes) Cost(string program, string[] arguments)
    {
        long peak = 0;
        List<double> times = [];
        while (times.Count < ColdRuns && times.Sum() < EnoughSeconds)
        {
            long start = Stopwatch.GetTimestamp();
            Processes.Run(program, arguments, Limit, process => peak = Math.Max(peak, Processes.PeakBytes(process)));
            times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return (Clock.Median(times), peak);
    }
}
