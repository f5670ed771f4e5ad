using Slope.Core.CrossValidation;

namespace Slope;

/// <summary>The checkpoints of one tuning. Their key is the data's content and every setting that a path depends on.</summary>
internal sealed class TuningState(string folder, TuningSpec spec, Core.Data data) : Checkpoint.IStore
{
    private readonly CheckpointStore store = new(folder, "tuning", Tuner.checkpointKey(spec, data));
    private int reused;
    private int computed;

    public int Reused => reused;

    public int Computed => computed;

    public double[] Read(int index)
    {
        double[]? numbers = store.Read(index);
        Interlocked.Add(ref reused, numbers is null ? 0 : 1);
        return numbers ?? [];
    }

    public void Write(int index, double[] numbers)
    {
        store.Write(index, numbers);
        Interlocked.Increment(ref computed);
    }

    public bool Has(int index) => store.Read(index) is not null;
}
