/// Rough costs of the solvers' parts, in dense multiply-adds. Choices rest on these counts and never on a clock, so
/// that a result does not depend on the machine's load.
module internal Slope.Core.Solvers.Costs

open System
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Losses

/// What a variable costs in the plain loops of a step, and in a sort.
[<Literal>]
let private Looping = 150.0

[<Literal>]
let private Sorting = 400.0

/// Passes over an image that each product makes, whatever the number of variables.
[<Literal>]
let private ImagePasses = 4.0

[<Struct>]
type ModelSize = { Nonzero: float; Clusters: float }

let sizeOf (values: ReadOnlySpan<float>) : ModelSize =
    let struct (magnitudes, _) = SortedL1.ranked 0.0 values
    let mutable clusters = 1

    for rank in 1 .. magnitudes.Length - 1 do
        if magnitudes[rank] < magnitudes[rank - 1] then
            clusters <- clusters + 1

    {
        Nonzero = float (max 1 magnitudes.Length)
        Clusters = float clusters
    }

/// The square root of the condition number of random columns that fill this share of their space (Marchenko–Pastur).
/// Accelerated steps are needed in proportion to it. Columns beyond the rank are copies, which add nothing.
let conditioning (share: float) : float =
    let fullest = 0.95
    let root = sqrt (min fullest share)
    (1.0 + root) / (1.0 - root)

let private reading (hessian: IHessian) : float =
    if hessian.IsGram then 10.0 else hessian.Cost

let private image (hessian: IHessian) : float = ImagePasses * float hessian.ImageLength

/// One gradient step, on a working set a third larger than the nonzeros.
let step (hessian: IHessian) (nonzero: float) : float =
    nonzero * (hessian.Cost + 1.33 * (reading hessian + Looping)) + image hessian

/// What a variable adds to a step for the sort that its shape needs.
let sorting (weights: Weights) : float = if weights.IsTwo then 0.0 else Sorting

/// The steps whose products cost five times as much as a look at their gap.
let stretch (hessian: IHessian) (weights: Weights) : int =
    max 1 (int (5.0 * (Looping + sorting weights) / hessian.Cost + 0.5))

/// A multiply-add of the active set takes up to three times as long once its factor is larger than the cache.
let private uncached (columns: float) : float =
    let cachedColumns = 1000.0
    Math.Clamp(columns * columns / (cachedColumns * cachedColumns), 1.0, 3.0)

/// A factor from nothing, whose columns merge this many variables.
let factoring (hessian: IHessian) (columns: float) (variables: float) : float =
    uncached columns
    * columns
    * (columns * columns / 6.0 + variables * reading hessian / 2.0 + image hessian)

/// One column that enters a factor, and later leaves it.
let change (hessian: IHessian) (columns: float) : float =
    uncached columns * columns * (1.5 * columns + reading hessian) + image hessian

/// The active set's rounds at one strength. About three each add up the basis, and price twice as many columns.
let pricing (hessian: IHessian) (columns: float) : float = 10.0 * columns * hessian.Cost

/// One variable's turn in coordinate descent. Its column is converted and used twice, and takes so few bytes that
/// the cache hardly matters.
let visit (store: IColumns) : float = 1.5 * store.Cost + 2.5 * Looping

/// The sweeps of coordinate descent at one strength, at perfect conditioning: about six, most of them over the basis.
let sweeps (store: IColumns) (size: ModelSize) : float =
    6.0 * (0.7 * size.Clusters + 0.4 * size.Nonzero + 30.0) * visit store

/// The accelerated steps at one strength, at perfect conditioning: about one for each factor of e in the gap.
let steps (hessian: IHessian) (size: ModelSize) : float = 15.0 * step hessian size.Nonzero
