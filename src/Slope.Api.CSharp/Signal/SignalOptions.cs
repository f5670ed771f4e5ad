namespace Slope;

/// <summary>The model that the signal is learned under, and how long its chains run.</summary>
public sealed record SignalOptions
{
    internal const int FewestIterations = Core.Posterior.Sampler.FewestIterations;

    /// <summary>The names of features, or of categorical columns, that are always in the model. They are no part of the signal.</summary>
    public IReadOnlyList<string> Keep { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>Gaussian, binomial, Cox, or either family for counts. Null is Cox if the data set has events, binomial if it has class labels, and else Gaussian.</summary>
    public Family? Family { get; init; }

    /// <summary>The class whose log-odds the effects speak of. Null is the last label, or the larger number.</summary>
    public string? PositiveClass { get; init; }

    /// <summary>The iterations of each of the four chains, at least 32. With null they run until they agree, or each has spent its budget.</summary>
    public int? Iterations { get; init; }

    /// <summary>The seed, which fixes the result.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }

    /// <summary>A folder that keeps the chains' draws, so that shards can share the chains. Draws of other data or settings are never used.</summary>
    public string? Folder { get; init; }

    internal FitOptions Form => new() { Family = Family, PositiveClass = PositiveClass, Keep = Keep };

    /// <summary>The options that match a model.</summary>
    internal static SignalOptions Of(SlopeModel model) => new()
    {
        Keep = [.. model.Schema.Form.Keep.Select(feature => model.FeatureNames[feature])],
        Family = model.Family,
        PositiveClass = model.PositiveClass,
    };
}
