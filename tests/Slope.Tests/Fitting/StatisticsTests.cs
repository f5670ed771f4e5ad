using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Slope.Tests.Fitting;

/// <summary>Fits to summary statistics, on simulated columns that are correlated with their neighbours.</summary>
public class StatisticsTests
{
    private static readonly int[] Signals = [5, 30, 52];

    [Theory]
    [InlineData(200, 60)]
    [InlineData(50, 120)]
    public void WithTheStudysOwnRowsTheFitIsThatOfTheRows(int rows, int features)
    {
        (double[][] columns, double[] response) = Draw(rows, features, seed: 1);
        Dataset statistics = Statistics(columns, ZScores(columns, response), rows);
        Assert.True(statistics.Statistics!.HasOwnRows);
        SlopeModel Fit(Dataset data) => SlopeRegression.Fit(data, Penalty.TwoLevel(0.1, 0.05, Split.Top(4)), new FitOptions { Tolerance = 1e-12 });
        (SlopeModel expected, SlopeModel found) = (Fit(Dataset.FromColumns(columns, response)), Fit(statistics));
        Assert.True(found.Converged);
        Assert.Equal(expected.Objective, found.Objective, 1e-8);
        Assert.Equal(expected.Coefficients, found.Coefficients, (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void WithASmallPanelOfOtherRowsTheScoreKeepsMostOfTheRowsScore()
    {
        ((double[][] columns, double[] response), (double[][] fresh, double[] outcome)) = (Draw(1500, 150, seed: 1), Draw(3000, 150, seed: 3));
        Dataset statistics = Statistics(Draw(120, 150, seed: 2).Columns, ZScores(columns, response), 1500);
        Assert.False(statistics.Statistics!.HasOwnRows);
        Assert.InRange(statistics.Statistics.Shrinkage, 1e-4, 0.9);
        Assert.Empty(statistics.Statistics.Disagreeing);
        double Explained(TuneResult tuned) => Math.Pow(Correlation.Pearson(tuned.Model.Predict(Dataset.FromColumns(fresh, outcome)), outcome), 2);
        double ofRows = Explained(SlopeRegression.Tune(Dataset.FromColumns(columns, response)));
        TuneResult bySplits = SlopeRegression.Tune(statistics);
        Assert.InRange(Explained(bySplits) / ofRows, 0.9, 1.1);
        Assert.Contains(bySplits.Warnings, warning => warning.Contains("No real rows", StringComparison.Ordinal));
        (double[][] others, double[] values) = Draw(400, 150, seed: 4);
        Assert.InRange(Explained(SlopeRegression.Tune(statistics, new TuneOptions { Validation = Dataset.FromColumns(others, values) })) / ofRows, 0.9, 1.1);
    }

    [Fact]
    public void TheSignalsAreLearnedAndSelected()
    {
        (double[][] columns, double[] response) = Draw(1500, 80, seed: 1);
        Dataset statistics = Statistics(Draw(500, 80, seed: 2).Columns, ZScores(columns, response), 1500);
        IReadOnlyList<FeatureCluster> found = SlopeSelection.Select(statistics).Discoveries;
        Assert.All(Signals, signal => Assert.Contains(found, discovery => discovery.Columns.Contains(signal)));
        Assert.InRange(found.Count, Signals.Length, Signals.Length + 1);

        // Three effects of 0.4 against noise of 1.
        Assert.Equal(0.48 / 1.48, SlopeSignal.Learn(statistics, new SignalOptions { Iterations = 256 }).Explained.Estimate, 0.08);
    }

    [Fact]
    public void AFlippedSignIsNamedAndLeftOut()
    {
        (double[][] columns, double[] response) = Draw(1500, 80, seed: 1);
        double[] scores = ZScores(columns, response);
        scores[31] = -scores[31];
        Dataset statistics = Statistics(Draw(500, 80, seed: 2).Columns, scores, 1500);
        Assert.Equal([statistics.FeatureNames[31]], statistics.Statistics!.Disagreeing);
        Assert.Equal(0, SlopeRegression.Fit(statistics, Penalty.Lasso(0.01)).Coefficients[31]);
    }

    /// <summary>Neighbours have a correlation of 0.8, and the response has variance 1.</summary>
    private static (double[][] Columns, double[] Response) Draw(int rows, int features, int seed)
    {
        var random = new Random(seed);
        double[][] columns = new double[features][];
        for (int feature = 0; feature < features; feature++)
        {
            columns[feature] = [.. Enumerable.Range(0, rows).Select(row => feature == 0 ? Normal.Sample(random, 0, 1) : Normal.Sample(random, 0.8 * columns[feature - 1][row], 0.6))];
        }

        double[] response = [.. Enumerable.Range(0, rows).Select(row => Normal.Sample(random, 0.4 * Signals.Sum(signal => columns[signal][row]), 1))];
        double deviation = response.PopulationStandardDeviation();
        return (columns, Array.ConvertAll(response, value => value / deviation));
    }

    private static double[] ZScores(double[][] columns, double[] response) =>
        [.. columns.Select(column => Correlation.Pearson(column, response)).Select(r => r * Math.Sqrt((response.Length - 2) / (1 - (r * r))))];

    private static Dataset Statistics(double[][] panel, double[] scores, double rows) =>
        Dataset.FromStatistics(Dataset.FromColumns(panel, null), scores, Array.ConvertAll(scores, _ => rows));
}
