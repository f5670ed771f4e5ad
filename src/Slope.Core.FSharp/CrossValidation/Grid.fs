/// The penalties that cross-validation tries.
module internal Slope.Core.CrossValidation.Grid

open Slope.Core
open Slope.Core.Problems

/// The smallest comes first, because its fits take longest.
let private defaultRatios: float list = [ 0.03; 0.15; 0.5 ]

/// Shares of the smaller of the numbers of rows and features.
let private defaultTops: float list = [ 0.02; 0.1; 0.4 ]

/// Strengths in each factor of ten.
[<Literal>]
let private PerDecade = 12.0

/// Factors of ten below which rounding prevents a certificate. Least squares without groups has a sharper one.
[<Literal>]
let private Decades = 8.0

[<Literal>]
let private LeastSquaresDecades = 12.0

/// Lets a largest strength that is on the grid, but for rounding, start it.
[<Literal>]
let private Rounding = 1e-9

let lasso: Penalty = Penalty.unchecked 1.0 Shape.Lasso

/// What a search sweeps beside the plain lasso, which is always scored.
[<NoComparison; NoEquality>]
type Layout =
    {
        /// Shapes with their ridges, each of which goes down the strengths.
        Forms: Penalty list
        /// The listed strengths, or none for the default ones.
        Lambdas: float list
        /// Ridge alone, from the largest down.
        Ridges: Penalty[]
        AreRidgesListed: bool
        MayBeLasso: bool
    }

/// The shapes beside the lasso, and whether the lasso may be chosen too.
let private shapes (tuning: TuningSettings) (problem: RowProblem) : Result<Shape list * bool, SlopeError> =
    let units = Problem.units problem.Problem
    let size = float (min units (Data.sampleSize problem.Data))

    let ratios =
        if tuning.Ratios.IsEmpty then
            defaultRatios
        else
            List.distinct tuning.Ratios

    let splits =
        if tuning.Splits.IsEmpty then
            defaultTops
            |> List.map (fun share -> Split.Top(max 1 (int (share * size + 0.5))))
        else
            tuning.Splits

    let all, mayBeLasso =
        match tuning.Shape with
        | Some shape -> [ shape ], false
        | None -> List.allPairs ratios (List.distinct splits) |> List.map Shape.TwoLevel, ratios.Length > 1

    let isLasso (shape: Shape) : bool =
        match shape with
        | Shape.TwoLevel(ratio, _) -> ratio = 1.0
        | _ -> shape = Shape.Lasso

    result {
        do!
            require
                (tuning.Shape.IsNone || (tuning.Ratios.IsEmpty && tuning.Splits.IsEmpty))
                "shape"
                "Ratios and splits are for tuning two levels, not a given shape."

        let! _ = all |> List.map ShapeChecks.check |> Array.ofList |> allOk
        return List.filter (isLasso >> not) all, mayBeLasso || List.exists isLasso all
    }

let layout (ridges: Ridges) (tuning: TuningSettings) (problem: RowProblem) : Result<Layout, SlopeError> =
    result {
        let! others, mayBeLasso = shapes tuning problem
        let grid = RidgeGrid.create ridges tuning.Rule.IsBlend others.Length problem
        let hasZero = List.contains 0.0 tuning.Lambdas
        let! _ = grid.OfLasso |> List.map Penalty.checkRidge |> Array.ofList |> allOk

        let alone =
            if hasZero || (tuning.Lambdas.IsEmpty && not grid.IsListed) then
                grid.Alone
            else
                []

        // A strength of 0 is ridge alone. With no ridge, it is refused together with any negative one.
        let lambdas =
            tuning.Lambdas |> List.filter (fun lambda -> lambda <> 0.0 || alone.IsEmpty)

        let hasStrengths = not (hasZero && lambdas.IsEmpty)

        let forms =
            List.allPairs others grid.OfOthers
            @ List.allPairs (if mayBeLasso then [ Shape.Lasso ] else []) (List.filter ((<) 0.0) grid.OfLasso)

        return
            {
                Forms =
                    [
                        for shape, ridge in forms do
                            if hasStrengths then
                                { lasso with
                                    shape = shape
                                    ridge = ridge
                                }
                    ]
                Lambdas = lambdas
                Ridges =
                    [|
                        for ridge in alone ->
                            { lasso with
                                lambda = 0.0
                                ridge = ridge
                            }
                    |]
                AreRidgesListed = grid.IsListed
                MayBeLasso = mayBeLasso && hasStrengths && List.contains 0.0 grid.OfLasso
            }
    }

/// The smallest strength of a shape at which a problem selects nothing, or 0 if it never selects anything.
let private largest (shape: Shape) (problem: RowProblem) : Result<float, SlopeError> =
    Problem.regularizer problem.Problem shape
    |> Result.map (Problem.largestStrength problem.Problem)

/// The default strengths. All shapes take theirs from one ladder, so that a shape that only repeats the lasso ties
/// with it. The first selects nothing in any fold, and stands for every strength that selects nothing on all rows.
let ladder (plan: Plan) (form: Penalty) : Result<Penalty[], SlopeError> =
    let shape = form.Shape

    result {
        let! lasso = largest Shape.Lasso plan.Whole
        let! own = largest shape plan.Whole
        let! inFolds = plan.Training |> Array.map (largest shape) |> allOk
        let anchor = if lasso > 0.0 then lasso else 1.0

        let rungAbove (strength: float) : float =
            ceil (PerDecade * log10 (strength / anchor) - Rounding)

        let at (rung: float) : float = anchor * 10.0 ** (rung / PerDecade)
        let highest = max own (Array.max inFolds)
        let settings = plan.Whole.Problem.Settings

        let decades =
            if own = 0.0 then
                0.0
            elif settings.Family.Kind.IsNumbers && settings.Groups.IsNone then
                LeastSquaresDecades
            else
                Decades

        return
            [|
                if highest > 0.0 then
                    max highest (at (rungAbove highest))
                else
                    anchor
                for step in 1 .. int (PerDecade * decades) do
                    at (rungAbove own - float step)
            |]
            |> Array.map (fun strength -> { form with lambda = strength })
    }
