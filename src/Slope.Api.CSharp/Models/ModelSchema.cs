namespace Slope;

/// <summary>What a model knows of the data that it was fitted to. The models of a path share one.</summary>
internal sealed record ModelSchema(
    int Rows,
    FeatureNames Names,
    string? TargetName,
    IReadOnlyList<string> ClassLabels,
    IReadOnlyList<Category> Categories,
    bool HasOffset,
    string? OffsetName,
    bool FillsMissingWithMeans,
    string[]? MissingMarkers,
    ModelForm Form);

/// <summary>The options that shaped a fit. Prediction needs none of them.</summary>
internal sealed record ModelForm(bool Intercept, bool Standardize, bool NonNegative, bool Grouped, bool Relaxed, int[] Keep);
