namespace Slope.Core.Checkpoints

/// Where the finished pieces of one long run are kept. A piece is a row of numbers, and has an index.
type internal IStore =
    /// Whether a piece is there. It is not read, so it may yet prove damaged.
    abstract Has: index: int -> bool

    /// The saved numbers, or none if the piece is not saved whole.
    abstract Read: index: int -> float[]

    abstract Write: index: int * numbers: float[] -> unit

/// One of the processes between which a run's tasks are dealt in turn.
type internal Shard =
    {
        /// From 1 to `Count`.
        Number: int
        Count: int
    }

    member this.Holds(task: int) : bool = task % this.Count = this.Number - 1

/// A shard's own tasks that it computed and that were already saved, and the other shards' that are not yet saved.
type internal ShardCounts =
    {
        Computed: int
        Reused: int
        Missing: int
    }
