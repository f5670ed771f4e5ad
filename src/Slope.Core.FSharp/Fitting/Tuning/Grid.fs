/// The penalties that cross-validation tries.
module internal Slope.Core.Grid

/// The smallest comes first, because its fits take longest.
let private defaultRatios: float list = [ 0.03; 0.15; 0.5 ]

/// Shares of the smaller of the numbers of rows and features.
let private defaultTops: float list = [ 0.02; 0.1; 0.4 ]

/// Strengths in each factor of ten.
[<Literal>]
let private PerDecade = 12.0

/// Factors of ten that a shape may go down, unless its scores stop it sooner.
[<Literal>]
let private Decades = 5.0

/// Lets a largest strength that is on the grid, but for rounding, start it.
[<Literal>]
let private Rounding = 1e-9

/// The shapes beside the lasso, and whether the lasso may be chosen too.
let shapes (tuning: TuningSettings) (problem: Problem) : Result<Shape list * bool, SlopeError> =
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

/// All shapes take their strengths from one ladder, so that a shape that only repeats the lasso ties with it. For
/// relaxed fits it starts where no fold selects anything, because that fit always exists.
let strengths
    (tuning: TuningSettings)
    (problem: Problem)
    (folds: Problem[])
    (shape: Shape)
    : Result<float[], SlopeError> =
    if tuning.Lambdas.IsEmpty then
        result {
            let! anchor = Fitter.strengths problem 1.0 1 Shape.Lasso

            let starting =
                if problem.Settings.Relax then
                    folds |> Array.filter (fun fold -> fold.NullLoss > 0.0)
                else
                    [||]

            let! largest =
                Array.append [| problem |] starting
                |> Array.map (fun one -> Fitter.strengths one 1.0 1 shape)
                |> allOk

            let top =
                ceil (PerDecade * log10 (Array.max (Array.concat largest) / anchor[0]) - Rounding)

            let count =
                if problem.NullLoss = 0.0 then
                    1
                else
                    int (PerDecade * Decades) + 1

            return Array.init count (fun step -> anchor[0] * 10.0 ** ((top - float step) / PerDecade))
        }
    else
        Strengths.given tuning.Lambdas
