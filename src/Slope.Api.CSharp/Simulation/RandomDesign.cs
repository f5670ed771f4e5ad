namespace Slope;

/// <summary>The distribution of the entries of X, before they are correlated and scaled.</summary>
public enum EntryDistribution
{
    /// <summary>Standard normal, as the theory assumes.</summary>
    Gaussian,

    /// <summary>Student's t with 3 degrees of freedom, divided by √3.</summary>
    T3,
}

/// <summary>How the matrix X of a seeded problem is drawn. The default is the theory's: independent Gaussian entries.</summary>
public sealed record RandomDesign
{
    /// <summary>The distribution of the entries.</summary>
    public EntryDistribution Entries { get; init; }

    /// <summary>ρ: columns i and j have the correlation ρ^|i − j|.</summary>
    public double Rho { get; init; }

    internal Core.Simulation.RandomDesign ToCore() => new(
        Entries switch
        {
            EntryDistribution.Gaussian => Core.Simulation.Entries.Gaussian,
            EntryDistribution.T3 => Core.Simulation.Entries.T3,
            _ => throw new ArgumentException($"{Entries} is not a distribution of entries."),
        },
        Rho);
}
