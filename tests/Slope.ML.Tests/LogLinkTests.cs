using Microsoft.ML;

namespace Slope.ML.Tests;

public sealed class LogLinkTests : Pipelines
{
    [Theory]
    [InlineData(Family.Poisson, null, null)]
    [InlineData(Family.Gamma, null, null)]
    [InlineData(Family.Tweedie, 1.3, null)]
    [InlineData(Family.NegativeBinomial, null, 2.0)]
    public void TheRegressionTrainerScoresTheMean(Family family, double? power, double? dispersion)
    {
        Array.ForEach(Table, row => row.Visits += family == Family.Gamma ? 1 : 0);
        var options = new FitOptions { Family = family, Power = power, Dispersion = dispersion };
        var trained = Prepare(family).Append(Ml.Regression.Trainers.Slope(TwoLevels, options: options)).Fit(Data);

        Assert.Equal(family, trained.LastTransformer.Model.Family);
        Rows.AssertClose(Means(SlopeRegression.Fit(Plain(family), TwoLevels, options)), Values(trained.Transform(Data)), SinglePrecision);
    }

    [Fact]
    public void ThePoissonTrainerFindsTheRates()
    {
        SlopeModel model = Tuned(Family.Poisson).Fit(Prepared(Family.Poisson)).Model;
        Rows.AssertClose([1, 0.7, -0.2, 0], [model.Intercept, .. model.Coefficients], 0.1);
    }

    /// <summary>As a year does, the shift puts exp(intercept) out of single precision's range.</summary>
    [Theory]
    [InlineData(2000)]
    [InlineData(-2000)]
    public void AFeatureFarFromZeroIsScored(float shift)
    {
        Array.ForEach(Table, row => row.Size += shift);
        var trained = Train(Family.Poisson);

        Assert.True(Math.Abs(trained.LastTransformer.Model.Intercept) > 1000);
        Rows.AssertClose(Means(trained.LastTransformer.Model).Select(mean => Math.Log(mean)), Values(trained.Transform(Data)).Select(score => Math.Log(score)), 1e-3);
    }

    [Fact]
    public void WithNoFeatureSelectedTheScoreIsTheMeanLabel()
    {
        var trained = Prepare(Family.Poisson).Append(Fixed(Family.Poisson, Penalty.Lasso(100))).Fit(Data);
        Assert.All(Values(trained.Transform(Data)), score => Assert.Equal(1, score / Table.Average(row => (double)row.Visits), SinglePrecision));
    }

    [Fact]
    public void ANegativeCountIsRefused()
    {
        Table[4].Visits = -1;
        Assert.Contains("row 4", Assert.Throws<ArgumentException>(() => Train(Family.Poisson)).Message);
    }
}
