namespace Slope.Bench;

/// <summary>What one run of the benchmark has to work with. A peer that is not installed is null.</summary>
internal sealed record Setup(Clock Clock, DirectoryInfo? DataFolder, string Only, string Tool, int Runs, int Splits, Peer? Glmnet, Peer? Other)
{
    /// <summary>A solver of the lasso for dense least squares.</summary>
    public Peer? Lasso { get; init; }

    /// <summary>Whether to time glmnet at Slope's gap too.</summary>
    public bool EqualAccuracy { get; init; }

    /// <summary>The seed of the simulated workloads of paths.</summary>
    public int Seed { get; init; } = 1;

    public string? DataFile(string name) =>
        DataFolder is not null && Path.Combine(DataFolder.FullName, name) is var path && File.Exists(path) ? path : null;
}
