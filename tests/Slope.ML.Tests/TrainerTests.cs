using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Slope.ML.Tests;

public sealed class TrainerTests
{
    private const double SinglePrecision = 1e-5;
    private static readonly Penalty TwoLevels = Penalty.TwoLevel(0.1, 0.05, Split.Top(1));

    private readonly MLContext ml = new(seed: 1);
    private readonly Row[] rows = Rows.Make();

    private IDataView Data => ml.Data.LoadFromEnumerable(rows);

    private ColumnConcatenatingEstimator Numeric => ml.Transforms.Concatenate("Features", Rows.Numeric);

    private IEstimator<ITransformer> WithCity =>
        ml.Transforms.Categorical.OneHotEncoding("City").Append(ml.Transforms.Concatenate("Features", [.. Rows.Numeric, "City"]));

    [Fact]
    public void RegressionScoresAreThoseOfADirectFit()
    {
        Dataset plain = Rows.Plain(rows, row => row.Price);
        SlopeModel direct = SlopeRegression.Fit(plain, TwoLevels);
        var trained = Numeric.Append(ml.Regression.Trainers.Slope(TwoLevels, "Price")).Fit(Data);

        Assert.Equal(direct.Coefficients, trained.LastTransformer.Model.Coefficients);
        Assert.Null(trained.LastTransformer.Tuning);
        Rows.AssertClose(direct.Predict(plain), Column(trained, "Score"), SinglePrecision);
    }

    [Fact]
    public void BinaryOutputsAreThoseOfADirectFit()
    {
        Dataset plain = Rows.Plain(rows, row => row.Sold ? 1 : 0);
        double[] expected = SlopeRegression.Fit(plain, TwoLevels, new FitOptions { Family = Family.Binomial }).Predict(plain);
        var trained = Numeric.Append(ml.BinaryClassification.Trainers.Slope(TwoLevels, "Sold")).Fit(Data);

        Rows.AssertClose(expected, Column(trained, "Probability"), SinglePrecision);
        Rows.AssertClose(expected.Select(p => Math.Log(p / (1 - p))), Column(trained, "Score"), SinglePrecision);
        Assert.Equal(expected.Select(p => p > 0.5), trained.Transform(Data).GetColumn<bool>("PredictedLabel"));
    }

    [Fact]
    public void TuningTakesItsOptionsAndAgreesWithADirectCall()
    {
        var options = new TuneOptions { Folds = 3, Seed = 7, Rule = SelectionRule.OneSe };
        TuneResult direct = SlopeRegression.Tune(Rows.Plain(rows, row => row.Price), options);
        SlopeTransformer trained = Numeric.Append(ml.Regression.Trainers.Slope("Price", options: options)).Fit(Data).LastTransformer;

        Assert.Equal(direct.Best.Folds, trained.Tuning!.Best.Folds);
        Assert.Equal(direct.Model.Penalty, trained.Model.Penalty);
    }

    [Fact]
    public void WholeWeightsEqualRepeatedRows()
    {
        var exact = new FitOptions { Tolerance = 1e-12 };
        Row[] repeated = [.. rows.SelectMany(row => Enumerable.Repeat(row, (int)row.Weight))];
        SlopeModel expected = SlopeRegression.Fit(Rows.Plain(repeated, row => row.Price), TwoLevels, exact);
        var trained = Numeric.Append(ml.Regression.Trainers.Slope(TwoLevels, "Price", exampleWeightColumnName: "Weight", options: exact)).Fit(Data);

        Rows.AssertClose(expected.Coefficients, trained.LastTransformer.Model.Coefficients, 1e-6);
    }

    [Fact]
    public void SlotNamesNameTheFeatures()
    {
        var options = new FitOptions { Keep = ["Noise"] };
        SlopeModel model = WithCity.Append(ml.Regression.Trainers.Slope(Penalty.Lasso(100), "Price", options: options)).Fit(Data).LastTransformer.Model;

        Assert.Equal(["Size", "Age", "Noise", "City.Oslo", "City.Rome"], model.FeatureNames);
        Assert.Equal("Noise", Assert.Single(model.Terms).Name);
    }

