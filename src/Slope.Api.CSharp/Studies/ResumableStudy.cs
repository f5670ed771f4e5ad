using Slope.Core;

namespace Slope;

/// <summary>A study made of independent tasks. The result of each is a row of finite numbers that depends only on the identity and on its index.</summary>
/// <param name="Name">A word for the kind of study, which starts the name of its folder.</param>
/// <param name="Identity">Every setting that a result depends on, at full precision.</param>
/// <param name="Count">The number of tasks.</param>
/// <param name="Width">How many numbers a result has.</param>
/// <param name="Compute">Computes the result of one task, on one thread.</param>
internal sealed record ResumableStudy(string Name, string Identity, int Count, int Width, Func<int, CancellationToken, double[]> Compute)
{
    /// <summary>The result of every task. With a folder, those that are saved are read, and the others are saved as they finish.</summary>
    public (double[][] Results, int Reused) RunAll(string? folder, Control control) =>
        Run(folder is null ? null : new CheckpointStore(folder, Name, Identity), [.. Enumerable.Range(0, Count)], control);

    public ShardResult RunShard(string folder, Shard shard, Control control)
    {
        var store = new CheckpointStore(folder, Name, Identity);
        ILookup<bool, int> isOwn = Enumerable.Range(0, Count).ToLookup(shard.Value.Holds);
        (double[][] results, int reused) = Run(store, [.. isOwn[true]], control);
        return new ShardResult(results.Length - reused, reused, isOwn[false].Count(index => store.Read(index) is []));
    }

    private (double[][] Results, int Reused) Run(CheckpointStore? store, int[] indices, Control control)
    {
        int reused = 0;
        double[] ResultOf(int place)
        {
            if (store?.Read(indices[place]) is { } saved && saved.Length == Width)
            {
                Interlocked.Increment(ref reused);
                return saved;
            }

            double[] result = Compute(indices[place], control.Cancellation);
            store?.Write(indices[place], result);
            return result;
        }

        double[][] results = Workers.init(control, indices.Length, FuncConvert.FromFunc<int, double[]>(ResultOf));
        return (results, reused);
    }
}
