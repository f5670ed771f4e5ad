using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Slope.Bench;

/// <summary>A random part of a study's rows, and the ways to guess from it at the whole that a plan is compared with.</summary>
internal sealed record Pilot(double[][] Columns, double[] Response)
{
    public int Rows => Response.Length;

    public Dataset Data => Dataset.FromColumns(Columns, Response);

    /// <summary>This many rows, drawn without replacement.</summary>
    public Pilot Part(int rows, Random random) => Pick([.. Enumerable.Range(0, Rows).OrderBy(_ => random.Next()).Take(rows)]);

    /// <summary>The columns of this many rows, drawn with replacement.</summary>
    public double[][] Resampled(int rows, Random random) => Pick([.. Enumerable.Range(0, rows).Select(_ => random.Next(Rows))]).Columns;

    /// <summary>
    /// Normal rows with the covariance (1 − a)·S + a·I of Ledoit and Wolf (2004), for the correlation matrix S. The weight a is the
    /// sampling variance of S over its squared distance from I.
    /// </summary>
    public double[][] NormalRows(int rows, Random random)
    {
        double[][] standard = [.. Columns.Select(Standardized)];
        double[][] byRow = [.. Enumerable.Range(0, Rows).Select(row => Array.ConvertAll(standard, column => column[row]))];
        double squares = byRow.Sum(one => byRow.Sum(other => Math.Pow(Dot(one, other) / Rows, 2)));
        double variance = (byRow.Average(row => Math.Pow(Dot(row, row), 2)) - squares) / Rows;
        double weight = Math.Min(1, variance / (squares - byRow.Average(row => Dot(row, row))));
        double[][] mixes = [.. Enumerable.Range(0, rows).Select(_ => Normal.Samples(random, 0, Math.Sqrt((1 - weight) / Rows)).Take(Rows).ToArray())];
        return [.. standard.Select(column => Array.ConvertAll(mixes, mix => Dot(mix, column) + Normal.Sample(random, 0, Math.Sqrt(weight))))];
    }

    /// <summary>The share of the variance that default tuning explains in its folds.</summary>
    public double TunedExplained() => Math.Max(0, SlopeRegression.Tune(Data, new TuneOptions { Threads = 1 }).HeldOutExplained);

    /// <summary>
    /// The usual extrapolation of a learning curve: the unexplained share is a + b·n^−c, fitted by least squares to tuning on parts of the
    /// pilot, with 0 ≤ a, 0 ≤ b and c from 0.1 to 1.
    /// </summary>
    public double PowerLaw(int rows, Random random)
    {
        const int Repeats = 2;
        double[] shares = [0.3, 0.45, 0.67, 1];
        double[] sizes = [.. shares.SelectMany(share => Enumerable.Repeat(Math.Round(share * Rows), Repeats))];
        double[] errors = Array.ConvertAll(sizes, size => 1 - Part((int)size, random).TunedExplained());
        (double Misfit, double Forecast) Fitted(double power)
        {
            double[] terms = Array.ConvertAll(sizes, size => Math.Pow(size, -power));
            (double floor, double slope) = MathNet.Numerics.Fit.Line(terms, errors);
            (floor, slope) = slope < 0 ? (errors.Average(), 0) : floor < 0 ? (0, Dot(terms, errors) / Dot(terms, terms)) : (floor, slope);
            return (terms.Zip(errors, (term, error) => Math.Pow(floor + (slope * term) - error, 2)).Sum(), 1 - floor - (slope * Math.Pow(rows, -power)));
        }

        return Enumerable.Range(1, 10).Select(step => Fitted(step / 10.0)).MinBy(fit => fit.Misfit).Forecast;
    }

    private static double Dot(double[] one, double[] other)
    {
        double sum = 0;
        for (int index = 0; index < one.Length; index++)
        {
            sum += one[index] * other[index];
        }

        return sum;
    }

    private static double[] Standardized(double[] column)
    {
        (double mean, double deviation) = (column.Mean(), column.PopulationStandardDeviation());
        return column.Min() < column.Max() ? Array.ConvertAll(column, value => (value - mean) / deviation) : new double[column.Length];
    }

    private Pilot Pick(int[] rows) => new([.. Columns.Select(column => Array.ConvertAll(rows, row => column[row]))], Array.ConvertAll(rows, row => Response[row]));
}
