namespace Slope.Bench;

/// <summary>What one run of the benchmark has to work with. A peer that is not installed is null.</summary>
internal sealed record Setup(Clock Clock, DirectoryInfo? DataFolder, string Only, string Tool, int Runs, int Splits, Peer? Glmnet, Peer? Other)
{
    public string? DataFile(string name) =>
        DataFolder is not null && Path.Combine(DataFolder.FullName, name) is var path && File.Exists(path) ? path : null;
}
