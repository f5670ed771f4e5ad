using System.IO.Compression;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Slope.ML.Tests;

/// <summary>What ML.NET promises of any estimator and transformer.</summary>
public sealed class ContractTests : Pipelines
{
    [Theory]
    [MemberData(nameof(Trainers))]
    public void TheSchemaIsThatOfMLNetsOwnTrainer(Family family)
    {
        IDataView input = Prepared(family);
        IEstimator<ITransformer> own = family switch
        {
            Family.Binomial => Ml.BinaryClassification.Trainers.LbfgsLogisticRegression(),
            Family.Multinomial => Ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(),
            _ => Ml.Regression.Trainers.OnlineGradientDescent(),
        };
        string[] expected = Describe(own.Fit(input).Transform(input).Schema);
        ITransformer trained = Fixed(family).Fit(input);

        Assert.Equal(expected, Describe(trained.Transform(input).Schema));
        Assert.Equal(expected, Describe(trained.GetOutputSchema(input.Schema)));
        Assert.Equal(expected, Describe(trained.GetRowToRowMapper(input.Schema).OutputSchema));
        Assert.Equal(expected, Describe(Reloaded(trained, input).GetOutputSchema(input.Schema)));
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void TheEstimatorForetellsWhatTheTransformerGives(Family family)
    {
        IDataView input = Prepared(family);
        SlopeTrainer trainer = Fixed(family);
        SchemaShape promised = trainer.GetOutputSchema(ShapeOf(input));
        SchemaShape given = ShapeOf(trainer.Fit(input).Transform(input));

        Assert.Equal(Describe(given), Describe(promised));
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void AWrongSchemaFailsAtOnceEverywhere(Family family)
    {
        SlopeTrainer trainer = Fixed(family);
        var trained = trainer.Fit(Prepared(family));
        IDataView narrow = Ml.Transforms.Concatenate("Features", "Size").Fit(Data).Transform(Data);
        foreach (IDataView wrong in new[] { Data, narrow })
        {
            Assert.Throws<ArgumentOutOfRangeException>(() => trainer.GetOutputSchema(ShapeOf(wrong)));
            Assert.Throws<ArgumentOutOfRangeException>(() => trainer.Fit(wrong));
            Assert.Contains("'Features'", Assert.Throws<ArgumentOutOfRangeException>(() => trained.GetOutputSchema(wrong.Schema)).Message);
            Assert.Contains("'Features'", Assert.Throws<ArgumentOutOfRangeException>(() => trained.Transform(wrong)).Message);
        }
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void ScoringNeedsNoLabelAndMarksMissingFeatures(Family family)
    {
        var trained = Train(family);
        double[] expected = Means(family, trained.Transform(Data));
        Array.Fill(expected, double.NaN, 0, expected.Length / Table.Length);
        Table[0].Size = float.NaN;
        IDataView unlabelled = Ml.Transforms.Concatenate("Features", Rows.Numeric).Fit(Data).Transform(Data);

        Assert.Equal(expected, Means(family, trained.LastTransformer.Transform(unlabelled)));
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void ASavedPipelineScoresTheSameAndNamesNothingOfSlope(Family family)
    {
        var trained = Train(family);
        Assert.Equal(Means(family, trained.Transform(Data)), Means(family, Reloaded(trained, Data).Transform(Data)));

        // A model's file names the assembly that loads it, in UTF-16.
        using var archive = new ZipArchive(new MemoryStream(Saved(trained, Data)));
        string text = string.Concat(archive.Entries.Where(entry => entry.Name == "Model.key").Select(entry => new StreamReader(entry.Open(), Encoding.Latin1).ReadToEnd())).Replace("\0", "", StringComparison.Ordinal);
        Assert.Contains("Microsoft.ML.StandardTrainers", text);
        Assert.DoesNotContain("Slope", text);
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void ThreadsShareATransformer(Family family)
    {
        var trained = Train(family);
        double[] expected = Values(trained.Transform(Data));
        Parallel.For(0, 8, _ => Assert.Equal(expected, Values(trained.Transform(Data))));
        Parallel.For(0, 8, _ => Assert.Equal(expected, ByEngine(family, trained)));
    }

    [Fact]
    public void ParallelCursorsShareOutTheRows()
    {
        var trained = Train(Family.Poisson);
        IDataView scored = trained.Transform(Ml.Data.Cache(Data));
        DataViewSchema.Column score = scored.Schema["Score"];
        List<double> Drain(DataViewRowCursor cursor)
        {
            using (cursor)
            {
                (ValueGetter<float> get, List<double> scores, float value) = (cursor.GetGetter<float>(score), [], 0);
                while (cursor.MoveNext())
                {
                    get(ref value);
                    scores.Add(value);
                }

                return scores;
            }
        }

        DataViewRowCursor[] cursors = scored.GetRowCursorSet([score], 2);
        Assert.Equal(2, cursors.Length);
        Assert.Equal(Values(trained.Transform(Data)).Order(), cursors.AsParallel().SelectMany(Drain).Order());
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void FitsOfOneTrainerAreIndependent(Family family)
    {
        SlopeTrainer trainer = Fixed(family);
        IDataView all = Prepared(family);
        IDataView[] inputs = [all, Ml.Data.TakeRows(all, 50)];
        SlopeTransformer first = trainer.Fit(all);
        double[][] expected = Array.ConvertAll(inputs, input => Values(Fixed(family).Fit(input).Transform(all)));

        Assert.NotEqual(expected[0], expected[1]);
        Parallel.For(0, 6, index => Assert.Equal(expected[index % 2], Values(trainer.Fit(inputs[index % 2]).Transform(all))));
        Assert.Equal(expected[0], Values(first.Transform(all)));
    }

    private static string[] Describe(DataViewSchema schema) =>
        [.. schema.Select(column => $"{column.Name} {column.Type} {string.Join(", ", column.Annotations.Schema.Select(annotation => Describe(column, annotation)))}")];

    private static string Describe(DataViewSchema.Column column, DataViewSchema.Column annotation)
    {
        ReadOnlyMemory<char> text = default;
        VBuffer<ReadOnlyMemory<char>> texts = default;
        if (annotation.Type is TextDataViewType)
        {
            column.Annotations.GetValue(annotation.Name, ref text);
        }
        else if (annotation.Type is VectorDataViewType { ItemType: TextDataViewType })
        {
            column.Annotations.GetValue(annotation.Name, ref texts);
        }

        return $"{annotation.Name} {annotation.Type} {text}{string.Join('|', texts.DenseValues())}";
    }

    private static string[] Describe(SchemaShape shape) =>
        [.. shape.Select(column => $"{column.Name} {column.Kind} {column.ItemType} {column.IsKey} [{string.Join(", ", Describe(column.Annotations))}]").Order()];

    /// <summary>Only a chain of estimators turns a schema into its shape, which it hands to its first.</summary>
    private static SchemaShape ShapeOf(IDataView data)
    {
        var reader = new ShapeReader();
        new EstimatorChain<ITransformer>().Append(reader).Fit(data);
        return reader.Shape!;
    }

    private double[] ByEngine(Family family, ITransformer model)
    {
        if (family != Family.Multinomial)
        {
            using var scalars = Ml.Model.CreatePredictionEngine<Row, Scored>(model);
            return [.. Table.Select(row => (double)scalars.Predict(row).Score)];
        }

        using var vectors = Ml.Model.CreatePredictionEngine<Row, ClassScores>(model);
        return [.. Table.SelectMany(row => vectors.Predict(row).Score).Select(score => (double)score)];
    }

    private sealed class ClassScores
    {
        public float[] Score { get; set; } = [];
    }

    private sealed class ShapeReader : IEstimator<ITransformer>
    {
        public SchemaShape? Shape { get; private set; }

        public ITransformer Fit(IDataView input) => new TransformerChain<ITransformer>();

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => Shape = inputSchema;
    }
}
