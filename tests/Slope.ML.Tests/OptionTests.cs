namespace Slope.ML.Tests;

public sealed class OptionTests : Pipelines
{
    [Theory]
    [MemberData(nameof(Trainers))]
    public void ARidgeAndFactorsPassThrough(Family family)
    {
        Penalty penalty = TwoLevels.WithRidge(0.3);
        var options = new FitOptions { Family = family, Factors = new Dictionary<string, double> { ["Size"] = 2, ["Noise"] = 0 } };
        var trained = Prepare(family).Append(Fixed(family, penalty, options)).Fit(Data);

        Assert.Equal(0.3, trained.LastTransformer.Model.Penalty.Ridge);
        Assert.Contains(trained.LastTransformer.Model.Terms, term => term.Name == "Noise");
        Rows.AssertClose(Means(SlopeRegression.Fit(Plain(family), penalty, options)), Means(family, trained.Transform(Data)), SinglePrecision);
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void ABlendScoresAsADirectOne(Family family)
    {
        var options = new TuneOptions { Family = family, Rule = SelectionRule.Blend, Folds = 3 };
        SlopeModel direct = SlopeRegression.Tune(Plain(family), options).Model;
        var trained = Prepare(family).Append(Tuned(family, options)).Fit(Data);

        Assert.NotEmpty(direct.Blend);
        Assert.Equal(direct.Blend, trained.LastTransformer.Model.Blend);
        Rows.AssertClose(Means(direct), Means(family, Reloaded(trained, Data).Transform(Data)), SinglePrecision);
    }

    [Fact]
    public void TuningSearchesTheGivenRidges()
    {
        var options = new TuneOptions { Shape = Penalty.Lasso(1), Ridges = [0.25] };
        TuneResult tuning = Tuned(Family.Gaussian, options).Fit(Prepared(Family.Gaussian)).Tuning!;
        Assert.Contains(tuning.Surface, score => score.Penalty.Ridge == 0.25);
        Assert.Equal(SlopeRegression.Tune(Plain(Family.Gaussian), options).Model.Penalty, tuning.Model.Penalty);
    }

    [Fact]
    public void APenaltyCannotBeBlended()
    {
        Assert.Contains("cannot blend", Assert.Throws<ArgumentException>(() => Fixed(Family.Gaussian, options: new TuneOptions { Rule = SelectionRule.Blend })).Message);
        Assert.Contains("WithRidge", Assert.Throws<ArgumentException>(() => Fixed(Family.Gaussian, options: new TuneOptions { AutoRidge = true })).Message);
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void WeightsEqualRepeatedRows(Family family)
    {
        var exact = new FitOptions { Tolerance = 1e-11 };
        var repeated = Ml.Data.LoadFromEnumerable(Table.SelectMany(row => Enumerable.Repeat(row, (int)row.Weight)));
        var expected = Prepare(family).Append(Fixed(family, options: exact)).Fit(repeated);
        var weighted = Prepare(family).Append(Fixed(family, options: exact, weights: "Weight")).Fit(Data);

        Rows.AssertClose(Means(family, expected.Transform(Data)), Means(family, weighted.Transform(Data)), 1e-3);
    }

    [Fact]
    public void ATrainerPrintsWhatItWillDo()
    {
        Assert.Equal(["Slope trainer of the Poisson family, for 'Label' from 'Features', weighted by 'Weight'.", $"Penalty: {TwoLevels}"], Fixed(Family.Poisson, weights: "Weight").ToString().Split(Environment.NewLine));
        Assert.EndsWith("TwoLevel with a ridge, tuned on 3 folds with seed 7 by the rule Blend", Tuned(Family.Binomial, new TuneOptions { Folds = 3, Seed = 7, Rule = SelectionRule.Blend, AutoRidge = true }).ToString());
    }

    [Fact]
    public void ATransformerPrintsItsColumnsAndItsResult()
    {
        SlopeTransformer fitted = Train(Family.Gaussian).LastTransformer;
        SlopeTransformer tuned = Tuned(Family.Gaussian).Fit(Prepared(Family.Gaussian));

        Assert.Equal($"Predicts 'Label' from 'Features'.\n  {fitted.Model}", fitted.ToString());
        Assert.EndsWith($"\n  {tuned.Tuning}", tuned.ToString());
    }
}
