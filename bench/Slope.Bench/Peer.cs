using System.Globalization;
using System.Runtime.InteropServices;

namespace Slope.Bench;

/// <summary>A peer's time. One that was stopped needs more than that.</summary>
internal sealed record PeerTime(double Seconds, bool WasStopped)
{
    public string Prefix => WasStopped ? "over " : "";

    /// <summary>Another time over this one.</summary>
    public string RatioOf(double seconds) => (WasStopped ? "under " : "") + Table.Ratio(seconds / Seconds);
}

/// <summary>
/// An outside program. It gets a job's name, and a folder of arrays as raw doubles, and prints its answer: for a
/// timed job, the seconds that one warm run takes it.
/// </summary>
/// <remarks>
/// --peer NAME=PROGRAM runs PROGRAM JOB FOLDER. For the job "gaussian", the folder has x (column by column, and not
/// standardized), y, strengths, and weights (the shape at strength 1). For "prox" it has the vector x, and weights.
/// --lasso-peer gives the same job with the lasso's strengths.
/// </remarks>
internal sealed record Peer(string Name, string Program, string[] FirstArguments, TimeSpan Limit)
{
    public static Peer? Glmnet(Clock clock, TimeSpan limit) =>
        Processes.Succeeds("Rscript", "-e", "library(glmnet)")
            ? new Peer("glmnet", "Rscript", [Path.Combine(AppContext.BaseDirectory, "path.R"), clock.UsesCpuTime ? "user.self" : "elapsed"], limit)
            : null;

    public static Peer? Parse(string? option, TimeSpan limit) => option?.Split('=', 2) switch
    {
        null => null,
        [var name, var program] => new Peer(name, program, [], limit),
        _ => throw new ArgumentException("Write a peer as NAME=PROGRAM."),
    };

    public PeerTime Time(string job, IReadOnlyDictionary<string, double[]> arrays) =>
        Ask(job, arrays) is { } output ? new PeerTime(double.Parse(output, CultureInfo.InvariantCulture), false) : new PeerTime(Limit.TotalSeconds, true);

    /// <summary>What the program prints, or null if it had to be stopped.</summary>
    public string? Ask(string job, IReadOnlyDictionary<string, double[]> arrays)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("slope-bench-");
        try
        {
            foreach ((string name, double[] values) in arrays)
            {
                File.WriteAllBytes(Path.Combine(folder.FullName, name), MemoryMarshal.AsBytes(values.AsSpan()));
            }

            return Processes.Run(Program, [.. FirstArguments, job, folder.FullName], Limit);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