    [Fact]
    public void RepeatedSlotNamesAreNumbered()
    {
        var trained = ml.Transforms.Concatenate("Features", "Size", "Age", "Size").Append(ml.Regression.Trainers.Slope(TwoLevels, "Price")).Fit(Data);
        Assert.Equal(["Size", "Age", "Size#3"], trained.LastTransformer.Model.FeatureNames);
    }

    [Fact]
    public void RegressionCrossValidatesNearTheNoise()
    {
        var folds = ml.Regression.CrossValidate(Data, WithCity.Append(ml.Regression.Trainers.Slope("Price")), numberOfFolds: 3, labelColumnName: "Price");
        Assert.InRange(folds.Average(fold => fold.Metrics.MeanSquaredError), 0.18, 0.35);
    }

    [Fact]
    public void BinaryCrossValidatesAndEvaluates()
    {
        var pipeline = Numeric.Append(ml.BinaryClassification.Trainers.Slope("Sold"));
        var folds = ml.BinaryClassification.CrossValidate(Data, pipeline, numberOfFolds: 3, labelColumnName: "Sold");
        Assert.InRange(folds.Average(fold => fold.Metrics.AreaUnderRocCurve), 0.85, 0.98);

        var trained = pipeline.Fit(Data);
        CalibratedBinaryClassificationMetrics metrics = ml.BinaryClassification.Evaluate(trained.Transform(Data), "Sold");
        Assert.Equal(trained.LastTransformer.Model.DevianceExplained, metrics.LogLossReduction, SinglePrecision);
    }

    [Fact]
    public void LaterStepsSeeTheOutputs()
    {
        var trained = Numeric.Append(ml.BinaryClassification.Trainers.Slope(TwoLevels, "Sold")).Append(ml.Transforms.CopyColumns("Chance", "Probability")).Fit(Data);
        Assert.Equal(Column(trained, "Probability"), Column(trained, "Chance"));
    }

    [Fact]
    public void ASavedRegressionPipelinePredictsTheSame()
    {
        ITransformer trained = WithCity.Append(ml.Regression.Trainers.Slope(TwoLevels, "Price")).Fit(Data);
        foreach (ITransformer model in new[] { trained, Reloaded(trained) })
        {
            using var engine = ml.Model.CreatePredictionEngine<Row, Scored>(model);
            Assert.Equal(Column(trained, "Score"), rows.Select(row => (double)engine.Predict(row).Score));
        }
    }

    [Fact]
    public void ASavedBinaryPipelinePredictsTheSame()
    {
        ITransformer trained = WithCity.Append(ml.BinaryClassification.Trainers.Slope(TwoLevels, "Sold")).Fit(Data);
        foreach (ITransformer model in new[] { trained, Reloaded(trained) })
        {
            using var engine = ml.Model.CreatePredictionEngine<Row, Classified>(model);
            Classified[] predictions = [.. rows.Select(row => engine.Predict(row))];
            Assert.Equal(Column(trained, "Probability"), predictions.Select(prediction => (double)prediction.Probability));
            Assert.All(predictions, prediction => Assert.Equal(prediction.Probability > 0.5, prediction.PredictedLabel));
        }
    }

    [Fact]
    public void ATransformerIsSavedByItselfAndWithNoFeatureSelected()
    {
        IDataView features = Numeric.Fit(Data).Transform(Data);
        SlopeTransformer trained = ml.BinaryClassification.Trainers.Slope(Penalty.Lasso(100), "Sold").Fit(features);
        double share = rows.Count(row => row.Sold) / (double)rows.Length;

        Assert.All(Reloaded(trained, features).Transform(features).GetColumn<float>("Probability"), probability => Assert.Equal(share, probability, SinglePrecision));
    }

