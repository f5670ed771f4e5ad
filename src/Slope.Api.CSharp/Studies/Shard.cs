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

    /// <inheritdoc/>
    public override string ToString() => $"{Number}/{Count}";

    internal bool Holds(int task) => task % Count == Number - 1;
}

/// <summary>What one shard did. A task is the unit that a study saves: for a simulation one run, and for tuning one shape's path.</summary>
/// <param name="Computed">The tasks that it computed.</param>
/// <param name="Reused">The tasks of its own that were already saved.</param>
/// <param name="Missing">The tasks of other shards that were not yet saved when it ended.</param>
public sealed record ShardResult(int Computed, int Reused, int Missing);
