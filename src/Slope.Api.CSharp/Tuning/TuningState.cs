using Slope.Core;
using Slope.Core.CrossValidation;

namespace Slope;

/// <summary>The saved sweeps of one tuning. Their key is the data's content and every setting that a sweep depends on.</summary>
internal sealed class TuningState(string folder, FitJob job, TuneOptions options) : SweepCells.IStore
{
    private readonly CellStore store = new(folder, "tuning", SweepKey.describe(options.RidgeGrid, job.Settings, options.ToCore(), job.Data));
    private int reused;
    private int computed;

    public int Reused => reused;

    public int Computed => computed;

    public double[] Read(int index)
    {
        double[]? cell = store.Read(index);
        Interlocked.Add(ref reused, cell is null ? 0 : 1);
        return cell ?? [];
    }

    public void Write(int index, double[] cell)
    {
        store.Write(index, cell);
        Interlocked.Increment(ref computed);
    }

    public bool Has(int index) => store.Read(index) is not null;
}
