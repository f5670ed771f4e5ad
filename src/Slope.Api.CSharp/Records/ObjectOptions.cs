namespace Slope;

/// <summary>The roles of properties in <see cref="Dataset.FromObjects"/>, by name. A property with no role is a feature.</summary>
public sealed record ObjectOptions
{
    /// <summary>The properties to leave out, such as identifiers and dates.</summary>
    public IReadOnlyList<string> Ignore { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>Properties whose numbers are levels, or whose texts are levels however many they are. A target among them holds classes.</summary>
    public IReadOnlyList<string> Categorical { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>The property that holds each row's weight.</summary>
    public string? Weights { get; init; }

    /// <summary>The property that holds a known term of each row's linear predictor. A scorer reads it from new records too.</summary>
    public string? Offset { get; init; }

    /// <summary>For a Cox model, whose target is a time: the property that is true or 1 for an event, and false or 0 for censoring.</summary>
    public string? Event { get; init; }

    /// <summary>For a Cox model: the property that holds each row's stratum.</summary>
    public string? Strata { get; init; }

    /// <summary>For a Cox model: the property that holds the time at which each row comes under risk.</summary>
    public string? Entry { get; init; }
}
