/// Scores one shape at falling strengths in all folds.
module internal Slope.Core.CrossValidation.Sweep

open Slope.Core
open Slope.Core.Fitting

[<NoComparison; NoEquality>]
type Scores =
    {
        /// Every strength that was tried, whether or not its score is finite.
        Candidates: Candidate[]
        /// The folds' fits at the least loss.
        BestFits: Fit[]
        /// For each fold, the step that the other folds prefer, and every fold's fit there.
        Unseen: (int * Fit[])[]
        /// The most promising strength that a few rows spoil.
        Suspect: WildRows.Suspect option
    }

/// One strength in one fold.
[<NoComparison; NoEquality>]
type private Attempt =
    {
        Penalized: Lazy<Trial>
        Relaxed: Trial option
        Unexplained: float
    }

/// Up to this many folds go down the strengths together. More would hold too many factors at once, so each takes
/// a stretch of strengths by itself, and then gives up its factor.
[<Literal>]
let private InStep = 20

[<Literal>]
let private Stretch = 12

let private attempt (plan: Plan) (fold: int) (fitter: Fitter) (relaxes: bool) (penalty: Penalty) : Attempt =
    let solution = fitter.Solve(penalty, plan.Tolerance)
    let fit, unexplained = solution.Penalized, solution.Unexplained
    let penalized = lazy (Trial.create plan fold fit)

    let relaxed =
        if relaxes then
            Result.toOption solution.Model.Value
        else
            None

    if relaxed.IsNone then
        penalized.Force() |> ignore

    {
        Penalized = penalized
        Relaxed = relaxed |> Option.map (Trial.create plan fold)
        Unexplained = unexplained
    }

/// Goes down the strengths until `isDone` says so of the candidates so far. Relaxing ends at the first strength at
/// which some fold has no relaxed fit, and the weaker ones are scored as they are.
let private follow
    (plan: Plan)
    (control: Control)
    (isDone: ResizeArray<Candidate> -> bool)
    (penalties: Penalty[])
    (fitters: Fitter[])
    : Scores =
    let candidates = ResizeArray<Candidate>()
    let isTogether = fitters.Length <= InStep
    let mutable relaxes = plan.Whole.Problem.Settings.Relax
    let mutable bestFits = [||]
    let mutable leastLoss = infinity
    let unseen = Array.create fitters.Length None
    let mutable suspect: WildRows.Suspect option = None
    let mutable hasEnded = false

    let attemptAll (relaxes: bool) (stretch: Penalty[]) (fold: int) : Attempt[] =
        let attempts = Array.map (attempt plan fold fitters[fold] relaxes) stretch

        if not isTogether then
            fitters[fold].Release()

        attempts

    for stretch in Array.chunkBySize (if isTogether then 1 else Stretch) penalties do
        let steps =
            if hasEnded then
                [||]
            else
                Workers.init control fitters.Length (attemptAll relaxes stretch)
                |> Array.transpose

        for attempts in steps do
            if not hasEnded then
                let relaxed = attempts |> Array.choose _.Relaxed
                relaxes <- relaxes && relaxed.Length = attempts.Length

                let trials =
                    if relaxes then
                        relaxed
                    else
                        attempts |> Array.map _.Penalized.Value

                let candidate =
                    Candidate.create plan (attempts |> Array.map _.Unexplained) relaxes trials

                let fits = trials |> Array.map _.Fit
                candidates.Add candidate

                if Candidate.loss plan.Metric candidate < leastLoss then
                    leastLoss <- Candidate.loss plan.Metric candidate
                    bestFits <- fits

                for fold in 0 .. fitters.Length - 1 do
                    let loss = Candidate.lossWithout plan fold candidate

                    if unseen[fold] |> Option.forall (fun (least, _) -> loss < least) then
                        unseen[fold] <- Some(loss, (candidates.Count - 1, fits))

                suspect <-
                    Option.toList suspect @ Option.toList (WildRows.suspect plan trials)
                    |> List.sortBy _.Tamed
                    |> List.tryHead

                hasEnded <- isDone candidates

    fitters |> Array.iter _.Release()

    {
        Candidates = candidates.ToArray()
        BestFits = bestFits
        Unseen = unseen |> Array.choose (Option.map snd)
        Suspect = suspect
    }

/// Scores penalties of one shape, from the strongest down.
let run
    (plan: Plan)
    (control: Control)
    (isDone: ResizeArray<Candidate> -> bool)
    (penalties: Penalty[])
    : Result<Scores, SlopeError> =
    plan.Training
    |> Array.map (fun problem -> Fitter.create problem.Problem control.Cancellation penalties[0].Shape)
    |> allOk
    |> Result.map (follow plan control isDone penalties)
