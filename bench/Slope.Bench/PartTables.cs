using MathNet.Numerics.Distributions;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>The proximal operator, growth with size and threads, and the theory.</summary>
internal static class PartTables
{
    public static void Prox(Setup setup)
    {
        Start("The 2-level prox at p = 1,000,000", "penalty", "Slope", "÷ copying", $"{setup.Other?.Name ?? "peer"}", "peer ÷ Slope");
        double[] input = [.. Normal.Samples(new Random(1), 0, 1).Take(1_000_000)];
        var output = new double[input.Length];
        double copying = setup.Clock.Seconds(() => input.CopyTo(output, 0));
        foreach (Penalty penalty in new[] { Penalty.TwoLevel(1.5, 0.5, Split.Fraction(0.1)), Penalty.TwoLevel(2, 1.8, Split.Fraction(0.01)) })
        {
            double seconds = setup.Clock.Seconds(() => penalty.Prox(input, output));
            PeerTime? other = setup.Other?.Time("prox", new Dictionary<string, double[]> { ["x"] = input, ["weights"] = penalty.Weights(input.Length) });
            Row($"⟨{penalty.Lambda}, {penalty.Lambda * penalty.Ratio:G3}; {penalty.Split!.Share}⟩", Time(seconds), Ratio(seconds / copying), Time(other?.Seconds), Ratio(other?.Seconds / seconds));
        }
    }

    public static void Scaling(Setup setup)
    {
        Start("Ten times the size", "path", "as above", "ten times", "ratio");
        (Workload Usual, Workload Larger)[] pairs =
        [
            (Workload.Wide, Workload.Simulated("wide, 200 × 200,000", 200, 200_000, 0.6, 20, Workload.Wide.Top)),
            (Workload.Tall, Workload.Simulated("tall, 200,000 × 200", 200_000, 200, 0.3, 40, Workload.Tall.Top) with { MinRatio = Workload.Tall.MinRatio }),
        ];
        foreach ((Workload usual, Workload larger) in pairs)
        {
            double Seconds(Workload workload) => workload.Load(setup) is { } sample ? setup.Clock.Seconds(() => workload.Run(sample, workload.TwoLevel)) : double.NaN;
            (double before, double after) = (Seconds(usual), Seconds(larger));
            Row(larger.Name, Time(before), Time(after), Ratio(after / before));
        }
    }

    public static void Threads(Setup setup)
    {
        Start("Default cross-validation", "workload", "one thread", "two threads", "speed-up");
        foreach (Workload workload in Workload.LeastSquares.Where(workload => workload.Name.Contains(setup.Only, StringComparison.Ordinal)))
        {
            if (workload.Load(setup)?.ToDataset() is { } data)
            {
                double Seconds(int threads) => new Clock(UsesCpuTime: false).Seconds(() => SlopeRegression.Tune(data, new TuneOptions { Threads = threads }));
                (double one, double two) = (Seconds(1), Seconds(2));
                Row(workload.Name, Time(one), Time(two), Ratio(one / two));
            }
        }
    }

    /// <summary>Each fit is at a tenth of the largest strength, from a cold start, and includes standardizing the data.</summary>
    public static void ThreadsOfOneFit(Setup setup)
    {
        Start("One large fit", "workload", "selected", "one thread", "two threads", "two ÷ one");
        List<double?> ratios = [];
        foreach (Workload workload in Workload.Large.Where(workload => workload.Name.Contains(setup.Only, StringComparison.Ordinal)))
        {
            if (workload.Load(setup)?.ToDataset() is { } data)
            {
                double largest = SlopeRegression.Path(data, workload.TwoLevel, new PathOptions { Family = workload.Family, Steps = 1 }).Models[0].Lambda;
                Penalty penalty = Penalty.TwoLevel(0.1 * largest, 0.1 * largest * workload.Ratio, Split.Top(workload.Top));
                SlopeModel Fit(int threads) => SlopeRegression.Fit(data, penalty, new FitOptions { Family = workload.Family, Threads = threads });
                double Seconds(int threads) => new Clock(UsesCpuTime: false).Seconds(() => Fit(threads));
                (double one, double two) = (Seconds(1), Seconds(2));
                ratios.Add(two / one);
                Row(workload.Name, $"{Fit(2).Support.Count:N0}", Time(one), Time(two), Ratio(ratios[^1]));
            }
        }

        Row("geometric mean", "", "", "", GeometricMean(ratios));
    }

    public static void Theory(Setup setup)
    {
        Start("A prediction from λ", "prior", "time");
        Penalty penalty = Penalty.TwoLevel(2, 1, Split.Fraction(0.1));
        foreach ((string name, Prior prior) in new[] { ("constant:5", Prior.Constant(5)), ("uniform:0,5", Prior.Uniform(0, 5)), ("normal:0,3", Prior.Normal(0, 3)) })
        {
            var setting = new TheorySetting(0.2, 0.5, 1, prior);
            Row(name, Time(setup.Clock.Seconds(() => SlopeTheory.Predict(setting, penalty))));
        }
    }
}