    [Fact]
    public void SparseVectorsStaySparse()
    {
        // Dense, these 20,000 × 250,000 values would take 40 GB.
        const int Count = 20_000;
        const int Width = 250_000;
        VectorRow[] sparse = [.. Enumerable.Range(0, Count).Select(index => new VectorRow { Features = new(Width, 2, [index % 2, 1], [7, 100 + index]), Label = 3 * (index % 2) })];
        var schema = SchemaDefinition.Create(typeof(VectorRow));
        schema["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, Width);
        IDataView data = ml.Data.LoadFromEnumerable(sparse, schema);

        SlopeTransformer trained = ml.Regression.Trainers.Slope(Penalty.Lasso(0.5)).Fit(data);

        // The column's standard deviation is 1/2, so the lasso takes λ/(1/2) from its coefficient of 3.
        Assert.Equal([7], trained.Model.Support);
        Rows.AssertClose([0.5, 2.5], trained.Transform(data).GetColumn<float>("Score").Take(2).Select(score => (double)score), SinglePrecision);
    }

    [Theory]
    [InlineData("Cost", "Features", null, "no label column 'Cost'")]
    [InlineData("Sold", "Features", null, "'Sold' must be Single, but it is Boolean")]
    [InlineData("Price", "Size", null, "'Size' must be a vector of Single")]
    [InlineData("Price", "Features", "City", "weight column 'City' must be Single")]
    public void AWrongColumnIsNamed(string label, string features, string? weight, string message)
    {
        IDataView data = Numeric.Fit(Data).Transform(Data);
        Assert.Contains(message, Assert.Throws<ArgumentOutOfRangeException>(() => ml.Regression.Trainers.Slope(label, features, weight).Fit(data)).Message);
    }

    [Fact]
    public void BadRowsAndOptionsAreRefused()
    {
        var pipeline = Numeric.Append(ml.Regression.Trainers.Slope("Price"));
        rows[5].Age = float.NaN;

        Assert.Contains("'Age' of the row at index 5 is missing", Assert.Throws<ArgumentException>(() => pipeline.Fit(Data)).Message);
        Assert.Equal(rows.Length - 1, pipeline.Fit(ml.Data.FilterRowsByMissingValues(Data, "Age")).LastTransformer.Model.Rows);
        rows[2].Size = float.PositiveInfinity;
        Assert.Contains("'Size' of the row at index 2 is infinite", Assert.Throws<ArgumentException>(() => pipeline.Fit(Data)).Message);
        Assert.Contains("no rows", Assert.Throws<ArgumentException>(() => pipeline.Fit(ml.Data.LoadFromEnumerable(Array.Empty<Row>()))).Message);
        Assert.Throws<ArgumentException>(() => ml.BinaryClassification.Trainers.Slope(options: new TuneOptions { PositiveClass = "False" }));
    }

    [Theory]
    [InlineData(Family.Cox, "SlopeRegression directly")]
    [InlineData(Family.Binomial, "BinaryClassification.Trainers.Slope")]
    [InlineData(Family.Multinomial, "MulticlassClassification.Trainers.Slope")]
    [InlineData(Family.Gamma, "Use Regression.Trainers.Slope")]
    public void AnotherFamilyIsSentToItsTrainer(Family family, string message) =>
        Assert.Contains(message, Assert.Throws<ArgumentException>(() => ml.Regression.Trainers.SlopePoissonRegression(options: new TuneOptions { Family = family })).Message);

    [Fact]
    public void AMissingLabelIsNamedAndItsRemedyWorks()
    {
        var pipeline = Numeric.Append(ml.Regression.Trainers.Slope(TwoLevels, "Price"));
        rows[7].Price = float.NaN;

        Assert.Contains("'Price' of the row at index 7 is missing", Assert.Throws<ArgumentException>(() => pipeline.Fit(Data)).Message);
        Assert.Equal(rows.Length - 1, pipeline.Fit(ml.Data.FilterRowsByMissingValues(Data, "Price")).LastTransformer.Model.Rows);
    }

    [Fact]
    public void TrainingCanBeCancelled() =>
        Assert.Throws<OperationCanceledException>(() => ml.Regression.Trainers.Slope("Price").Fit(Numeric.Fit(Data).Transform(Data), null, new CancellationToken(canceled: true)));

    private IEnumerable<double> Column(ITransformer model, string name) => model.Transform(Data).GetColumn<float>(name).Select(value => (double)value);

    private ITransformer Reloaded(ITransformer model, IDataView? input = null)
    {
        using var file = new MemoryStream();
        ml.Model.Save(model, (input ?? Data).Schema, file);
        return new MLContext().Model.Load(new MemoryStream(file.ToArray()), out _);
    }
}
