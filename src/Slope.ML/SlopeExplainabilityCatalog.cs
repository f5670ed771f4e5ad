using Microsoft.ML.Transforms;

namespace Slope.ML;

/// <summary>Adds Slope's transformers to ML.NET's catalog of explanations.</summary>
public static class SlopeExplainabilityCatalog
{
    /// <summary>
    /// Adds the column FeatureContributions: each feature's value times its coefficient. With the intercept, all of them add up to
    /// the linear predictor, which is the score, the logarithm of the mean, or the log-odds. The step is ML.NET's own.
    /// </summary>
    /// <param name="catalog">The catalog of transforms.</param>
    /// <param name="predictionTransformer">The trained model.</param>
    /// <param name="numberOfPositiveContributions">How many of each row's largest contributions to keep. The others are 0.</param>
    /// <param name="numberOfNegativeContributions">How many of its most negative ones to keep.</param>
    /// <param name="normalize">Whether to divide each row by its largest magnitude.</param>
    /// <param name="classLabel">For a multiclass model, which needs it: the one of <see cref="SlopeModel.ClassLabels"/> to explain.</param>
    public static FeatureContributionCalculatingEstimator CalculateFeatureContribution(this TransformsCatalog catalog, SlopeTransformer predictionTransformer, int numberOfPositiveContributions = 10, int numberOfNegativeContributions = 10, bool normalize = true, string? classLabel = null)
    {
        ArgumentNullException.ThrowIfNull(predictionTransformer);
        SlopeModel model = predictionTransformer.Model;
        var linear = LinearScorer.Identity(LinearPredictor.Of(model, ClassIndex(model, classLabel)), predictionTransformer.FeatureColumnName);
        return catalog.CalculateFeatureContribution(linear, numberOfPositiveContributions, numberOfNegativeContributions, normalize);
    }

    private static int ClassIndex(SlopeModel model, string? classLabel)
    {
        if (!model.HasSeveralOutputs)
        {
            return classLabel is null ? 0 : throw new ArgumentException("Only a multiclass model has contributions for each class.", nameof(classLabel));
        }

        int index = model.ClassLabels.ToList().FindIndex(label => label == classLabel);
        return index >= 0 ? index : throw new ArgumentException($"A multiclass model has contributions for each class, so name one of: {string.Join(", ", model.ClassLabels)}.", nameof(classLabel));
    }
}
