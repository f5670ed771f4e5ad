using Microsoft.ML;

namespace Slope.ML;

/// <summary>Adds Slope to ML.NET's catalogs of trainers. Features are a vector of Single, and weights are Single.</summary>
public static class SlopeCatalog
{
    private const string Label = "Label";
    private const string Features = "Features";

    /// <summary>Least squares on a Single label, with the penalty that cross-validation chooses.</summary>
    public static SlopeTrainer Slope(this RegressionCatalog.RegressionTrainers catalog, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, TuneOptions? options = null) =>
        Regression(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), null, options ?? new TuneOptions());

    /// <summary>Least squares on a Single label, at one penalty.</summary>
    public static SlopeTrainer Slope(this RegressionCatalog.RegressionTrainers catalog, Penalty penalty, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, FitOptions? options = null) =>
        Regression(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), penalty ?? throw new ArgumentNullException(nameof(penalty)), options ?? new FitOptions());

    /// <summary>Logistic regression on a Boolean label, with the penalty that cross-validation chooses.</summary>
    public static SlopeTrainer Slope(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, TuneOptions? options = null) =>
        Binary(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), null, options ?? new TuneOptions());

    /// <summary>Logistic regression on a Boolean label, at one penalty.</summary>
    public static SlopeTrainer Slope(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Penalty penalty, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, FitOptions? options = null) =>
        Binary(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), penalty ?? throw new ArgumentNullException(nameof(penalty)), options ?? new FitOptions());

    private static SlopeTrainer Regression(RegressionCatalog.RegressionTrainers catalog, TrainingColumns columns, Penalty? penalty, FitOptions options) =>
        new(Family.Gaussian, columns, penalty, options, catalog.Sdca(columns.Label, columns.Features, columns.Weight));

    private static SlopeTrainer Binary(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, TrainingColumns columns, Penalty? penalty, FitOptions options) =>
        new(Family.Binomial, columns, penalty, options, catalog.LbfgsLogisticRegression(columns.Label, columns.Features, columns.Weight));
}
