/// Rough costs of the solvers' parts, in dense multiply-adds. Choices rest on these counts and never on a clock, so
/// that a result does not depend on the machine's load.
module internal Slope.Core.Costs

open System

/// What a variable costs in the plain loops of a step, and in a sort.
[<Literal>]
let private Looping = 150.0

[<Literal>]
let private Sorting = 400.0

/// Passes over an image that each product makes, whatever the number of variables.
[<Literal>]
let private ImagePasses = 4.0

[<Struct>]
type Size = { Nonzero: float; Clusters: float }

let sizeOf (values: ReadOnlySpan<float>) : Size =
    let struct (magnitudes, _) = SortedL1.ranked 0.0 values
    let mutable clusters = 1

    for rank in 1 .. magnitudes.Length - 1 do
        if magnitudes[rank] < magnitudes[rank - 1] then
            clusters <- clusters + 1

    {
        Nonzero = float (max 1 magnitudes.Length)
        Clusters = float clusters
    }

/// The same for the active set, which merges only the class of the k-th largest magnitude.
let basisOf (top: int) (values: ReadOnlySpan<float>) : Size =
    let shared = Selection.largestMagnitudeAt top values
    let mutable nonzero = 1
    let mutable apart = 1

    for value in values do
        if value <> 0.0 then
            nonzero <- nonzero + 1

            if abs value <> shared then
                apart <- apart + 1

    {
        Nonzero = float nonzero
        Clusters = float apart
    }

/// The square root of the condition number of random columns that fill this share of their space (Marchenko–Pastur).
/// Accelerated steps are needed in proportion to it. Columns beyond the rank are copies, which add nothing.
let conditioning (share: float) : float =
    let fullest = 0.95
    let root = sqrt (min fullest share)
    (1.0 + root) / (1.0 - root)

let private reading (curvature: ICurvature) : float =
    if curvature.IsStored then 10.0 else curvature.Cost

let private image (curvature: ICurvature) : float =
    ImagePasses * float curvature.ImageLength

/// One gradient step, on a working set a third larger than the nonzeros.
let step (curvature: ICurvature) (nonzero: float) : float =
    nonzero * (curvature.Cost + 1.33 * (reading curvature + Looping))
    + image curvature

/// What a variable adds to a step for the sort that its shape needs.
let sorting (weights: Weights) : float = if weights.IsTwo then 0.0 else Sorting

/// The steps whose products cost five times as much as a look at their gap.
let stretch (curvature: ICurvature) (weights: Weights) : int =
    max 1 (int (5.0 * (Looping + sorting weights) / curvature.Cost + 0.5))

/// A factor from nothing, whose columns merge this many variables.
let factoring (curvature: ICurvature) (columns: float) (variables: float) : float =
    columns
    * (columns * columns / 6.0 + variables * reading curvature / 2.0 + image curvature)

/// One column that enters a factor, and later leaves it.
let change (curvature: ICurvature) (columns: float) : float =
    columns * (1.5 * columns + reading curvature) + image curvature
