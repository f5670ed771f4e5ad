using Microsoft.ML.Trainers;

namespace Slope.ML;

/// <summary>
/// Turns a linear predictor into one of ML.NET's own models, the only kinds that it can save, export and explain. They have
/// no public constructors, so ML.NET's trainers are steered to the coefficients, and the outcome is checked.
/// </summary>
internal static class LinearScorer
{
    /// <summary>
    /// Scores η. An online trainer's step s on a row x adds s·x to the weights and s to the bias: a step of 1 on the
    /// coefficients sets the weights, and steps of −1 and of the intercept on empty rows set the bias.
    /// </summary>
    public static RegressionPredictionTransformer<LinearRegressionModelParameters> Identity(LinearPredictor predictor, string featureColumn)
    {
        var ml = new MLContext(seed: 0);
        var options = new OnlineGradientDescentTrainer.Options
        {
            FeatureColumnName = featureColumn,
            LabelColumnName = ScriptedRows.LabelBeside(featureColumn),
            LossFunction = new ScriptedLoss([1, -1, predictor.Bias]),
            LearningRate = 1,
            NumberOfIterations = 1,
            L2Regularization = 0,
            Averaged = false,
            DecreaseLearningRate = false,
            Shuffle = false,
        };
        float[] empty = new float[predictor.Weights.Length];
        var scorer = ml.Regression.Trainers.OnlineGradientDescent(options).Fit(ScriptedRows.Of(ml, featureColumn, 0f, predictor.Weights, empty, empty));
        Verify(scorer.Model, predictor);
        return scorer;
    }

    /// <summary>Scores η, with the probability 1/(1 + exp(−η)). The trainer starts from the coefficients, and its one step rounds to 0.</summary>
    public static ITransformer Logistic(LinearPredictor predictor, string featureColumn)
    {
        var ml = new MLContext(seed: 0);
        var options = new SgdCalibratedTrainer.Options
        {
            FeatureColumnName = featureColumn,
            LabelColumnName = ScriptedRows.LabelBeside(featureColumn),
            LearningRate = double.Epsilon,
            NumberOfIterations = 1,
            NumberOfThreads = 1,
            L2Regularization = 0,
            Shuffle = false,
        };
        IDataView rows = ScriptedRows.Of(ml, featureColumn, true, new float[predictor.Weights.Length]);
        var scorer = ml.BinaryClassification.Trainers.SgdCalibrated(options).Fit(rows, Identity(predictor, featureColumn).Model);
        Verify(scorer.Model.SubModel, predictor);
        return scorer;
    }

    private static void Verify(LinearModelParameters model, LinearPredictor predictor)
    {
        if (model.Bias != predictor.Bias || !model.Weights.SequenceEqual(predictor.Weights))
        {
            throw MLNetVersion.Mismatch("did not take Slope's coefficients exactly");
        }
    }

    /// <summary>A loss that is never zero, and whose derivatives make a trainer take the given steps.</summary>
    private sealed class ScriptedLoss(float[] steps) : IRegressionLoss
    {
        private readonly Queue<float> remaining = new(steps);

        public double Loss(float output, float label) => 1;

        public float Derivative(float output, float label) => -remaining.Dequeue();
    }
}
