using Microsoft.FSharp.Core;
using Slope.Core;

namespace Slope;

/// <summary>A study as independent cells, each a row of finite numbers that depends on the identity and on its own index alone.</summary>
/// <param name="Name">A word for the kind of study, which starts the name of its folder.</param>
/// <param name="Identity">Every setting that a cell depends on, at full precision.</param>
/// <param name="Count">The number of cells.</param>
/// <param name="Width">The numbers in a cell.</param>
/// <param name="Compute">Computes the cell of an index, on one thread.</param>
internal sealed record CellStudy(string Name, string Identity, int Count, int Width, Func<int, CancellationToken, double[]> Compute)
{
    /// <summary>Every cell. With a folder, those that are saved are read, and the others are saved as they finish.</summary>
    public (double[][] Cells, int Reused) RunAll(string? folder, Control control) =>
        Run(folder is null ? null : new CellStore(folder, Name, Identity), [.. Enumerable.Range(0, Count)], control);

    public ShardResult RunShard(string folder, Shard shard, Control control)
    {
        var store = new CellStore(folder, Name, Identity);
        ILookup<bool, int> isOwn = Enumerable.Range(0, Count).ToLookup(shard.Holds);
        (double[][] cells, int reused) = Run(store, [.. isOwn[true]], control);
        return new ShardResult(cells.Length - reused, reused, isOwn[false].Count(index => store.Read(index) is null));
    }

    private (double[][] Cells, int Reused) Run(CellStore? store, int[] indices, Control control)
    {
        int reused = 0;
        double[] Cell(int place)
        {
            if (store?.Read(indices[place]) is { } saved && saved.Length == Width)
            {
                Interlocked.Increment(ref reused);
                return saved;
            }

            double[] cell = Compute(indices[place], control.Cancellation);
            store?.Write(indices[place], cell);
            return cell;
        }

        double[][] cells = Workers.init(control, indices.Length, FuncConvert.FromFunc<int, double[]>(Cell));
        return (cells, reused);
    }
}
