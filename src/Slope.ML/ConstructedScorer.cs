using System.Runtime.CompilerServices;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;

namespace Slope.ML;

/// <summary>
/// ML.NET's Poisson and maximum entropy models, to which no public route leads. Their trainers take no loss, and those that start
/// from a given model always move away from it. So this calls internal constructors, and fails if they are gone.
/// </summary>
internal static class ConstructedScorer
{
    /// <summary>Scores exp(η).</summary>
    public static ITransformer Exponential(LinearPredictor predictor, string featureColumn) => Construct(ml =>
    {
        PoissonRegressionModelParameters parameters = NewPoisson(ml, Weights(predictor), predictor.Bias);
        return Transformers<PoissonRegressionModelParameters>.NewRegression(ml, parameters, Schema(predictor, featureColumn).ToSchema(), featureColumn);
    });

    /// <summary>Scores exp(ηₖ)/Σexp(η), with one predictor for each key. The label names Score's slots and PredictedLabel's values.</summary>
    public static ITransformer Softmax(LinearPredictor[] predictors, string featureColumn, DataViewSchema.Column label) => Construct(ml =>
    {
        DataViewSchema.Builder schema = Schema(predictors[0], featureColumn);
        schema.AddColumn(label.Name, label.Type, label.Annotations);
        float[] biases = Array.ConvertAll(predictors, predictor => predictor.Bias);
        MaximumEntropyModelParameters parameters = NewMaximumEntropy(ml, Array.ConvertAll(predictors, Weights), biases, biases.Length, predictors[0].Weights.Length, null, null);
        return Transformers<MaximumEntropyModelParameters>.NewMulticlass(ml, parameters, schema.ToSchema(), featureColumn, label.Name, "Score", "PredictedLabel");
    });

    private static ITransformer Construct(Func<MLContext, ITransformer> construct) =>
        MLNetVersion.UsingInternals("score this family", () => construct(new MLContext(seed: 0)));

    private static VBuffer<float> Weights(LinearPredictor predictor) => new(predictor.Weights.Length, predictor.Weights);

    private static DataViewSchema.Builder Schema(LinearPredictor predictor, string featureColumn)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumn(featureColumn, new VectorDataViewType(NumberDataViewType.Single, predictor.Weights.Length));
        return schema;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern PoissonRegressionModelParameters NewPoisson(IHostEnvironment environment, in VBuffer<float> weights, float bias);

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern MaximumEntropyModelParameters NewMaximumEntropy(IHostEnvironment environment, VBuffer<float>[] weights, float[] biases, int classes, int features, string[]? classNames, ModelStatisticsBase? statistics);

    private static class Transformers<TModel>
        where TModel : class
    {
        [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
        public static extern RegressionPredictionTransformer<TModel> NewRegression(IHostEnvironment environment, TModel model, DataViewSchema schema, string featureColumn);

        [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
        public static extern MulticlassPredictionTransformer<TModel> NewMulticlass(IHostEnvironment environment, TModel model, DataViewSchema schema, string featureColumn, string labelColumn, string scoreColumn, string predictedLabelColumn);
    }
}
