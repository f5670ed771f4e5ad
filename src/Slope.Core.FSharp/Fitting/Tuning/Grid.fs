/// The penalties that cross-validation tries.
module internal Slope.Core.Grid

open System
open System.Globalization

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

/// The default ridges, as multiples of the loss's curvature: for the lasso or a single shape, and for each of many shapes.
let private fineRidges: float list = [ 0.0; 0.001; 0.01; 0.1; 1.0; 10.0 ]

let private coarseRidges: float list = [ 0.0; 0.03; 0.3 ]

/// A blend has the lasso, and an elastic net that spreads its weight over correlated columns.
let private blendRidges: float list = [ 0.0; 1.0 ]

/// The score of ridge alone is smooth, so it takes few steps in each factor of ten.
[<Literal>]
let private RidgesPerDecade = 5.0

/// The columns that stand for all in the loss's curvature.
[<Literal>]
let private SampledColumns = 32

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
let private shapes (tuning: TuningSettings) (problem: Problem) : Result<Shape list * bool, SlopeError> =
    let units = Problem.units problem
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

let private toDigits (digits: int) (value: float) : float =
    Double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)

/// The loss's mean curvature along a standardized coefficient at the null fit, to one digit. It is 1 for least squares.
let private curvature (problem: Problem) : float =
    let smooth = problem.NewLoss()
    smooth.MoveTo problem.NullFit |> ignore
    let hessian = smooth.Hessian()

    let along (variable: int) : float =
        let entry = [| 0.0 |]
        hessian.Column(variable, ReadOnlySpan [| variable |], Span entry)
        entry[0] * pown problem.Design.Stretches[variable / problem.Outputs] 2

    let sampled =
        Array.take problem.Penalized problem.Variables |> Array.splitInto SampledColumns

    let mean =
        if sampled.Length = 0 then
            0.0
        else
            Array.averageBy (Array.head >> along) sampled

    if mean > 0.0 then toDigits 1 mean else 1.0

/// Ridges from ten times the Hessian's trace, where the fit is all but null.
let private ridgeLadder (problem: Problem) (unit: float) : float list =
    let first = ceil (RidgesPerDecade * log10 (10.0 * float (max 1 problem.Penalized)))

    [
        for rung in first .. -1.0 .. -RidgesPerDecade * Decades -> unit * 10.0 ** (rung / RidgesPerDecade)
    ]

let layout (ridges: Ridges) (tuning: TuningSettings) (problem: Problem) : Result<Layout, SlopeError> =
    result {
        let! others, mayBeLasso = shapes tuning problem
        let unit = lazy (curvature problem)

        let scaled: float list -> float list =
            List.map (fun share -> toDigits 2 (share * unit.Value))

        let ladder () : float list = ridgeLadder problem unit.Value
        let hasZero = List.contains 0.0 tuning.Lambdas

        let ofLasso, ofOthers, alone =
            match ridges with
            | Ridges.Auto ->
                scaled fineRidges, scaled (if others.Length > 1 then coarseRidges else fineRidges), ladder ()
            // Relaxing would only undo a ridge.
            | Ridges.Given [] when tuning.Rule.IsBlend && not problem.Settings.Relax ->
                scaled blendRidges, [ 0.0 ], ladder ()
            | Ridges.Given [] -> [ 0.0 ], [ 0.0 ], []
            | Ridges.Given listed ->
                let all = List.distinct listed |> List.sort
                all, all, (if hasZero then List.rev (List.filter ((<) 0.0) all) else [])

        let! _ = ofLasso |> List.map Penalty.checkRidge |> Array.ofList |> allOk
        let alone = if hasZero || tuning.Lambdas.IsEmpty then alone else []

        // A strength of 0 is ridge alone. With no ridge, it is refused together with any negative one.
        let lambdas =
            tuning.Lambdas |> List.filter (fun lambda -> lambda <> 0.0 || alone.IsEmpty)

        let hasStrengths = not (hasZero && lambdas.IsEmpty)

        let forms =
            List.allPairs others ofOthers
            @ List.allPairs (if mayBeLasso then [ Shape.Lasso ] else []) (List.filter ((<) 0.0) ofLasso)

        return
            {
                Forms =
                    [
                        for shape, ridge in forms do
                            if hasStrengths then
                                { lasso with
                                    Form = shape
                                    Squared = ridge
                                }
                    ]
                Lambdas = lambdas
                Ridges =
                    [|
                        for ridge in alone ->
                            { lasso with
                                Strength = 0.0
                                Squared = ridge
                            }
                    |]
                AreRidgesListed = ridges <> Ridges.Auto && ridges <> Ridges.Given []
                MayBeLasso = mayBeLasso && hasStrengths && List.contains 0.0 ofLasso
            }
    }

/// The smallest strength of a shape at which a problem selects nothing, or 0 if it never selects anything.
let private largest (shape: Shape) (problem: Problem) : Result<float, SlopeError> =
    Problem.regularizer problem shape
    |> Result.map (Problem.largestStrength problem)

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
        let settings = plan.Whole.Settings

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
            |> Array.map (fun strength -> { form with Strength = strength })
    }
