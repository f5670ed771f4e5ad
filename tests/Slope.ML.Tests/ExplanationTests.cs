using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Slope.ML.Tests;

public sealed class ExplanationTests : Pipelines
{
    private const int Permutations = 5;

    [Theory]
    [MemberData(nameof(Trainers))]
    public void ImportanceWorksOnEveryFormOfAModel(Family family)
    {
        var trained = Train(family);
        IDataView scored = trained.Transform(Data);
        ITransformer extended = trained.Append(Ml.Transforms.CopyColumns("Copy", "Score").Fit(scored));
        ITransformer[] forms = [trained, trained.LastTransformer, extended, Reloaded(trained, Data), Reloaded(trained.LastTransformer, scored)];
        double[] bySlot = LossBySlot(family, trained.LastTransformer, scored);

        Assert.Equal(0, bySlot[2], 0.01);
        Assert.True(bySlot[0] > 0.1 && bySlot[0] > 2 * bySlot[1]);
        Assert.All(forms, form => Rows.AssertClose(bySlot, LossByName(family, form, scored), 1e-9));
    }

    /// <summary>Permuting a feature adds 2·b²·Var(x) to the mean squared error of a least squares fit, on average.</summary>
    [Fact]
    public void ImportanceIsThatOfTheFormula()
    {
        var trained = Prepare(Family.Gaussian).Append(Fixed(Family.Gaussian, Penalty.Lasso(1e-4))).Fit(Data);
        double expected = 2 * Math.Pow(trained.LastTransformer.Model.Terms[0].Standardized, 2);
        var importance = Ml.Regression.PermutationFeatureImportance(trained, trained.Transform(Data), permutationCount: 20);
        Assert.InRange(importance["Size"].MeanSquaredError.Mean / expected, 0.9, 1.1);
    }

    [Fact]
    public void TheWeightFilterKeepsOneResultForEachSlot()
    {
        var trained = Train(Family.Gaussian);
        Assert.Equal(Rows.Numeric.Order(), Ml.Regression.PermutationFeatureImportance(trained, trained.Transform(Data), useFeatureWeightFilter: true).Keys.Order());
    }

    [Theory]
    [InlineData(Family.Gaussian, null, 0)]
    [InlineData(Family.Poisson, null, 0)]
    [InlineData(Family.Binomial, null, 0)]
    [InlineData(Family.Multinomial, "poor", 2)]
    public void ContributionsAreValuesTimesCoefficients(Family family, string? classLabel, int classIndex)
    {
        var trained = Train(family);
        double[] expected = Products(trained.LastTransformer.Model.CoefficientsOf(classIndex));
        var step = Ml.Transforms.CalculateFeatureContribution(trained.LastTransformer, normalize: false, classLabel: classLabel);
        var explained = trained.Append(step.Fit(trained.Transform(Data)));

        Assert.Contains(expected, product => product != 0);
        Rows.AssertClose(expected, Values(explained.Transform(Data), "FeatureContributions"), SinglePrecision);
        Rows.AssertClose(expected, Values(Reloaded(explained, Data).Transform(Data), "FeatureContributions"), SinglePrecision);
    }

    [Fact]
    public void ContributionsCanBeCutAndNormalized()
    {
        var trained = Train(Family.Gaussian);
        IDataView scored = trained.Transform(Data);
        var step = Ml.Transforms.CalculateFeatureContribution(trained.LastTransformer, numberOfPositiveContributions: 1, numberOfNegativeContributions: 0);
        IEnumerable<double> expected = Products(trained.LastTransformer.Model.Coefficients).Chunk(3).SelectMany(row => row.Select(product => product > 0 && product == row.Max() ? 1.0 : 0));

        Rows.AssertClose(expected, Values(step.Fit(scored).Transform(scored), "FeatureContributions"), SinglePrecision);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Poisson)]
    [InlineData(Family.Binomial)]
    public void AReloadedModelHasContributionsAsOneOfMLNets(Family family)
    {
        var trained = Train(family);
        IDataView scored = trained.Transform(Data);
        ITransformer last = ((TransformerChain<ITransformer>)Reloaded(trained, Data)).LastTransformer;
        var step = family == Family.Binomial
            ? Ml.Transforms.CalculateFeatureContribution((ISingleFeaturePredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>)last, normalize: false)
            : Ml.Transforms.CalculateFeatureContribution((ISingleFeaturePredictionTransformer<LinearModelParameters>)last, normalize: false);

        Rows.AssertClose(Products(trained.LastTransformer.Model.Coefficients), Values(step.Fit(scored).Transform(scored), "FeatureContributions"), SinglePrecision);
    }

    [Fact]
    public void OnlyAMulticlassModelTakesAClassAndItNeedsOne()
    {
        Assert.Contains("fair, good, poor", Assert.Throws<ArgumentException>(() => Ml.Transforms.CalculateFeatureContribution(Train(Family.Multinomial).LastTransformer)).Message);
        Assert.Contains("Only a multiclass", Assert.Throws<ArgumentException>(() => Ml.Transforms.CalculateFeatureContribution(Train(Family.Binomial).LastTransformer, classLabel: "False")).Message);
    }

    // Equal seeds give equal permutations.
    private static double[] LossBySlot(Family family, SlopeTransformer model, IDataView data)
    {
        var ml = new MLContext(seed: 2);
        return family switch
        {
            Family.Binomial => [.. ml.BinaryClassification.PermutationFeatureImportance(model, data, permutationCount: Permutations).Select(change => -change.AreaUnderRocCurve.Mean)],
            Family.Multinomial => [.. ml.MulticlassClassification.PermutationFeatureImportance(model, data, permutationCount: Permutations).Select(change => change.LogLoss.Mean)],
            _ => [.. ml.Regression.PermutationFeatureImportance(model, data, permutationCount: Permutations).Select(change => change.MeanSquaredError.Mean)],
        };
    }

    private static IEnumerable<double> LossByName(Family family, ITransformer model, IDataView data)
    {
        var ml = new MLContext(seed: 2);
        Dictionary<string, double> losses = family switch
        {
            Family.Binomial => ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(model, data, permutationCount: Permutations).ToDictionary(slot => slot.Key, slot => -slot.Value.AreaUnderRocCurve.Mean),
            Family.Multinomial => ml.MulticlassClassification.PermutationFeatureImportance(model, data, permutationCount: Permutations).ToDictionary(slot => slot.Key, slot => slot.Value.LogLoss.Mean),
            _ => ml.Regression.PermutationFeatureImportance(model, data, permutationCount: Permutations).ToDictionary(slot => slot.Key, slot => slot.Value.MeanSquaredError.Mean),
        };
        return Rows.Numeric.Select(name => losses[name]);
    }

    private double[] Products(IReadOnlyList<double> coefficients) =>
        [.. Table.SelectMany(row => new[] { row.Size * coefficients[0], row.Age * coefficients[1], row.Noise * coefficients[2] })];
}
