using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Slope.ML.Tests;

/// <summary>One pipeline for each trainer, from <see cref="Row"/> to scores. Each predicts the column Label.</summary>
public abstract class Pipelines
{
    public static readonly TheoryData<Family> Trainers = [Family.Gaussian, Family.Poisson, Family.Binomial, Family.Multinomial];

    protected static readonly Penalty TwoLevels = Penalty.TwoLevel(0.16, 0.14, Split.Top(1));

    protected const double SinglePrecision = 1e-5;

    protected MLContext Ml { get; } = new(seed: 1);

    protected Row[] Table { get; } = Rows.Make();

    protected IDataView Data => Ml.Data.LoadFromEnumerable(Table);

    protected static ITransformer Reloaded(ITransformer model, IDataView input) => new MLContext(seed: 1).Model.Load(new MemoryStream(Saved(model, input)), out _);

    protected static byte[] Saved(ITransformer model, IDataView input)
    {
        using var file = new MemoryStream();
        new MLContext().Model.Save(model, input.Schema, file);
        return file.ToArray();
    }

    /// <summary>Row by row, and within a row class by class.</summary>
    protected static double[] Values(IDataView scored, string column = "Score") =>
        scored.Schema[column].Type is VectorDataViewType
            ? [.. scored.GetColumn<float[]>(column).SelectMany(row => row).Select(value => (double)value)]
            : [.. scored.GetColumn<float>(column).Select(value => (double)value)];

    /// <summary>The means or probabilities, by ML.NET.</summary>
    protected static double[] Means(Family family, IDataView scored) => Values(scored, family == Family.Binomial ? "Probability" : "Score");

    /// <summary>The same, by Slope alone.</summary>
    protected double[] Means(SlopeModel model) =>
        model.Family == Family.Multinomial ? [.. model.PredictProbabilities(Plain(model.Family)).SelectMany(row => row)] : model.Predict(Plain(model.Family));

    protected Dataset Plain(Family family) => Dataset.FromRows(
        [.. Table.Select(row => new double[] { row.Size, row.Age, row.Noise })],
        [.. Table.Select(row => family switch
        {
            Family.Gaussian => row.Price,
            Family.Binomial => row.Sold ? 1 : 0,
            Family.Multinomial => Array.IndexOf(Rows.Grades, row.Grade),
            _ => (double)row.Visits,
        })],
        new DatasetOptions { FeatureNames = Rows.Numeric });

    protected EstimatorChain<ITransformer> Prepare(Family family)
    {
        IEstimator<ITransformer> label = family switch
        {
            Family.Gaussian => Ml.Transforms.CopyColumns("Label", "Price"),
            Family.Binomial => Ml.Transforms.CopyColumns("Label", "Sold"),
            Family.Multinomial => Ml.Transforms.Conversion.MapValueToKey("Label", "Grade", keyOrdinality: ValueToKeyMappingEstimator.KeyOrdinality.ByValue),
            _ => Ml.Transforms.CopyColumns("Label", "Visits"),
        };
        return Ml.Transforms.Concatenate("Features", Rows.Numeric).Append(label);
    }

    protected IDataView Prepared(Family family) => Prepare(family).Fit(Data).Transform(Data);

    protected SlopeTrainer Fixed(Family family, Penalty? penalty = null, FitOptions? options = null, string? weights = null) => family switch
    {
        Family.Poisson => Ml.Regression.Trainers.SlopePoissonRegression(penalty ?? TwoLevels, exampleWeightColumnName: weights, options: options),
        Family.Binomial => Ml.BinaryClassification.Trainers.Slope(penalty ?? TwoLevels, exampleWeightColumnName: weights, options: options),
        Family.Multinomial => Ml.MulticlassClassification.Trainers.Slope(penalty ?? TwoLevels, exampleWeightColumnName: weights, options: options),
        _ => Ml.Regression.Trainers.Slope(penalty ?? TwoLevels, exampleWeightColumnName: weights, options: options),
    };

    protected SlopeTrainer Tuned(Family family, TuneOptions? options = null, MLContext? ml = null) => family switch
    {
        Family.Poisson => (ml ?? Ml).Regression.Trainers.SlopePoissonRegression(options: options),
        Family.Binomial => (ml ?? Ml).BinaryClassification.Trainers.Slope(options: options),
        Family.Multinomial => (ml ?? Ml).MulticlassClassification.Trainers.Slope(options: options),
        _ => (ml ?? Ml).Regression.Trainers.Slope(options: options),
    };

    protected TransformerChain<SlopeTransformer> Train(Family family) => Prepare(family).Append(Fixed(family)).Fit(Data);
}
