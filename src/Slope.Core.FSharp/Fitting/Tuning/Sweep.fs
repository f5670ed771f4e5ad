/// Scores one shape at falling strengths in all folds.
module internal Slope.Core.Sweep

open System

[<NoComparison; NoEquality>]
type Fold = { Training: Problem; Test: HeldOut }

[<NoComparison; NoEquality>]
type Plan =
    {
        Folds: Fold[]
        Shares: float[]
        Metric: Metric
        Tolerance: float
        /// Whether a shape may be left before its last strength.
        MayStop: bool
    }

/// The scores of one shape, with the numbers of fits that fell short and of strengths that some fold could not score.
type Outcome =
    {
        Scores: Score[]
        Unconverged: int
        Dropped: int
    }

/// One fit in one fold.
[<Struct>]
type private Trial =
    {
        Score: float
        Deviance: float
        Unexplained: float
        Nonzeros: int
        Converged: bool
    }

/// Up to this many folds go down the strengths together, so that they can stop together. More would hold too many
/// factors at once, so they go one after another.
[<Literal>]
let private InStep = 20

/// Strengths without a better score before a shape may be left.
[<Literal>]
let private Patience = 5

/// Since the best score, the training loss must also have fallen to this share: the fits now learn only noise.
[<Literal>]
let private Overfit = 0.6

/// A training loss of this share of the held-out one means that the fits interpolate, and can hardly change.
[<Literal>]
let private Interpolating = 0.005

/// Classes that are this well separated only grow their coefficients further.
[<Literal>]
let private Separated = 0.001

let private trial (plan: Plan) (fold: Fold) (fitter: Fitter) (strength: float) : Trial option =
    fitter.At(strength, plan.Tolerance)
    |> Result.toOption
    |> Option.map (fun fit ->
        let linear = fold.Test.Linear fit

        {
            Score = fold.Test.Score(plan.Metric, linear)
            Deviance = fold.Test.Score(Metric.Deviance, linear)
            Unexplained = 1.0 - fit.Explained
            Nonzeros = fit.Terms.Length
            Converged = fit.Converged
        })
    |> Option.filter (fun outcome -> Double.IsFinite outcome.Score)

let private average (plan: Plan) (value: Trial -> float) (step: Trial[]) : float =
    Array.fold2 (fun sum share outcome -> sum + share * value outcome) 0.0 plan.Shares step

let private isSpent (plan: Plan) (steps: ResizeArray<Trial[]>) : bool =
    let last = steps.Count - 1

    let bestBy (value: Trial -> float) : int =
        seq { 0..last } |> Seq.minBy (fun step -> average plan value steps[step])

    let best =
        max (bestBy _.Deviance) (bestBy (fun outcome -> Metrics.cost plan.Metric outcome.Score))

    let unexplained = average plan _.Unexplained steps[last]
    let heldOut = average plan _.Deviance steps[last] / average plan _.Deviance steps[0]

    (last - best >= Patience
     && unexplained <= Overfit * average plan _.Unexplained steps[best])
    || unexplained < Interpolating * min 1.0 heldOut
    || (unexplained < Separated
        && Families.hasClasses plan.Folds[0].Training.Settings.Family)

/// Scores the strengths that every fold can fit. A sweep that may stop does so at the first that some fold cannot.
let run (plan: Plan) (control: Control) (shape: Shape) (strengths: float[]) : Result<Outcome, SlopeError> =
    let start (fold: Fold) : Result<Fitter, SlopeError> =
        Fitter.create fold.Training control.Cancellation shape

    let together (fitters: Fitter[]) (step: int) : Trial option[] =
        Workers.init control fitters.Length (fun fold -> trial plan plan.Folds[fold] fitters[fold] strengths[step])

    let alone (fold: int) : Result<Trial option[], SlopeError> =
        start plan.Folds[fold]
        |> Result.map (fun fitter ->
            let trials = Array.map (trial plan plan.Folds[fold] fitter) strengths
            fitter.Release()
            trials)

    let summarize (step: int) (trials: Trial[]) : Score =
        let scores = trials |> Array.map _.Score
        let struct (mean, error) = Folds.summarize plan.Shares scores

        {
            Penalty =
                {
                    Strength = strengths[step]
                    Form = shape
                }
            Mean = mean
            StandardError = error
            Folds = scores
            Nonzeros = trials |> Array.averageBy (fun outcome -> float outcome.Nonzeros)
        }

    let collect (trialsAt: int -> Trial option[]) : Outcome =
        let steps = ResizeArray<Trial[]>()
        let scores = ResizeArray<Score>()
        let mutable tried = 0
        let mutable isDone = false

        while not isDone do
            let trials = Array.choose id (trialsAt tried)
            let isWhole = trials.Length = plan.Folds.Length

            if isWhole then
                steps.Add trials
                scores.Add(summarize tried trials)

            tried <- tried + 1

            isDone <-
                tried = strengths.Length
                || (plan.MayStop && (not isWhole || isSpent plan steps))

        {
            Scores = scores.ToArray()
            Unconverged =
                steps
                |> Seq.sumBy (Array.sumBy (fun outcome -> if outcome.Converged then 0 else 1))
            Dropped = tried - scores.Count
        }

    if plan.Folds.Length <= InStep then
        Array.map start plan.Folds
        |> allOk
        |> Result.map (fun fitters ->
            let outcome = collect (together fitters)
            fitters |> Array.iter _.Release()
            outcome)
    else
        Workers.init control plan.Folds.Length alone
        |> allOk
        |> Result.map (fun paths -> collect (fun step -> paths |> Array.map (Array.item step)))
