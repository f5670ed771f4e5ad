using System.Globalization;
using MathNet.Numerics.Statistics;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>How near the learned signal comes to planted ones, and whether its intervals cover.</summary>
internal static class SignalTables
{
    private static readonly (int Count, double Explained)[] Strengths = [(10, 0.5), (30, 0.6), (100, 0.7)];

    /// <summary>Each measure is a mean over the runs in which it is a number.</summary>
    private static readonly (string Name, Func<SignalTrial, double> Measure)[] Measures =
    [
        ("FDP error", run => Math.Abs(run.Signal.RatesOf(run.Fit).Fdp.Estimate - run.Rates.Fdp)),
        ("TPP error", run => Math.Abs(run.Signal.RatesOf(run.Fit).Tpp.Estimate - run.Rates.Power)),
        ("explained error", run => Math.Abs(run.Signal.Explained.Estimate - run.Explained)),
        ("FDP covered", run => Covers(run.Signal.RatesOf(run.Fit).Fdp, run.Rates.Fdp)),
        ("TPP covered", run => Covers(run.Signal.RatesOf(run.Fit).Tpp, run.Rates.Power)),
        ("count covered", run => Covers(run.Signal.Signals, run.Signals.Length)),
        ("explained covered", run => Covers(run.Signal.Explained, run.Explained)),
        ("σ covered", run => run.Signal.Sigma is { } sigma ? Covers(sigma, run.Sigma) : double.NaN),
        ("95%: all", run => run.Coverage(Enumerable.Range(0, run.Truth.Length))),
        ("95%: signals", run => run.Coverage(run.Signals)),
        ("similar", run => run.Signal.SimilarSizes),
        ("converged", run => run.Signal.Converged ? 1 : 0),
    ];

    /// <summary>Nine signals on each set of columns, pooled by columns and then by signal.</summary>
    public static void Planted(Setup setup)
    {
        PlantedSignal[] signals = [.. from strength in Strengths from sizes in Enum.GetValues<Effects>() select new PlantedSignal(strength.Count, sizes, strength.Explained)];
        List<(PlantedSignal Signal, Summary Run)> all = [];
        StartTable("The learned signal, by columns");
        foreach (Trial trial in Trial.Designs(setup, Trial.Main))
        {
            (PlantedSignal Signal, Summary Run)[] runs = [.. signals.Index().SelectMany(signal => Simulate(setup, trial, signal.Item, signal.Index).Select(run => (signal.Item, run)))];
            all.AddRange(runs);
            WriteRow(trial.Name, [.. runs.Select(run => run.Run)]);
        }

        StartTable("The same runs, by signal");
        foreach (IGrouping<PlantedSignal, Summary> runs in all.GroupBy(run => run.Signal, run => run.Run))
        {
            WriteRow($"{runs.Key}", [.. runs]);
        }
    }

    /// <summary>Other noise, two classes, and signals that the rows cannot resolve, each pooled over the sets of columns.</summary>
    public static void Hard(Setup setup)
    {
        PlantedSignal usual = new(30, Effects.Normal, 0.6);
        PlantedSignal[] signals = [.. new[] { Noise.Heavy, Noise.Skewed, Noise.ByColumn, Noise.Classes }.Select(noise => usual with { Noise = noise }), new(100, Effects.Normal, 0.3), new(500, Effects.Normal, 0.5)];
        Trial[] trials = [.. Trial.Designs(setup, Trial.Main)];
        StartTable("The learned signal in harder cases");
        foreach ((int index, PlantedSignal signal) in signals.Index())
        {
            WriteRow($"{signal}", [.. trials.SelectMany(trial => Simulate(setup, trial, signal, index))]);
        }

        foreach (Trial trial in Trial.Designs(setup, Trial.Small))
        {
            WriteRow($"{trial.Name}, 10 Normal, 0.7", Simulate(setup, trial, new PlantedSignal(10, Effects.Normal, 0.7), 0));
        }
    }

