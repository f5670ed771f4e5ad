namespace Slope.ML;

/// <summary>Adds Slope to ML.NET's catalogs of trainers. Features are a vector of Single, and weights are Single.</summary>
public static class SlopeCatalog
{
    private const string Label = "Label";
    private const string Features = "Features";

    /// <summary>Least squares, and the families with a logarithmic link.</summary>
    internal static readonly Family[] RegressionFamilies = [Family.Gaussian, Family.Poisson, Family.Gamma, Family.Tweedie, Family.NegativeBinomial];

    /// <summary>
    /// Regression on a Single label, with the penalty that cross-validation chooses. It is least squares, unless the options name the
    /// Poisson, gamma, Tweedie or negative binomial family. Score is the mean.
    /// </summary>
    public static SlopeTrainer Slope(this RegressionCatalog.RegressionTrainers catalog, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, TuneOptions? options = null) =>
        Regression(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), null, options ?? new TuneOptions());

    /// <summary>
    /// Regression on a Single label, at one penalty. It is least squares, unless the options name the Poisson, gamma, Tweedie or
    /// negative binomial family. Score is the mean.
    /// </summary>
    public static SlopeTrainer Slope(this RegressionCatalog.RegressionTrainers catalog, Penalty penalty, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, FitOptions? options = null) =>
        Regression(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), penalty ?? throw new ArgumentNullException(nameof(penalty)), options ?? new FitOptions());

    /// <summary>Poisson regression on a Single label of counts, with the penalty that cross-validation chooses. Score is the expected count.</summary>
    public static SlopeTrainer SlopePoissonRegression(this RegressionCatalog.RegressionTrainers catalog, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, TuneOptions? options = null) =>
        Poisson(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), null, options ?? new TuneOptions());

    /// <summary>Poisson regression on a Single label of counts, at one penalty. Score is the expected count.</summary>
    public static SlopeTrainer SlopePoissonRegression(this RegressionCatalog.RegressionTrainers catalog, Penalty penalty, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, FitOptions? options = null) =>
        Poisson(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), penalty ?? throw new ArgumentNullException(nameof(penalty)), options ?? new FitOptions());

    /// <summary>Logistic regression on a Boolean label, with the penalty that cross-validation chooses.</summary>
    public static SlopeTrainer Slope(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, TuneOptions? options = null) =>
        Binary(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), null, options ?? new TuneOptions());

    /// <summary>Logistic regression on a Boolean label, at one penalty.</summary>
    public static SlopeTrainer Slope(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Penalty penalty, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, FitOptions? options = null) =>
        Binary(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), penalty ?? throw new ArgumentNullException(nameof(penalty)), options ?? new FitOptions());

    /// <summary>Multinomial regression on a key label, with the penalty that cross-validation chooses. Score has each class's probability.</summary>
    public static SlopeTrainer Slope(this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, TuneOptions? options = null) =>
        Multiclass(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), null, options ?? new TuneOptions());

    /// <summary>Multinomial regression on a key label, at one penalty. Score has each class's probability.</summary>
    public static SlopeTrainer Slope(this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, Penalty penalty, string labelColumnName = Label, string featureColumnName = Features, string? exampleWeightColumnName = null, FitOptions? options = null) =>
        Multiclass(catalog, new TrainingColumns(labelColumnName, featureColumnName, exampleWeightColumnName), penalty ?? throw new ArgumentNullException(nameof(penalty)), options ?? new FitOptions());

    private static SlopeTrainer Regression(RegressionCatalog.RegressionTrainers catalog, TrainingColumns columns, Penalty? penalty, FitOptions options) =>
        new(RegressionFamilies, columns, penalty, options, catalog, () => catalog.Sdca(columns.Label, columns.Features, columns.Weight));

    private static SlopeTrainer Poisson(RegressionCatalog.RegressionTrainers catalog, TrainingColumns columns, Penalty? penalty, FitOptions options) =>
        new([Family.Poisson], columns, penalty, options, catalog, () => catalog.LbfgsPoissonRegression(columns.Label, columns.Features, columns.Weight));

    private static SlopeTrainer Binary(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, TrainingColumns columns, Penalty? penalty, FitOptions options) =>
        new([Family.Binomial], columns, penalty, options, catalog, () => catalog.LbfgsLogisticRegression(columns.Label, columns.Features, columns.Weight));

    private static SlopeTrainer Multiclass(MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, TrainingColumns columns, Penalty? penalty, FitOptions options) =>
        new([Family.Multinomial], columns, penalty, options, catalog, () => catalog.LbfgsMaximumEntropy(columns.Label, columns.Features, columns.Weight));
}
