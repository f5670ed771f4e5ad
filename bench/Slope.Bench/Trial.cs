using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using Slope.Data;

namespace Slope.Bench;

internal enum Noise
{
    Gaussian,

    /// <summary>Student's t with 3 degrees of freedom.</summary>
    Heavy,

    /// <summary>The exponential of a normal variable, standardized.</summary>
    Skewed,

    /// <summary>A deviation of exp(x/2), for a random standardized column x that is cut off at ±2.</summary>
    ByColumn,

    /// <summary>A deviation in proportion to the length of the standardized row.</summary>
    ByRow,

    /// <summary>Two classes, drawn from the logistic model.</summary>
    Classes,

    /// <summary>The same, with log-odds of −2.5 at the mean.</summary>
    RareClass,

    /// <summary>Poisson counts with a mean of 2.</summary>
    Counts,

    /// <summary>Negative binomial counts with a mean of 2 and a variance of 6.</summary>
    Overdispersed,

    /// <summary>Exponential times, of which about a third are censored. Those are negative.</summary>
    Times,
}

/// <summary>A number of signals, of a size in standard errors. Unequal sizes are normal, with that root mean square.</summary>
internal sealed record Scenario(int Signals = 20, double Size = 6, bool OneSign = false, Noise Noise = Noise.Gaussian, bool Unequal = false)
{
    /// <summary>What is added to the linear predictor of the even rows and taken from that of the odd ones, in units of one row's noise.</summary>
    public double Contrast { get; init; }

    public Family Family => Noise switch
    {
        Noise.Classes or Noise.RareClass => Family.Binomial,
        Noise.Counts or Noise.Overdispersed => Family.Poisson,
        Noise.Times => Family.Cox,
        _ => Family.Gaussian,
    };
}

/// <summary>Standardized columns, in which plain code that is independent of the product plants signals.</summary>
internal sealed record Trial(string Name, double[][] Columns)
{
    public const string Simulated = "AR(0.8)";

    private const int MostRows = 800;
    private const int MostColumns = 1300;
    private const double RareLogOdds = -2.5;
    private const double MeanCount = 2;
    private const double CensoringRate = 0.5;

    public static string[] Main { get; } = [Simulated, "wheat.csv", "mice_bmi.csv.gz", "congress109.csv"];

    /// <summary>Sets with under 200 rows.</summary>
    public static string[] Small { get; } = ["riboflavin.csv", "permeability.csv", "eyedata.csv"];

    public int Rows => Columns[0].Length;

    /// <summary>The simulated columns, and the first rows and columns of the files that are at hand.</summary>
    public static IEnumerable<Trial> Designs(Setup setup, params string[] names) =>
        from name in names
        let path = setup.DataFile(name)
        where name.Contains(setup.Only, StringComparison.Ordinal) && (path is not null || name == Simulated)
        let data = path is null ? Sample.Simulate(500, 1000, 0.8, 1).ToDataset() : DataFile.Read(path, new ReadOptions { Target = "1" }).Dataset
        select Of(name.Split(".csv")[0], Enumerable.Range(0, data.Features).Select(data.Column));

    /// <summary>The first rows of the first columns, standardized and less those that are constant.</summary>
    public static Trial Of(string name, IEnumerable<double[]> columns) => new(
        name,
        [.. from whole in columns.Take(MostColumns)
            let column = whole[..Math.Min(MostRows, whole.Length)]
            let mean = column.Mean()
            let deviation = column.PopulationStandardDeviation()
            where column.Distinct().Skip(1).Any()
            select Array.ConvertAll(column, value => (value - mean) / deviation)]);

    /// <summary>The genotypes of one region of the human genome, if they are at hand.</summary>
    public static Trial? Locus(Setup setup) =>
        setup.DataFile("locus.csv.gz") is { } path && DataFile.Read(path, new ReadOptions { Target = "y1", Ignore = ["y2"] }).Dataset is var data
            ? Of("locus", Enumerable.Range(0, data.Features).Select(data.Column))
            : null;

