namespace Slope.Tests.Reports;

public class ScoredRowsTests
{
    private static readonly DatasetOptions Weighted = new() { Weights = [.. Enumerable.Range(0, 60).Select(row => (double)(row % 4))] };

    [Fact]
    public void HeldOutPredictionsGiveTheCrossValidatedScore()
    {
        Dataset data = Samples.Data(Family.Gaussian, options: Weighted);
        TuneResult tuned = SlopeRegression.Tune(data, new TuneOptions { Tolerance = 1e-10 });
        IReadOnlyList<ScoredRow> rows = ScoredRows.HeldOut(data, tuned, CancellationToken.None).Rows;

        Assert.Equal(45, rows.Count);
        Assert.Equal(tuned.Best.Mean, rows.Sum(row => row.Weight * Math.Pow(row.Observed - row.Means[0], 2)) / rows.Sum(row => row.Weight), 1e-4);
    }

    [Theory]
    [InlineData(Family.Binomial, null)]
    [InlineData(Family.Binomial, "0")]
    [InlineData(Family.Multinomial, null)]
    public void TheConfusionTableGivesTheCrossValidatedAccuracy(Family family, string? positive)
    {
        Dataset data = Samples.Data(family, options: Weighted);
        TuneResult tuned = SlopeRegression.Tune(data, new TuneOptions { Family = family, PositiveClass = positive, Metric = Metric.Accuracy, Lambdas = [0.1, 0.03], Folds = 3 });
        double[][] counts = ScoredRows.HeldOut(data, tuned, CancellationToken.None).Confusion();

        Assert.Equal(Weighted.Weights!.Sum(), counts.Sum(row => row.Sum()));
        Assert.Equal(tuned.Best.Mean, counts.Select((row, index) => row[index]).Sum() / Weighted.Weights!.Sum(), 1e-12);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(10)]
    public void TheAreaIsTheShareOfPairsInTheRightOrder(double lambda)
    {
        Dataset data = Samples.Data(Family.Binomial, options: Weighted);
        ScoredRows scored = ScoredRows.Of(data, SlopeRegression.Fit(data, Penalty.Lasso(lambda), new FitOptions { Family = Family.Binomial }));
        (double Weight, int Order)[] pairs =
        [
            .. from positive in scored.Rows.Where(row => row.Observed == 1)
               from negative in scored.Rows.Where(row => row.Observed == 0)
               select (positive.Weight * negative.Weight, positive.Means[1].CompareTo(negative.Means[1])),
        ];

        Assert.Equal(pairs.Sum(pair => pair.Weight * (pair.Order + 1) / 2) / pairs.Sum(pair => pair.Weight), scored.Roc(1)!.Area, 1e-12);
    }
}
