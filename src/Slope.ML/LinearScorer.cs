using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Slope.ML;

/// <summary>
/// Turns a Slope model into ML.NET's own linear model, the only kind that it can save. That has no public constructor,
/// so an online trainer takes three scripted steps. A step s on a row x adds s·x to the weights and s to the bias:
/// a step of 1 on the coefficients sets the weights, and steps of −1 and of the intercept on empty rows set the bias.
/// </summary>
internal static class LinearScorer
{
    public static ITransformer Of(SlopeModel model, string featureColumn)
    {
        var ml = new MLContext(seed: 0);
        float[] weights = [.. model.Coefficients.Select(ToSingle)];
        float bias = ToSingle(model.Intercept);
        var steps = new ScriptedLoss([1, -1, bias]);
        string label = featureColumn + ".Label";
        if (model.Family == Family.Gaussian)
        {
            var options = Plain(new OnlineGradientDescentTrainer.Options { LossFunction = steps }, featureColumn, label);
            var regression = ml.Regression.Trainers.OnlineGradientDescent(options).Fit(Rows<float>(ml, weights, options));
            Verify(regression.Model, weights, bias);
            return regression;
        }

        var binaryOptions = Plain(new AveragedPerceptronTrainer.Options { LossFunction = steps }, featureColumn, label);
        IDataView rows = Rows<bool>(ml, weights, binaryOptions);
        var classifier = ml.BinaryClassification.Trainers.AveragedPerceptron(binaryOptions).Fit(rows);
        Verify(classifier.Model, weights, bias);

        // Platt's 1/(1 + exp(slope·score + offset)) is then the logistic function.
        return classifier.Append(ml.BinaryClassification.Calibrators.Platt(slope: -1, offset: 0).Fit(classifier.Transform(rows)));
    }

    private static float ToSingle(double value) =>
        float.IsFinite((float)value) ? (float)value : throw new ArgumentException("A coefficient is too large for ML.NET's single precision. Rescale the features.");

    private static T Plain<T>(T options, string features, string label)
        where T : AveragedLinearOptions
    {
        (options.FeatureColumnName, options.LabelColumnName) = (features, label);
        (options.LearningRate, options.NumberOfIterations, options.L2Regularization) = (1, 1, 0);
        (options.Averaged, options.DecreaseLearningRate, options.Shuffle) = (false, false, false);
        return options;
    }

    private static IDataView Rows<TLabel>(MLContext ml, float[] weights, AveragedLinearOptions names)
    {
        var schema = SchemaDefinition.Create(typeof(Row<TLabel>));
        schema[nameof(Row<>.Label)].ColumnName = names.LabelColumnName;
        SchemaDefinition.Column features = schema[nameof(Row<>.Features)];
        (features.ColumnName, features.ColumnType) = (names.FeatureColumnName, new VectorDataViewType(NumberDataViewType.Single, weights.Length));
        var empty = new Row<TLabel> { Features = new float[weights.Length] };
        return ml.Data.LoadFromEnumerable([new Row<TLabel> { Features = weights }, empty, empty], schema);
    }

    private static void Verify(LinearModelParameters model, float[] weights, float bias)
    {
        if (model.Bias != bias || !model.Weights.SequenceEqual(weights))
        {
            throw new NotSupportedException("This version of ML.NET did not take Slope's coefficients exactly. Use the version that Slope.ML depends on.");
        }
    }

    private sealed class Row<TLabel>
    {
        public float[] Features { get; set; } = [];

        public TLabel? Label { get; set; }
    }

    /// <summary>A loss that is never zero, and whose derivatives make a trainer take the given steps.</summary>
    private sealed class ScriptedLoss(float[] steps) : IRegressionLoss, IClassificationLoss
    {
        private readonly Queue<float> remaining = new(steps);

        public double Loss(float output, float label) => 1;

        public float Derivative(float output, float label) => -remaining.Dequeue();
    }
}
