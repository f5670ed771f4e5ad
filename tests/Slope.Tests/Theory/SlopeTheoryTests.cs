namespace Slope.Tests.Theory;

public sealed class SlopeTheoryTests
{
    private static readonly TheorySetting Sparse = new(0.2, 0.3, 1, Prior.Constant(5));

    [Fact]
    public void APredictionCarriesItsLimitingFunction()
    {
        TheoryPrediction prediction = SlopeTheory.Predict(Sparse, Penalty.TwoLevel(3, 1.5, Split.Fraction(0.1)));
        Assert.Equal(-0.405863071, prediction.Function.Apply(-2), 1e-8);
        Assert.Equal(2.104962273, prediction.Function.EffectivePenalty(9), 1e-8);
        Assert.Equal(2.104962273 + 0.405863071, prediction.Observation.Quantile(prediction.FlatRegion!.Value.To), 1e-8);
    }

    [Fact]
    public void TheClosedFormsNeedNoSetting()
    {
        var observation = new Observation(0.5, Prior.Constant(1));
        TwoLevelLimit limit = observation.Under(2, 1, 0.35);
        Assert.Equal(-0.31190568821388764, limit.SharedMagnitude, 1e-12);
        Assert.Equal(1.4608560444, limit.RiskAt(1.3), 1e-10);
        Assert.Equal((limit.RiskAt(0) + limit.RiskAt(1)) / 2, limit.MeanRisk, 1e-12);
        Assert.Equal(observation.Cdf(1 - 0.31190568821388764), limit.FlatRegion.From, 1e-12);
    }

    [Fact]
    public void TheGeneralPenaltyIsMinusTheSlopeOfTheLogDensity()
    {
        Frontier general = SlopeTheory.Tradeoff(Sparse, [0.8]).Points[0].General;
        double t = 5 / Math.Sqrt(1 + (general.Mse!.Value / 0.3));
        double LogDensity(double x) => Math.Log((1.6 * Math.Exp(-x * x / 2)) + (0.2 * (Math.Exp(-(x - t) * (x - t) / 2) + Math.Exp(-(x + t) * (x + t) / 2))));
        Assert.Equal((LogDensity(2.999) - LogDensity(3.001)) / 0.002, general.Function.EffectivePenalty(3), 2e-3);
    }

    [Fact]
    public void FailuresAreTheUsualExceptions()
    {
        Assert.Equal("sigma", Assert.Throws<ArgumentException>(() => new TheorySetting(0.2, 0.3, -1, Sparse.Prior)).ParamName);
        Assert.Throws<ArgumentException>(() => SlopeTheory.PredictNormalized(Sparse, Penalty.Lasso(0.1)));
        Assert.Throws<ArgumentException>(() => SlopeTheory.Tradeoff(Sparse, [0.5]).Points[0].RegionAt(0.5));
        Assert.Throws<OperationCanceledException>(() => SlopeTheory.Tradeoff(0.2, 0.3, [0.5], cancellationToken: new(true)));
        Assert.Throws<OperationCanceledException>(() => SlopeTheory.Design(Sparse, DesignGoal.LeastMse, cancellationToken: new(true)));
    }
}
