/// Rough costs of the solvers' parts, in dense multiply-adds. Choices rest on these counts and never on a clock, so
/// that a result does not depend on the machine's load.
module internal Slope.Core.Solvers.Costs

open System
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Losses

/// The cost of one variable in the scalar loops of a gradient step, and in a sort.
[<Literal>]
let private Looping = 150.0

[<Literal>]
let private Sorting = 400.0

/// Passes over an image that each product makes, whatever the number of variables.
[<Literal>]
let private ImagePasses = 4.0

/// The numbers of nonzero coefficients and of their distinct magnitudes.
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

/// The square root of the condition number of the Gram matrix of random columns, when their number is this share of the
/// rank (Marchenko–Pastur). The number of accelerated steps grows in proportion to it. The share is capped, because
/// columns beyond the rank are mostly copies, which slow nothing down.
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

/// What one variable adds to a step if the prox needs a sort.
let sorting (weights: Weights) : float = if weights.IsTwo then 0.0 else Sorting

/// How many steps to take between two estimates of the gap, so that the estimates cost a fifth as much as the steps.
let stepsPerCheck (hessian: IHessian) (weights: Weights) : int =
    max 1 (int (5.0 * (Looping + sorting weights) / hessian.Cost + 0.5))

/// A multiply-add of the active set takes up to three times as long once its factor is larger than the cache.
let private uncached (columns: float) : float =
    let cachedColumns = 1000.0
    Math.Clamp(columns * columns / (cachedColumns * cachedColumns), 1.0, 3.0)

/// A new Cholesky factor, whose columns stand for this many variables in all.
let factoring (hessian: IHessian) (columns: float) (variables: float) : float =
    uncached columns
    * columns
    * (columns * columns / 6.0 + variables * reading hessian / 2.0 + image hessian)

/// One column that enters a factor, and later leaves it.
let change (hessian: IHessian) (columns: float) : float =
    uncached columns * columns * (1.5 * columns + reading hessian) + image hessian

/// The active set's pricing at one λ. Each of about three rounds finds the residual of the basis, and then the gradient
/// of twice as many columns.
let pricing (hessian: IHessian) (columns: float) : float = 10.0 * columns * hessian.Cost

/// One coordinate update. It uses its column twice, but in single precision.
let visit (store: IColumns) : float = store.Cost + 1.5 * Looping

/// Coordinate descent at one λ, on orthogonal columns: about six sweeps, most of them over the basis only.
let sweeps (store: IColumns) (size: ModelSize) : float =
    6.0 * (0.7 * size.Clusters + 0.4 * size.Nonzero + 30.0) * visit store

/// Accelerated steps at one λ, on orthogonal columns: about one for each factor of e by which the gap falls.
let steps (hessian: IHessian) (size: ModelSize) : float = 15.0 * step hessian size.Nonzero