    /// <summary>Unlinked genotypes of two populations, in the even and the odd rows, by the model of Balding and Nichols.</summary>
    public static Trial Populations(double fst)
    {
        var random = new Xoshiro256StarStar(1);
        double[] Marker(int _)
        {
            double ancestral = 0.1 + (0.8 * random.NextDouble());
            double[] frequencies = [.. Beta.Samples(random, ancestral * (1 - fst) / fst, (1 - ancestral) * (1 - fst) / fst).Take(2)];
            return [.. Enumerable.Range(0, 400).Select(row => (double)Binomial.Sample(random, frequencies[row % 2], 2))];
        }

        return Of($"two populations, Fst {fst}", Enumerable.Range(0, 1000).Select(Marker));
    }

    public (int[] Truth, double[] Response) Plant(Scenario scenario, int seed)
    {
        var random = new Xoshiro256StarStar(seed);
        int[] truth = [.. Enumerable.Range(0, Columns.Length).OrderBy(_ => random.Next()).Take(scenario.Signals)];

        // A coefficient has the standard error unit/√n, where 1/unit² is the information of one row at the centre.
        (double centre, double unit) = scenario.Noise switch
        {
            Noise.Classes => (0, 2),
            Noise.RareClass => (RareLogOdds, 2 * Math.Cosh(RareLogOdds / 2)),
            Noise.Counts => (Math.Log(MeanCount), Math.Sqrt(1 / MeanCount)),
            Noise.Overdispersed => (Math.Log(MeanCount), Math.Sqrt(1 + (1 / MeanCount))),
            Noise.Times => (0, Math.Sqrt(1 + CensoringRate)),
            _ => (0.0, 1.0),
        };
        double[] linear = [.. Enumerable.Range(0, Rows).Select(row => centre + (unit * scenario.Contrast * (row % 2 == 0 ? 1 : -1)))];
        foreach (double[] column in truth.Select(feature => Columns[feature]))
        {
            double relative = scenario.Unequal ? Normal.Sample(random, 0, 1) : scenario.OneSign ? 1 : (2 * random.Next(2)) - 1;
            double slope = relative * scenario.Size * unit / Math.Sqrt(Rows);
            linear = [.. linear.Zip(column, (y, x) => y + (slope * x))];
        }

        return (truth, Respond(linear, scenario.Noise, random));
    }

    /// <summary>The sum of the columns, each times its coefficient.</summary>
    public double[] Combine(double[] coefficients) =>
        [.. Enumerable.Range(0, Rows).Select(row => coefficients.Select((coefficient, feature) => coefficient * Columns[feature][row]).Sum())];

    /// <summary>A response around a linear predictor.</summary>
    public double[] Respond(double[] linear, Noise noise, Random random)
    {
        double[] driver = Columns[random.Next(Columns.Length)];
        return [.. linear.Select((mean, row) => noise switch
        {
            Noise.Gaussian => Normal.Sample(random, mean, 1),
            Noise.Heavy => StudentT.Sample(random, mean, 1 / Math.Sqrt(3), 3),
            Noise.Skewed => mean + ((LogNormal.Sample(random, 0, 1) - Math.Sqrt(Math.E)) / Math.Sqrt(Math.E * (Math.E - 1))),
            Noise.ByColumn => Normal.Sample(random, mean, Math.Exp(Math.Clamp(driver[row], -2, 2) / 2)),
            Noise.ByRow => Normal.Sample(random, mean, Columns.Select(column => column[row]).RootMeanSquare()),
            Noise.Counts => Poisson.Sample(random, Math.Exp(mean)),
            Noise.Overdispersed => Geometric.Sample(random, 1 / (1 + Math.Exp(mean))) - 1,
            Noise.Times => Censored(Exponential.Sample(random, Math.Exp(mean)), Exponential.Sample(random, CensoringRate)),
            _ => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-mean))),
        })];
    }

    /// <summary>The false discovery proportion and the power of a list of clusters.</summary>
    public static (double Fdp, double Power) Score(int[] truth, int[][] found) =>
        (found.Count(cluster => !cluster.Intersect(truth).Any()) / Math.Max(1.0, found.Length), truth.Intersect(found.SelectMany(cluster => cluster)).Count() / Math.Max(1.0, truth.Length));

    private static double Censored(double time, double censoring) => time <= censoring ? time : -censoring;
}
