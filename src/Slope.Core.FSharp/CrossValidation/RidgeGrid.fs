/// The ridges that cross-validation tries.
module internal Slope.Core.CrossValidation.RidgeGrid

open System
open System.Globalization
open Slope.Core
open Slope.Core.Problems

type Choices =
    {
        /// The ridges of the lasso, and of each other shape.
        OfLasso: float list
        OfOthers: float list
        /// Those of ridge alone, from the largest down.
        Alone: float list
        /// Whether the user listed them, so that all must be tried.
        IsListed: bool
    }

/// The default ridges, as multiples of the loss's curvature: for the lasso or a single shape, and for each of many shapes.
let private fine: float list = [ 0.0; 0.001; 0.01; 0.1; 1.0; 10.0 ]

let private coarse: float list = [ 0.0; 0.03; 0.3 ]

/// A blend has the lasso, and an elastic net that spreads its weight over correlated columns.
let private ofBlend: float list = [ 0.0; 1.0 ]

/// The score of ridge alone is smooth, so it takes few steps in each factor of ten.
[<Literal>]
let private PerDecade = 5.0

/// The columns that stand for all in the loss's curvature.
[<Literal>]
let private SampledColumns = 32

/// Ridge alone goes down to this many factors of ten below the curvature, where rounding prevents a certificate.
[<Literal>]
let private Decades = 8.0

let private toDigits (digits: int) (value: float) : float =
    Double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)

/// The loss's mean curvature along a standardized coefficient at the null fit, to one digit. It is 1 for least squares.
let private curvature (problem: RowProblem) : float =
    let smooth = problem.Problem.NewLoss()
    smooth.MoveTo problem.Problem.NullFit |> ignore
    let hessian = smooth.Hessian()

    let along (variable: int) : float =
        let entry = [| 0.0 |]
        hessian.Column(variable, ReadOnlySpan [| variable |], Span entry)
        entry[0] * pown (problem.Problem.PenaltyFactor variable) 2

    let sampled =
        Array.take problem.Problem.Penalized problem.Problem.Variables
        |> Array.splitInto SampledColumns

    let mean =
        if sampled.Length = 0 then
            0.0
        else
            Array.averageBy (Array.head >> along) sampled

    if mean > 0.0 then toDigits 1 mean else 1.0

/// Ridges from ten times the Hessian's trace, where the fit is all but null.
let private ladder (problem: RowProblem) (unit: float) : float list =
    let first =
        ceil (PerDecade * log10 (10.0 * float (max 1 problem.Problem.Penalized)))

    [
        for rung in first .. -1.0 .. -PerDecade * Decades -> unit * 10.0 ** (rung / PerDecade)
    ]

/// `shapes` is the number of shapes beside the lasso.
let create (ridges: Ridges) (isBlend: bool) (shapes: int) (problem: RowProblem) : Choices =
    let scaled (ofLasso: float list) (ofOthers: float list) : Choices =
        let unit = curvature problem
        let scale = List.map (fun share -> toDigits 2 (share * unit))

        {
            OfLasso = scale ofLasso
            OfOthers = scale ofOthers
            Alone = ladder problem unit
            IsListed = false
        }

    match ridges with
    | Ridges.Auto -> scaled fine (if shapes > 1 then coarse else fine)
    // Relaxing would only undo a ridge.
    | Ridges.Given [] when isBlend && not problem.Problem.Settings.Relax -> scaled ofBlend [ 0.0 ]
    | Ridges.Given listed ->
        let all =
            if listed.IsEmpty then
                [ 0.0 ]
            else
                List.distinct listed |> List.sort

        {
            OfLasso = all
            OfOthers = all
            Alone = all |> List.filter ((<) 0.0) |> List.rev
            IsListed = true
        }
