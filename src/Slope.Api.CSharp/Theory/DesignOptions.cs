namespace Slope;

/// <summary>How a design is searched for.</summary>
public sealed record DesignOptions
{
    /// <summary>The seed of the simulations that correct a design on given columns.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }
}
