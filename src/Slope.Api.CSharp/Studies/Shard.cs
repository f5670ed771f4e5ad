namespace Slope;

/// <summary>One of the parts into which a long study is divided. Together, the parts from 1 to the count hold each task once.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed record Shard
{
    /// <summary>Part <paramref name="number"/> of <paramref name="count"/>, counted from 1.</summary>
    public Shard(int number, int count) => (Number, Count) = number >= 1 && number <= count
        ? (number, count)
        : throw new ArgumentException($"A shard's number runs from 1 to the count of shards, so {number}/{count} is not one.", nameof(number));

    /// <summary>Which part this is, from 1.</summary>
    public int Number { get; }

    /// <summary>How many parts there are.</summary>
    public int Count { get; }

    internal string Printed => ToString();

    internal Core.Checkpoints.Shard Value => new(Number, Count);

    /// <inheritdoc/>
    public override string ToString() => $"{Number}/{Count}";
}

/// <summary>
/// What one shard did. A task is one run of a simulation, or one chain of the learned signal. For tuning it is one shape's path, in a
/// single fold if there are many shards.
/// </summary>
/// <param name="Computed">The tasks that it computed.</param>
/// <param name="Reused">The tasks of its own that were already saved.</param>
/// <param name="Missing">The tasks of other shards that were not yet saved when it ended.</param>
public sealed record ShardResult(int Computed, int Reused, int Missing)
{
    internal static ShardResult Of(Core.Checkpoints.ShardCounts counts) => new(counts.Computed, counts.Reused, counts.Missing);
}
