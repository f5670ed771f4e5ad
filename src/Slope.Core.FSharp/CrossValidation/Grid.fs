/// The penalties that cross-validation tries.
module internal Slope.Core.CrossValidation.Grid

open Slope.Core
open Slope.Core.Problems
open Slope.Core.Fitting

/// The default ratios, and the default tops as shares of the smaller of n and p. Each list covers its range in steps of
/// a factor of 3 to 5. On 14 real data sets, the lasso and eight of the nine shapes each scored best at least once. The
/// smallest ratio comes first, because its fits take longest.
let private defaultRatios: float list = [ 0.03; 0.15; 0.5 ]

let private defaultTops: float list = [ 0.02; 0.1; 0.4 ]

/// Strengths in each factor of ten. With half as many, the best score on those data sets is worse by 0.9 ± 0.7%. That
/// loss falls with the square of the step, so a finer grid could gain about 0.3%.
[<Literal>]
let private PerDecade = 12.0

/// The factors of ten below λ_max at which rounding prevents a certificate. Least squares without groups has a sharper one.
[<Literal>]
let private Decades = 8.0

[<Literal>]
let private LeastSquaresDecades = 12.0

/// A λ_max that is on the grid but for this much rounding counts as on it.
[<Literal>]
let private Rounding = 1e-9

let lasso: Penalty = Penalty.unchecked 1.0 Shape.Lasso

/// The penalties of one path, from the largest down.
[<NoComparison; NoEquality>]
type GridPath =
    {
        Penalties: Penalty[]
        /// Whether the user listed them, so that all must be tried.
        IsListed: bool
    }

/// The default strengths of a penalty's shape and ridge. All shapes take theirs from the one grid λ_max·10^(k/12) of the
/// lasso, so that a shape that only repeats the lasso ties with it. The first selects nothing in any fold, and stands for
/// every strength that selects nothing on all rows.
let defaultPenalties (plan: Plan) (penalty: Penalty) : Result<Penalty[], SlopeError> =
    result {
        let! ofLasso = Path.largestLambda Shape.Lasso plan.Whole.Problem
        let! own = Path.largestLambda penalty.Shape plan.Whole.Problem

        let! inFolds =
            plan.Training
            |> Array.map (_.Problem >> Path.largestLambda penalty.Shape)
            |> allOk

        let anchor = if ofLasso > 0.0 then ofLasso else 1.0
        let highest = max own (Array.max inFolds)
        let at (index: float) : float = anchor * 10.0 ** (index / PerDecade)

        let indexAbove (lambda: float) : float =
            ceil (PerDecade * log10 (lambda / anchor) - Rounding)

        let decades =
            if own = 0.0 then
                0.0
            elif plan.Settings.Family.Kind.IsNumbers && plan.Settings.Groups.IsNone then
                LeastSquaresDecades
            else
                Decades

        let first =
            if highest > 0.0 then
                max highest (at (indexAbove highest))
            else
                anchor

        let rest =
            [|
                for step in 1 .. int (PerDecade * decades) -> at (indexAbove own - float step)
            |]

        return Path.penalties penalty (Array.insertAt 0 first rest)
    }

/// The shapes beside the lasso, and whether the lasso may be chosen too.
let private shapes (spec: TuningSpec) (whole: RowProblem) : Result<Shape list * bool, SlopeError> =
    let size = float (min (Problem.units whole.Problem) (Data.sampleSize whole.Data))

    let orDefault (defaults: 'T list) (given: 'T list) : 'T list =
        List.distinct (if given.IsEmpty then defaults else given)

    let tops =
        [ for share in defaultTops -> Split.Top(max 1 (int (share * size + 0.5))) ]

    let ratios, splits = orDefault defaultRatios spec.Ratios, orDefault tops spec.Splits

    let all, mayBeLasso =
        match spec.Shape with
        | Some shape -> [ shape ], false
        | None -> List.allPairs ratios splits |> List.map Shape.TwoLevel, ratios.Length > 1

    let isLasso (shape: Shape) : bool =
        match shape with
        | Shape.TwoLevel(ratio, _) -> ratio = 1.0
        | _ -> shape = Shape.Lasso

    result {
        do!
            require
                (spec.Shape.IsNone || (spec.Ratios.IsEmpty && spec.Splits.IsEmpty))
                "shape"
                "Ratios and splits are for tuning two levels, not a given shape."

        let! _ = all |> List.map ShapeChecks.check |> allOk
        return List.filter (isLasso >> not) all, mayBeLasso || List.exists isLasso all
    }

/// The paths to score: the plain lasso's, each other shape's at each ridge, and any of ridge regression. The flag says
/// whether the plain lasso may be chosen, or is scored only for comparison.
let create (spec: TuningSpec) (wantsRidges: bool) (plan: Plan) : Result<GridPath[] * bool, SlopeError> =
    result {
        let! others, mayBeLasso = shapes spec plan.Whole
        let ridges = RidgeGrid.create spec.Ridges wantsRidges others.Length plan.Whole
        let! _ = ridges.OfLasso |> List.map Penalty.checkRidge |> allOk

        // A strength of 0 asks for ridge regression. Without a ridge it stays in the list, which is then refused.
        let hasZero = List.contains 0.0 spec.Lambdas

        let hasRidgePath =
            not ridges.Alone.IsEmpty
            && (hasZero || (spec.Lambdas.IsEmpty && not ridges.IsListed))

        let lambdas =
            spec.Lambdas |> List.filter (fun lambda -> lambda <> 0.0 || not hasRidgePath)

        let isOnlyRidge = hasZero && lambdas.IsEmpty

        let elasticNets =
            if mayBeLasso then
                List.filter ((<) 0.0) ridges.OfLasso
            else
                []

        let pathOf (shape: Shape, ridge: float) : Result<GridPath, SlopeError> =
            let penalty = PenaltyOf(1.0, shape, ridge)

            (if lambdas.IsEmpty then
                 defaultPenalties plan penalty
             else
                 Path.listedGrid lambdas |> Result.map (Path.penalties penalty))
            |> Result.map (fun penalties ->
                {
                    Penalties = penalties
                    IsListed = not lambdas.IsEmpty
                })

        let! paths =
            allOk
                [|
                    pathOf (Shape.Lasso, 0.0)
                    if not isOnlyRidge then
                        yield! List.allPairs others ridges.OfOthers |> List.map pathOf
                        yield! List.allPairs [ Shape.Lasso ] elasticNets |> List.map pathOf
                    if hasRidgePath then
                        Ok
                            {
                                Penalties = [| for ridge in ridges.Alone -> PenaltyOf(0.0, Shape.Lasso, ridge) |]
                                IsListed = ridges.IsListed
                            }
                |]

        return paths, mayBeLasso && not isOnlyRidge && List.contains 0.0 ridges.OfLasso
    }
