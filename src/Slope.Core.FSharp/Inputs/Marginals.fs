namespace Slope.Core.Inputs

/// Summary statistics, beside a reference panel whose rows are not the study's. The study's correlations are taken to be
///     (1 − s)·(γ·R + (1 − γ)·R in blocks) + s·I,
/// where R holds the panel's correlations, and "R in blocks" has zeros in place of those between different blocks.
[<NoComparison; NoEquality>]
type internal Marginals =
    {
        /// Each feature's correlation with the response, and the number of rows behind it.
        Correlations: float[]
        SampleSizes: float[]
        /// The median of those numbers.
        SampleSize: int
        /// Each feature's block, from 0.
        Blocks: int[]
        /// γ and s.
        Between: float
        Shrinkage: float
    }

    member this.BlockCount: int = Array.max this.Blocks + 1

    /// The weights in that sum of R, and of R in blocks.
    member this.Shared: float = (1.0 - this.Shrinkage) * this.Between
    member this.Within: float = 1.0 - this.Shrinkage - this.Shared
