using Microsoft.ML;
using Microsoft.ML.Data;

namespace Slope.ML.Tests;

public sealed class MulticlassTests : Pipelines
{
    private const Family Multinomial = Family.Multinomial;

    [Fact]
    public void ScoresAndLabelsAreThoseOfADirectFit()
    {
        SlopeModel direct = SlopeRegression.Fit(Plain(Multinomial), TwoLevels, new FitOptions { Family = Multinomial });
        var trained = Prepare(Multinomial).Append(Fixed(Multinomial)).Append(Ml.Transforms.Conversion.MapKeyToValue("PredictedLabel")).Fit(Data);
        foreach (ITransformer model in new[] { trained, Reloaded(trained, Data) })
        {
            using var engine = Ml.Model.CreatePredictionEngine<Row, Graded>(model);
            Graded[] predictions = [.. Table.Select(row => engine.Predict(row))];
            VBuffer<ReadOnlyMemory<char>> slots = default;
            engine.OutputSchema["Score"].GetSlotNames(ref slots);

            Assert.Equal(Rows.Grades, slots.DenseValues().Select(slot => slot.ToString()));
            Rows.AssertClose(Means(direct), predictions.SelectMany(row => row.Score).Select(score => (double)score), SinglePrecision);
            Assert.Equal(direct.PredictClasses(Plain(Multinomial)).Select(digit => Rows.Grades[digit[0] - '0']), predictions.Select(row => row.PredictedLabel));
        }
    }

    [Theory]
    [InlineData("City", "Oslo Rome")]
    [InlineData("Weight", "0 1 2 3")]
    public void KeyValuesOfAnyTypeNameTheClasses(string column, string classes)
    {
        var trained = Prepare(Multinomial).Append(Ml.Transforms.Conversion.MapValueToKey("Label", column)).Append(Fixed(Multinomial)).Fit(Data);

        Assert.Equal(classes.Split(' '), trained.LastTransformer.Model.ClassLabels);
        Rows.AssertClose(Means(trained.LastTransformer.Model), Values(Reloaded(trained, Data).Transform(Data)), SinglePrecision);
    }

    [Fact]
    public void KeysWithoutValuesAreNamedByNumber()
    {
        IDataView data = Ml.Data.LoadFromEnumerable(Table.Select(row => new Keyed { Features = [row.Size], Label = row.Sold ? 2u : 0u }));
        SlopeTransformer trained = Fixed(Multinomial, Penalty.Lasso(0.01)).Fit(data);

        Assert.Equal(["1", "3"], trained.Model.ClassLabels);
        Assert.Equal([1u, 3u], trained.Transform(data).GetColumn<uint>("PredictedLabel").Distinct().Order());
    }

    [Fact]
    public void AClassWithoutTrainingRowsKeepsItsSlot()
    {
        var prepare = Prepare(Multinomial).Fit(Data);
        SlopeTransformer trained = Fixed(Multinomial).Fit(prepare.Transform(Ml.Data.LoadFromEnumerable(Table.Where(row => row.Grade != "fair"))));
        IDataView all = prepare.Transform(Data);
        IEnumerable<double> expected = trained.Model.PredictProbabilities(Plain(Multinomial)).SelectMany(row => row.Prepend(0));

        Assert.Equal(["good", "poor"], trained.Model.ClassLabels);
        Assert.Contains("no training row had them: fair.", trained.ToString());
        Rows.AssertClose(expected, Values(Reloaded(trained, all).Transform(all)), SinglePrecision);
        Assert.Equal(0, Ml.MulticlassClassification.Evaluate(trained.Transform(all)).ConfusionMatrix.PerClassRecall[0]);
    }

    [Fact]
    public void AMissingKeyIsNamedAndItsRemedyWorks()
    {
        var prepare = Prepare(Multinomial).Fit(Data);
        Table[9].Grade = "unheard of";
        IDataView data = prepare.Transform(Data);

        Assert.Contains("index 9 is missing (key 0", Assert.Throws<ArgumentException>(() => Fixed(Multinomial).Fit(data)).Message);
        Assert.Equal(Table.Length - 1, Fixed(Multinomial).Fit(Ml.Data.FilterRowsByKeyColumnFraction(data, "Label")).Model.Rows);
    }

    [Fact]
    public void LabelsThatAreNoClassesAreRefused()
    {
        IDataView Hashed() => Ml.Transforms.Conversion.Hash("Label", "Grade").Fit(Data).Transform(Prepared(Multinomial));
        Assert.Contains("too many", Assert.Throws<ArgumentException>(() => Fixed(Multinomial).Fit(Hashed())).Message);
        Assert.Contains("MapValueToKey", Assert.Throws<ArgumentOutOfRangeException>(() => Fixed(Multinomial).Fit(Prepared(Family.Poisson))).Message);

        Array.ForEach(Table, row => row.Grade = "good");
        Assert.Contains("only one class, 'good'", Assert.Throws<ArgumentException>(() => Train(Multinomial)).Message);
    }

    [Fact]
    public void TuningWarnsOfAClassWithOneRow()
    {
        Table[0].Grade = "rare";
        SlopeTransformer trained = Tuned(Multinomial, new TuneOptions { Shape = TwoLevels }).Fit(Prepared(Multinomial));
        Assert.Contains(trained.Tuning!.Warnings, warning => warning.Contains("'rare' has only one row", StringComparison.Ordinal));
    }

    [Fact]
    public void ItCrossValidates()
    {
        var pipeline = Prepare(Multinomial).Append(Tuned(Multinomial, new TuneOptions { Shape = TwoLevels, Folds = 3 }));
        Assert.InRange(Ml.MulticlassClassification.CrossValidate(Data, pipeline, numberOfFolds: 3).Average(fold => fold.Metrics.MicroAccuracy), 0.65, 0.8);
    }

    private sealed class Keyed
    {
        [VectorType(1)]
        public float[] Features { get; set; } = [];

        /// <summary>ML.NET adds 1 to make the key.</summary>
        [KeyType(3)]
        public uint Label { get; set; }
    }
}
