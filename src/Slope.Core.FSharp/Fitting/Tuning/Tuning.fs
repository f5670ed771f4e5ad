/// Chooses a penalty by cross-validation.
[<RequireQualifiedAccess>]
module Slope.Core.Tuning

/// The gap inside the folds, if the settings ask for less. Its effect on a score is far below the folds' noise.
/// Relaxed fits do not take it, because their scores jump with the selection.
[<Literal>]
let private FoldTolerance = 1e-4

/// Scores of different shapes that differ by less than this share are a tie.
[<Literal>]
let private Tie = 1e-5

/// Scores this close differ by rounding, as those of relaxed fits with one selection do.
[<Literal>]
let private Rounding = 1e-8

/// The share of the progress that the sweeps stand for.
[<Literal>]
let private SweepShare = 0.95

/// The variables of all folds of the shapes that run at once. Each takes about 50 bytes.
[<Literal>]
let private VariablesAtOnce = 4_000_000

/// Candidates in the order of the rule's preference. Ties go to the lasso, and then to fewer features.
let private rank (metric: Metric) (rule: Rule) (scores: Score[]) : Score list =
    let cost (score: Score) : float = Metrics.cost metric score.Mean
    let isOther (score: Score) : bool = score.Penalty.Shape <> Shape.Lasso

    let handicap (score: Score) : float =
        if isOther score then Tie * abs score.Mean else 0.0

    let burden (score: Score) : float = cost score + handicap score

    let least =
        scores |> Array.fold (fun least score -> min least (burden score)) infinity

    let byScore =
        List.ofArray scores
        |> List.sortBy (fun score -> max (least + Rounding * abs least) (burden score), isOther score, score.Nonzeros)

    match rule, byScore with
    | Rule.OneStandardError, best :: _ ->
        let within, beyond =
            byScore
            |> List.partition (fun score -> cost score <= cost best + best.StandardError)

        List.sortBy (fun (score: Score) -> score.Nonzeros, isOther score, -score.Penalty.Lambda) within
        @ beyond
    | _ -> byScore

/// The first candidate that has a fit to all rows. Only relaxed fits can lack one.
let private refit (problem: Problem) (control: Control) (candidates: Score list) : Result<Score * Fit, SlopeError> =
    let attempt (score: Score) : (Score * Fit) option =
        Fitter.fit problem control.Cancellation score.Penalty
        |> Result.toOption
        |> Option.map (fun fit -> score, fit)

    match List.tryPick attempt candidates with
    | Some found -> Ok found
    | None when problem.Settings.Relax ->
        Error(
            NoAnswer
                "No penalty of the grid has a relaxed fit in every fold: the selected features separate the response. Use larger strengths, or do not relax."
        )
    | None -> Error(NoAnswer "No penalty of the grid has a finite fit and score in every fold. Try larger strengths.")

/// The problem of all rows, and each fold's.
let private prepare
    (settings: FitSettings)
    (control: Control)
    (data: Data)
    (foldOf: int[])
    : Result<Problem * Sweep.Fold[], SlopeError> =
    let count = Array.max foldOf + 1

    let problem (fold: int) : Result<Problem, SlopeError> =
        let create = Problem.create settings (count + 1) control.Cancellation

        if fold = count then
            create data
        else
            create (Data.only (fun row -> foldOf[row] <> fold) data)
            |> Result.mapError (fun error -> NoAnswer $"Without the rows of fold {fold + 1}: {error.Message}")

    result {
        let problems = Workers.init control (count + 1) problem
        let! whole = problems[count]
        let! training = allOk problems[.. count - 1]
        let likelihood = Families.likelihood settings.Family whole.Outputs

        let pair (fold: int) : Sweep.Fold =
            let rows =
                Array.init foldOf.Length id |> Array.filter (fun row -> foldOf[row] = fold)

            {
                Training = training[fold]
                Test = HeldOut(data, training[fold].Design.Store, likelihood, rows)
            }

        return whole, Workers.init control count pair
    }

/// Many shapes share the threads between them; one or two, or very wide ones, share them between their folds.
let private sweep
    (plan: Sweep.Plan)
    (tuning: TuningSettings)
    (control: Control)
    (whole: Problem)
    (shapes: Shape[])
    : Result<Sweep.Outcome[], SlopeError> =
    let threads = Workers.threads control
    let affordable = VariablesAtOnce / plan.Folds.Length / max 1 whole.Variables.Length

    let across =
        if shapes.Length <= 2 then
            1
        else
            max 1 (List.min [ threads; shapes.Length; affordable ])

    let inner =
        { Workers.part control with
            Threads = threads / across
        }

    let outer =
        { control with
            Threads = across
            Progress = fun share -> control.Progress(SweepShare * share)
        }

    Workers.init outer shapes.Length (fun index ->
        Grid.strengths tuning whole (plan.Folds |> Array.map _.Training) shapes[index]
        |> Result.bind (Sweep.run plan inner shapes[index]))
    |> allOk

let private choose
    (plan: Sweep.Plan)
    (rule: Rule)
    (control: Control)
    (whole: Problem)
    (candidates: Score[])
    (lassos: Score[])
    : Result<(Score * Fit)[], SlopeError> =
    let ranked = [| candidates; lassos |] |> Array.map (rank plan.Metric rule)

    let jobs =
        if List.tryHead ranked[0] = List.tryHead ranked[1] then
            1
        else
            2

    Workers.init control jobs (fun job -> refit whole control ranked[job]) |> allOk

/// Cross-validates the grid and the lasso on the same folds, and fits the chosen penalty to all rows.
let run (settings: FitSettings) (tuning: TuningSettings) (control: Control) (data: Data) : Result<Tuned, SlopeError> =
    let quiet = { control with Progress = ignore }

    result {
        do! FitChecks.check settings data
        let! _ = Families.check settings.Family data
        let! metric = Metrics.choose settings.Family tuning.Metric
        let! foldOf = Folds.assign settings.Family tuning data
        let! whole, folds = prepare settings quiet data foldOf
        let! others, mayBeLasso = Grid.shapes tuning whole

        let plan: Sweep.Plan =
            {
                Folds = folds
                Shares = Folds.shares data foldOf
                Metric = metric
                Tolerance =
                    if settings.Relax then
                        settings.Tolerance
                    else
                        max settings.Tolerance FoldTolerance
                MayStop = tuning.Lambdas.IsEmpty
            }

        let! sweeps = sweep plan tuning control whole [| yield! others; Shape.Lasso |]
        let surface = sweeps |> Array.collect _.Scores

        let candidates =
            surface
            |> Array.filter (fun score -> mayBeLasso || score.Penalty.Shape <> Shape.Lasso)

        let! chosen =
            choose plan tuning.Rule quiet whole candidates (Array.last sweeps).Scores

        let (best, fit), (lasso, lassoFit) = Array.head chosen, Array.last chosen

        let struct (_, differenceError) =
            Folds.summarize plan.Shares (Array.map2 (-) best.Folds lasso.Folds)

        control.Progress 1.0

        return
            {
                Fit = fit
                Best = best
                LassoFit = lassoFit
                Lasso = lasso
                DifferenceError = differenceError
                DiffersFromLasso =
                    abs (best.Mean - lasso.Mean) > max best.StandardError (Folds.noise folds.Length differenceError)
                Surface = surface
                Metric = metric
                FoldOf = foldOf
                Unconverged = sweeps |> Array.sumBy _.Unconverged
                Dropped = sweeps |> Array.sumBy _.Dropped
            }
    }
