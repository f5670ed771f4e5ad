using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>The coverage of the ratios' intervals, and the estimates of a family's parameter, on 300 rows of 500 columns with five signals.</summary>
internal static class ClinicalTables
{
    private const int Rows = 300;
    private const int Columns = 500;
    private const int Signals = 5;

    /// <summary>The effects of the three kept covariates: a random treatment, one that follows the signals, and one that follows other columns.</summary>
    private static readonly double[] Effects = [0.7, 0.4, 0];

    private static readonly string[] Kept = ["treatment", "confounded", "linked"];

    public static void Coverage(Setup setup)
    {
        Start("Coverage of 95% intervals", "columns", "family", "signals' size", "treatment", "confounded", "linked", "signals", "zeros", "width of the kept, over the true model's");
        foreach (Trial trial in Designs(setup))
        {
            foreach ((Noise noise, double size) in from noise in (Noise[])[Noise.Classes, Noise.Times, Noise.Overdispersed] from size in (double[])[0.4, 0.8] select (noise, size))
            {
                double[][] runs = [.. Enumerable.Range(1, setup.Runs).AsParallel().AsOrdered().Select(seed => Cover(trial, noise, size, seed))];
                Row([trial.Name, $"{FamilyOf(noise)}", $"{size}", .. runs[0].Select((_, cell) => Mean(runs.Select(run => run[cell])))]);
            }
        }
    }

    public static void Parameters(Setup setup)
    {
        Start("Estimates of the family's parameter", "columns", "parameter", "truth", "estimate", "with no features");
        foreach (Trial trial in Designs(setup))
        {
            foreach ((Family family, double truth) in ((Family, double)[])[(Family.NegativeBinomial, 1), (Family.NegativeBinomial, 4), (Family.Tweedie, 1.3), (Family.Tweedie, 1.7)])
            {
                (double Estimate, double Plain) Once(int seed)
                {
                    var random = new Xoshiro256StarStar(seed);
                    double[] response = Array.ConvertAll(trial.Combine(Planted(trial, 0.4, random)), linear => Draw(family, truth, Math.Exp(1 + linear), random));
                    double From(double[][] columns) =>
                        SlopeRegression.Fit(Dataset.FromColumns(columns, response), Penalty.Lasso(1e3), new FitOptions { Family = family, AutoPower = family == Family.Tweedie, Threads = 1 }) is var model ? (model.Dispersion ?? model.Power)!.Value : 0;
                    return (From(trial.Columns), From([new double[trial.Rows]]));
                }

                (double Estimate, double Plain)[] runs = [.. Enumerable.Range(1, setup.Runs).AsParallel().Select(Once)];
                Row(trial.Name, family == Family.Tweedie ? "power" : "dispersion", $"{truth}", Mean(runs.Select(run => run.Estimate)), Mean(runs.Select(run => run.Plain)));
            }
        }
    }

    private static IEnumerable<Trial> Designs(Setup setup) =>
        Trial.Designs(setup, Trial.Simulated, "wheat.csv").Select(trial => Trial.Of(trial.Name, trial.Columns.Take(Columns).Select(column => column[..Rows])));

    private static Family FamilyOf(Noise noise) => noise switch { Noise.Classes => Family.Binomial, Noise.Times => Family.Cox, _ => Family.NegativeBinomial };

    private static double[] Planted(Trial trial, double size, Random random)
    {
        double[] coefficients = new double[trial.Columns.Length];
        Array.ForEach([.. Enumerable.Range(0, coefficients.Length).OrderBy(_ => random.Next()).Take(Signals)], feature => coefficients[feature] = size * ((2 * random.Next(2)) - 1));
        return coefficients;
    }

    /// <summary>A gamma mixture of Poisson counts, or a Poisson sum of gamma claims with a scale of 1.</summary>
    private static double Draw(Family family, double parameter, double mean, Random random) =>
        family == Family.NegativeBinomial ? Poisson.Sample(random, Gamma.Sample(random, parameter, parameter / mean) + double.Epsilon)
        : Poisson.Sample(random, Math.Pow(mean, 2 - parameter) / (2 - parameter)) is > 0 and var claims ? Gamma.Sample(random, claims * (2 - parameter) / (parameter - 1), Math.Pow(mean, 1 - parameter) / (parameter - 1))
        : 0;

    /// <summary>One run's cells of the table.</summary>
    private static double[] Cover(Trial trial, Noise noise, double size, int seed)
    {
        var random = new Xoshiro256StarStar(seed);
        double[] coefficients = Planted(trial, size, random);
        double[] signal = trial.Combine(coefficients);
        double[] Following(double[] values) => values.PopulationStandardDeviation() is var deviation ? Array.ConvertAll(values, value => Normal.Sample(random, 0.5 * value / deviation, Math.Sqrt(0.75))) : [];
        double[][] kept = [Array.ConvertAll(signal, _ => (double)random.Next(2)), Following(signal), Following(trial.Combine(Planted(trial, 1, random)))];
        double[] response = trial.Respond([.. signal.Select((linear, row) => linear + kept.Zip(Effects, (column, effect) => effect * column[row]).Sum())], noise, random);
        IReadOnlyList<FeatureEstimate> Estimates(IEnumerable<double[]> columns, Penalty penalty)
        {
            double[][] all = [.. kept, .. columns];
            var options = new DatasetOptions { FeatureNames = [.. all.Select((_, column) => Kept.ElementAtOrDefault(column) ?? $"x{column}")], Events = noise == Noise.Times ? Array.ConvertAll(response, time => time > 0) : null };
            var data = Dataset.FromColumns(all, Array.ConvertAll(response, Math.Abs), options);
            return SlopeInference.Estimate(SlopeRegression.Fit(data, penalty, new FitOptions { Family = FamilyOf(noise), Dispersion = noise == Noise.Overdispersed ? 1 : null, Keep = Kept, Threads = 1 }), data).Features;
        }

        IReadOnlyList<FeatureEstimate> found = Estimates(trial.Columns, Penalty.Lasso(0.1));
        IReadOnlyList<FeatureEstimate> oracle = Estimates(trial.Columns.Where((_, feature) => coefficients[feature] != 0), Penalty.Lasso(0.1));
        double[] covers = [.. found.Zip([.. Effects, .. coefficients], (one, truth) => one.Lower <= truth && truth <= one.Upper ? 1.0 : 0)];
        double Among(bool areSignals) => covers.Skip(Kept.Length).Where((_, feature) => coefficients[feature] != 0 == areSignals).Average();
        return [.. covers[..Kept.Length], Among(true), Among(false), found.Zip(oracle, (one, best) => one.StandardError / best.StandardError).Take(Kept.Length).Average()];
    }
}
