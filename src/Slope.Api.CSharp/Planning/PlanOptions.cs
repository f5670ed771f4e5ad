using System.Text.Json.Serialization;

namespace Slope;

/// <summary>What a study is planned for. The signal is learned from the pilot, unless <see cref="Signals"/> and <see cref="Explained"/> give it.</summary>
public sealed record PlanOptions
{
    /// <summary>The false discovery rate at which the study will select.</summary>
    public double Fdr { get; init; } = 0.1;

    /// <summary>The number of features that have an effect, if the signal is given.</summary>
    public int? Signals { get; init; }

    /// <summary>The share of the variance that they explain, beyond the kept features.</summary>
    public double? Explained { get; init; }

    /// <summary>The relative sizes of those effects. Null gives them all one size.</summary>
    public Prior? Prior { get; init; }

    /// <summary>More rows of the same features, matched by name. It needs no response, and is used if it has more rows than the pilot.</summary>
    [JsonConverter(typeof(SlopeJsonConverter))]
    public Dataset? Reference { get; init; }

    /// <inheritdoc cref="SignalOptions.Keep"/>
    public IReadOnlyList<string> Keep { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <inheritdoc cref="SignalOptions.Family"/>
    public Family? Family { get; init; }

    /// <inheritdoc cref="SignalOptions.Iterations"/>
    public int? Iterations { get; init; }

    /// <summary>The seed, which fixes the result.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }

    internal FitOptions Form => new() { Family = Family, Keep = Keep };
}
