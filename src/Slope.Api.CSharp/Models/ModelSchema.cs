using System.Text.Json.Serialization;

namespace Slope;

/// <summary>What a model knows of the data that it was fitted to. <c>Seen</c> is null in a model of format 1.</summary>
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
    ModelForm Form,
    SeenColumn[]? Seen = null)
{
    /// <summary>The format of the file that the model came from, which says how much it remembers. It is saved in that format again.</summary>
    public int Version { get; init; } = ModelFile.Version;

    /// <summary>The responses, if there are several.</summary>
    public IReadOnlyList<string> ResponseNames { get; init; } = [];

    /// <summary>The strata of a Cox model, if it has any, and the name of their column.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    public string? StrataName { get; init; }

    public bool IsFromStatistics { get; init; }

    /// <summary>The responses or else the classes, which name the outputs of a model that has several.</summary>
    public IReadOnlyList<string> OutputNames => ResponseNames.Count > 0 ? ResponseNames : ClassLabels;
}

/// <summary>The options that shaped a fit. Prediction needs only the kept features, to leave them out on request.</summary>
internal sealed record ModelForm(bool Intercept, bool Standardize, bool NonNegative, bool Grouped, bool Relaxed, int[] Keep)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasFactors { get; init; }
}
