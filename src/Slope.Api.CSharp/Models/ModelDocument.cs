using System.Text.Json.Serialization;

namespace Slope;

/// <summary>The model file. Released files must keep opening, so a member is never removed or renamed.</summary>
internal sealed record ModelDocument
{
    public required string Format { get; init; }

    public required int Version { get; init; }

    public required string Family { get; init; }

    public double? Power { get; init; }

    public double? Dispersion { get; init; }

    public string? Ties { get; init; }

    public string? Target { get; init; }

    /// <summary>From version 3 on: the responses, if there are several.</summary>
    public string[]? Responses { get; init; }

    /// <summary>From version 3 on.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool FromStatistics { get; init; }

    public required int Rows { get; init; }

    public required int Features { get; init; }

    public required int Ranked { get; init; }

    public required PenaltyDocument Penalty { get; init; }

    public MemberDocument[]? Blend { get; init; }

    public required ModelForm Form { get; init; }

    public required double Objective { get; init; }

    public required double RelativeGap { get; init; }

    public required bool Converged { get; init; }

    public required int Iterations { get; init; }

    public required double DevianceExplained { get; init; }

    public required string[] Classes { get; init; }

    public required Category[] Categories { get; init; }

    public required bool HasOffset { get; init; }

    public string? Offset { get; init; }

    public required bool FillsMissingWithMeans { get; init; }

    public string[]? MissingMarkers { get; init; }

    public required double[] Intercepts { get; init; }

    public required TermDocument[] Terms { get; init; }

    /// <summary>From version 2 on: one for each feature that has a term, in order, and then one for any offsets.</summary>
    public SeenColumn[]? Columns { get; init; }

    public BaselineDocument? Baseline { get; init; }

    /// <summary>From version 3 on, in place of the one baseline.</summary>
    public StratumDocument[]? Strata { get; init; }

    public string? StrataColumn { get; init; }

    /// <summary>Null if the features are only numbered.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required string[]? FeatureNames { get; init; }
}

internal sealed record MemberDocument(PenaltyDocument Penalty, double Weight, double RelativeGap, int Features);

/// <summary>From version 3 on, a term that shares its magnitude may have its gradient, and each term of a blend has its slope for far-out values.</summary>
internal sealed record TermDocument(int Feature, int Output, double Coefficient, double Standardized, double Mean, double? Gradient = null, double? FarSlope = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowDuplicateProperties = false,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(ModelDocument))]
internal sealed partial class ModelJson : JsonSerializerContext;