    /// <summary>SuSiE's estimate of a fit's FDP is one less the mean probability of its features. It is told twice the true count, up to 100.</summary>
    public static void Peers(Setup setup)
    {
        if (!Processes.Succeeds("Rscript", "-e", "library(susieR)"))
        {
            return;
        }

        static double[] Susie(Trial trial, SignalTrial run)
        {
            var arrays = new Dictionary<string, double[]>
            {
                ["x"] = [.. trial.Columns.SelectMany(column => column)],
                ["y"] = [.. run.Data.Response!],
                ["rows"] = [trial.Rows],
                ["effects"] = [Math.Min(100, 2 * run.Signals.Length)],
            };
            return [.. Selector.R.Ask("probabilities", arrays)!.Split(',').Select(value => double.Parse(value, CultureInfo.InvariantCulture))];
        }

        Trial[] trials = [.. Trial.Designs(setup, Trial.Main)];
        Start("Beside SuSiE, on normal effects", "effects", "FDP error", "SuSiE's", "true above 0.9", "SuSiE's");
        foreach ((int count, double explained) in Strengths)
        {
            (SignalTrial Own, double[] Susie)[] runs =
            [
                .. from trial in trials
                   from seed in Enumerable.Range(1, setup.Runs)
                   let run = SignalTrial.Run(trial, new PlantedSignal(count, Effects.Normal, explained), (trial.Rows * 1000) + seed)
                   select (run, Susie(trial, run)),
            ];
            Row(
                $"{count}",
                Mean(runs.Select(run => Measures[0].Measure(run.Own))),
                Mean(runs.Select(run => Math.Abs(1 - run.Own.Fit.Support.Average(feature => run.Susie[feature]) - run.Own.Rates.Fdp))),
                $"{runs.Sum(run => run.Own.Sure.Intersect(run.Own.Signals).Count())} of {runs.Sum(run => run.Own.Sure.Length)}",
                $"{runs.Sum(run => run.Own.Signals.Count(feature => run.Susie[feature] > 0.9))} of {runs.Sum(run => run.Susie.Count(chance => chance > 0.9))}");
        }
    }

    public static void Nulls(Setup setup)
    {
        Noise[] noises = [Noise.Gaussian, Noise.Heavy, Noise.Skewed, Noise.ByColumn, Noise.ByRow, Noise.Classes];
        Start("No signal: the share of runs with a probability above 0.9", ["columns", .. noises.Select(noise => $"{noise}")]);
        foreach (Trial trial in Trial.Designs(setup, Trial.Main))
        {
            Row([trial.Name, .. noises.Select(noise => Mean(Simulate(setup, trial, new PlantedSignal(0, Effects.Normal, 0, noise), (int)noise).Select(run => run.Sure > 0 ? 1.0 : 0)))]);
        }
    }

    private static double Covers(CredibleInterval interval, double truth) => interval.Lower <= truth && truth <= interval.Upper ? 1 : 0;

    private static Summary[] Simulate(Setup setup, Trial trial, PlantedSignal signal, int stream) =>
    [
        .. from run in Enumerable.Range(1, setup.Runs)
           let found = SignalTrial.Run(trial, signal, (stream * 1_000_000) + (trial.Rows * 1000) + run)
           select new Summary(
               Array.ConvertAll(Measures, measure => measure.Measure(found)),
               Math.Max(1, found.Signal.Signals.Estimate) / Math.Max(1, signal.Count),
               found.Sure.Length,
               found.Sure.Intersect(found.Signals).Count()),
    ];

    private static void StartTable(string title) => Start(title, ["", .. Measures.Select(measure => measure.Name), "count ÷ truth", "count's factor", "true above 0.9"]);

    private static void WriteRow(string name, Summary[] runs) => Row(
    [
        name,
        .. Measures.Select((_, index) => Mean(runs.Select(run => run.Values[index]).Where(double.IsFinite))),
        Ratio(runs.Select(run => run.CountRatio).Median()),
        Ratio(runs.Select(run => Math.Max(run.CountRatio, 1 / run.CountRatio)).Median()),
        $"{runs.Sum(run => run.SureAndTrue)} of {runs.Sum(run => run.Sure)}",
    ]);

    /// <summary>What is kept of one run.</summary>
    private sealed record Summary(double[] Values, double CountRatio, int Sure, int SureAndTrue);
}
