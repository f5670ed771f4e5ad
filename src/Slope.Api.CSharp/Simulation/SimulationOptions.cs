using Slope.Core.Simulation;

namespace Slope;

/// <summary>How a simulation draws, measures and saves its runs.</summary>
public sealed record SimulationOptions
{
    /// <summary>The number of independent problems.</summary>
    public int Runs { get; init; } = SimulationSettings.Default.Runs;

    /// <summary>The seed. A run depends on it and on its own number alone.</summary>
    public int Seed { get; init; } = SimulationSettings.Default.Seed;

    /// <summary>How X is drawn.</summary>
    public RandomDesign Design { get; init; } = new();

    /// <summary>ξ, in the setting's units: the thresholded TPP and FDP count only the estimates above it in size.</summary>
    public double Threshold { get; init; }

    /// <summary>A folder in which each finished run is saved, and from which runs of the very same settings are reused.</summary>
    public string? Folder { get; init; }

    /// <summary>The most threads to use; 0 means one for each core. It never changes a result.</summary>
    public int Threads { get; init; }

    internal SimulationSettings ToCore() => new(Runs, Seed, (Design ?? throw new ArgumentException("The design is null.")).ToCore(), Threshold);
}
