/// The ridges that cross-validation tries. The default ones are multiples of the loss's curvature h, since a ridge r
/// shrinks a lone standardized coefficient by the factor h/(h + r).
module internal Slope.Core.CrossValidation.RidgeGrid

open System
open System.Globalization
open Slope.Core
open Slope.Core.Losses
open Slope.Core.Problems

type Choices =
    {
        /// The ridges of the lasso, and of each other shape.
        OfLasso: float list
        OfOthers: float list
        /// Those of ridge regression, from the largest down.
        Alone: float list
        /// Whether the user listed them, so that all must be tried.
        IsListed: bool
    }

/// For the lasso or a single shape: each factor of ten, from a shrinkage of 0.1% to one of 91%.
let private fine: float list = [ 0.0; 0.001; 0.01; 0.1; 1.0; 10.0 ]

/// For each of many shapes, where every ridge costs one path for each shape: shrinkages of 3% and 23%.
let private coarse: float list = [ 0.0; 0.03; 0.3 ]

/// For a rule that asks for ridges: the lasso, and an elastic net that spreads its weight over correlated columns.
let private lassoAndElasticNet: float list = [ 0.0; 1.0 ]

/// Ridges in each factor of ten, for ridge regression. The nearest to any ridge is within a factor of 1.26 of it, and
/// shrinks each principal component by a factor that is within 0.06 of that ridge's.
[<Literal>]
let private PerDecade = 5.0

/// Ridge regression goes down to this many factors of ten below the curvature, where rounding prevents a certificate.
[<Literal>]
let private Decades = 8.0

/// The curvature is rounded to one digit, so a sample of this many columns gives it well enough.
[<Literal>]
let private SampledColumns = 32

let private toDigits (digits: int) (value: float) : float =
    Double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)

/// The loss's mean curvature along a standardized coefficient at the null fit, to one digit. It is 1 for least squares.
let private curvature (problem: RowProblem) : float =
    let smooth = problem.Problem.NewLoss()
    smooth.MoveTo problem.Problem.NullFit |> ignore
    let hessian = smooth.Hessian()

    let along (variable: int) : float =
        Hessian.diagonal hessian variable
        * pown (problem.Problem.PenaltyFactor variable) 2

    let sampled =
        Array.take problem.Problem.Penalized problem.Problem.Variables
        |> Array.splitInto SampledColumns

    let mean =
        if sampled.Length = 0 then
            0.0
        else
            Array.averageBy (Array.head >> along) sampled

    if mean > 0.0 then toDigits 1 mean else 1.0

/// The ridges of ridge regression. They start at ten times the Hessian's trace, where the fit is all but null.
let private ofRidgeRegression (problem: RowProblem) (curvature: float) : float list =
    let first =
        ceil (PerDecade * log10 (10.0 * float (max 1 problem.Problem.Penalized)))

    [
        for index in first .. -1.0 .. -PerDecade * Decades -> curvature * 10.0 ** (index / PerDecade)
    ]

/// `shapes` is the number of shapes beside the lasso.
let create (ridges: Ridges) (wantsRidges: bool) (shapes: int) (problem: RowProblem) : Choices =
    let scaled (ofLasso: float list) (ofOthers: float list) : Choices =
        let unit = curvature problem
        let scale = List.map (fun share -> toDigits 2 (share * unit))

        {
            OfLasso = scale ofLasso
            OfOthers = scale ofOthers
            Alone = ofRidgeRegression problem unit
            IsListed = false
        }

    match ridges with
    | Ridges.Auto -> scaled fine (if shapes > 1 then coarse else fine)
    // Relaxing would only undo a ridge.
    | Ridges.Given [] when wantsRidges && not problem.Settings.Relax -> scaled lassoAndElasticNet [ 0.0 ]
    | Ridges.Given listed ->
        let all =
            if listed.IsEmpty then
                [ 0.0 ]
            else
                List.sort (List.distinct listed)

        {
            OfLasso = all
            OfOthers = all
            Alone = all |> List.filter ((<) 0.0) |> List.rev
            IsListed = true
        }
