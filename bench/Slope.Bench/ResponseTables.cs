using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Several responses: paths beside glmnet's mgaussian, and what fitting them together gains.</summary>
internal static class ResponseTables
{
    private static readonly (string Name, Func<Setup, Sample?> Load, int Responses, int Signals)[] Workloads =
    [
        ("small", _ => Sample.Simulate(100, 120, 0.3, 1), 3, 10),
        ("square", _ => Sample.Simulate(450, 500, 0, 1), 4, 50),
        ("square-correlated", _ => Sample.Simulate(450, 500, 0.8, 1), 4, 50),
        ("wide", _ => Sample.Simulate(200, 5000, 0.6, 1), 5, 20),
        ("middle", _ => Sample.Simulate(500, 2000, 0.5, 1), 3, 30),
        ("tall", _ => Sample.Simulate(10_000, 200, 0.3, 1), 5, 40),
        ("many responses", _ => Sample.Simulate(300, 1000, 0.5, 1), 20, 20),
        ("riboflavin", Real("riboflavin.csv"), 3, 10),
        ("wheat", Real("wheat.csv"), 4, 30),
        ("mice_bmi", Real("mice_bmi.csv.gz"), 3, 30),
    ];

    public static void Paths(Setup setup)
    {
        Start("Paths of several responses", ["workload", "n × p × responses", "Slope", "worst gap", "glmnet mgaussian", "Slope ÷ glmnet", .. Accuracy.Header(setup)]);
        List<double?> ratios = [];
        foreach ((string name, Func<Setup, Sample?> load, int count, int signals) in Workloads.Where(workload => workload.Name.Contains(setup.Only, StringComparison.Ordinal)))
        {
            if (load(setup) is not { } sample)
            {
                continue;
            }

            double[][] responses = Plant(sample, count, signals, seed: 1);
            SlopePath Run(Penalty shape) => SlopeRegression.Path(
                Dataset.FromColumnMajor(sample.Rows, sample.X, null, new DatasetOptions { Responses = responses }),
                shape,
                new PathOptions { Steps = 50, MinRatio = 0.01, StopEarly = false, Threads = 1 });
            Penalty twoLevel = Penalty.TwoLevel(1, 1.0 / 3, Split.Top(signals));
            double seconds = setup.Clock.Seconds(() => Run(twoLevel));
            var plain = new PlainGap(sample);
            double gap = Run(twoLevel).Models.Max(model => plain.Of(model, responses));
            var arrays = new Dictionary<string, double[]>
            {
                ["x"] = sample.X,
                ["y"] = [.. responses.SelectMany(values => values)],
                ["responses"] = [count],
                ["strengths"] = [.. Run(Penalty.Lasso(1)).Models.Select(model => model.Lambda)],
            };
            double? glmnet = setup.Glmnet?.Time("mgaussian", arrays).Seconds;
            ratios.Add(gap <= Accuracy.Tolerance ? seconds / glmnet : throw new InvalidOperationException($"A step of '{name}' has a gap of {gap}, so its time does not count."));
            Row([name, $"{sample.Rows:N0} × {sample.Features:N0} × {count}", Time(seconds), $"{gap:0.0e0}", Time(glmnet), Ratio(ratios[^1]), .. Accuracy.Of(setup, "mgaussian", arrays)?.Cells(seconds) ?? []]);
        }

        Row(["geometric mean", "", "", "", "", GeometricMean(ratios), .. Accuracy.Header(setup).Select(_ => "")]);
    }

    public static void Prediction(Setup setup)
    {
        const int Count = 4;
        Start("Error of the fitted means of four responses, over that of tuning each alone", "columns", "signals", "together", "together, as a lasso");
        foreach (Trial trial in Trial.Designs(setup, Trial.Simulated, "wheat.csv"))
        {
            foreach (bool areShared in (bool[])[true, false])
            {
                (double Together, double Lasso) Once(int seed)
                {
                    var random = new Random(seed);
                    int[] Draw() => [.. Enumerable.Range(0, 20).Select(_ => random.Next(trial.Columns.Length))];
                    int[] shared = Draw();
                    double[] Mean(int[] signals)
                    {
                        double[] coefficients = new double[trial.Columns.Length];
                        Array.ForEach(signals, signal => coefficients[signal] = Normal.Sample(random, 0, Math.Sqrt(1.0 / signals.Length)));
                        return trial.Combine(coefficients);
                    }

                    double[][] means = [.. Enumerable.Range(0, Count).Select(_ => Mean(areShared ? shared : Draw()))];
                    double[][] responses = Array.ConvertAll(means, mean => trial.Respond(mean, Noise.Gaussian, random));
                    var data = Dataset.FromColumns(trial.Columns, null, new DatasetOptions { Responses = responses });
                    double Error(IEnumerable<double> predicted, int output) => predicted.Zip(means[output], (one, other) => Math.Pow(one - other, 2)).Sum();
                    double Joint(SlopeModel model) => model.PredictResponses(data) is var rows ? means.Select((_, output) => Error(rows.Select(row => row[output]), output)).Sum() : 0;
                    double alone = responses.Select((values, output) => Error(SlopeRegression.Tune(Dataset.FromColumns(trial.Columns, values)).Model.Predict(data), output)).Sum();
                    TuneResult tuned = SlopeRegression.Tune(data);
                    return (Joint(tuned.Model) / alone, Joint(tuned.LassoModel) / alone);
                }

                (double Together, double Lasso)[] runs = [.. Enumerable.Range(1, setup.Runs).Select(Once)];
                Row(trial.Name, areShared ? "20, shared" : "20 for each", Mean(runs.Select(run => run.Together)), Mean(runs.Select(run => run.Lasso)));
            }
        }
    }

    private static Func<Setup, Sample?> Real(string file) => setup => setup.DataFile(file) is { } path ? Sample.Read(path, Family.Gaussian) : null;

    /// <summary>Responses that share their signals, with normal coefficients and twice as much signal as noise.</summary>
    private static double[][] Plant(Sample sample, int count, int signals, int seed)
    {
        var random = new Random(seed);
        int[] features = [.. Enumerable.Range(0, sample.Features).OrderBy(_ => random.Next()).Take(signals)];
        double[] Draw(int _)
        {
            double[] signal = new double[sample.Rows];
            Array.ForEach(features, feature => sample.AddColumn(feature, Normal.Sample(random, 0, 1), signal));
            double size = signal.PopulationStandardDeviation();
            return Array.ConvertAll(signal, value => Normal.Sample(random, value / size, 0.5));
        }

        return [.. Enumerable.Range(0, count).Select(Draw)];
    }
}
