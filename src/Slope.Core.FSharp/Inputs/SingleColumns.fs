namespace Slope.Core.Inputs

open Slope.Core.Numerics

/// Describes a column x̃ in low precision, which stands for x = Origin + Unit·x̃. Sum is Σ wᵢ·x̃ᵢ, and Squares is Σ
/// wᵢ·x̃ᵢ².
[<Struct>]
type internal SingleColumn =
    {
        Origin: float
        Unit: float
        Sum: float
        Squares: float
        /// The variance of the rounding error in one value of x̃.
        Noise: float
    }

/// Some of a matrix's columns in low precision, with row weights, for coordinate descent on one thread. A `place` is an
/// index into these columns, and an `image` is a vector with a value for each row.
type internal ISingleColumns =
    abstract Describe: place: int -> SingleColumn

    /// image += scale·x̃.
    abstract Add: place: int * scale: float * image: Singles -> unit

    /// Does `Add`, unless the place is −1, and returns Σ wᵢ·x̃ᵢ·imageᵢ for the column `next`. `ahead` is the column
    /// after that, which is prefetched.
    abstract AddThenDot: place: int * scale: float * next: int * ahead: int * image: Singles -> float
