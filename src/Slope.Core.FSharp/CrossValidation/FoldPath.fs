namespace Slope.Core.CrossValidation

open System.Threading
open Slope.Core
open Slope.Core.Fitting

/// One fold's scored fits at one penalty.
[<NoComparison; NoEquality>]
type internal FoldPoint =
    {
        Penalized: Lazy<FoldScore>
        /// None if the fit has no relaxed form, or if that is not wanted.
        Relaxed: FoldScore option
        /// The training loss of the penalized fit, as a share of the null model's.
        Unexplained: float
    }

/// The paths of single folds. A fold's fits depend on no other fold, but the point at which the path ends depends on all.
module internal FoldPath =
    /// A fold that is followed alone goes on until the stopping rule has held of its own scores at this many further
    /// strengths. Of the 150 folds of three large real data sets, 2 then end too early. With no margin over half do.
    [<Literal>]
    let private Margin = 4

    /// This runs on the fold's own thread, so it also scores the penalized fit if that is sure to be needed.
    let private score (plan: Plan) (relaxes: bool) (solution: Solution) (fold: int) : FoldPoint =
        let fit = solution.Penalized

        let relaxed =
            if relaxes then
                Result.toOption solution.Model.Value
            else
                None

        {
            Penalized =
                if relaxed.IsSome then
                    lazy (FoldScore.create plan fold fit)
                else
                    Lazy<FoldScore>(FoldScore.create plan fold fit)
            Relaxed = relaxed |> Option.map (FoldScore.create plan fold)
            Unexplained = solution.Unexplained
        }

    /// From the first penalty at which some fold has no relaxed fit, the penalized fits are scored instead.
    let private combine (plan: Plan) (relaxes: bool ref) (folds: FoldPoint[]) : Candidate * FoldScore[] =
        relaxes.Value <- relaxes.Value && folds |> Array.forall _.Relaxed.IsSome

        let scored =
            if relaxes.Value then
                folds |> Array.choose _.Relaxed
            else
                folds |> Array.map _.Penalized.Value

        let trainingLoss =
            Array.map2 (fun share (point: FoldPoint) -> share * point.Unexplained) plan.Folds.Shares folds

        Candidate.create plan (Array.sum trainingLoss) relaxes.Value scored, scored

    /// The lazy path of each penalty's candidate and its folds' scored fits. A fold's saved points come first. If more are
    /// read, the fold is fitted again from its start, because a fit's last bits depend on all the fits before it.
    let together
        (plan: Plan)
        (control: Control)
        (saved: int -> FoldPoint[])
        (penalties: Penalty[])
        : Result<(Candidate * FoldScore[]) seq, SlopeError> =
        let relaxes, problems = ref plan.Relax, Plan.foldsByProblem plan

        let pathOf (folds: int[]) : Result<FoldPoint[] seq, SlopeError> =
            plan.Training[folds[0]].Problem
            |> Path.followAmong problems.Length control.Cancellation plan.Tolerance penalties
            |> Result.map (fun solutions ->
                seq {
                    let known = folds |> Array.map saved |> Array.transpose
                    yield! known

                    if known.Length < penalties.Length then
                        for solution in Seq.skip known.Length solutions do
                            yield folds |> Array.map (score plan relaxes.Value solution)
                })

        problems
        |> Array.map pathOf
        |> allOk
        |> Result.map (Path.inStep control >> Seq.map (Array.concat >> combine plan relaxes))

    /// The first points of a fold that has its own problem: as many as `together` is likely to read under the same rule.
    let alone
        (plan: Plan)
        (cancellation: CancellationToken)
        (stops: Stopping.StoppingRule)
        (penalties: Penalty[])
        (fold: int)
        : Result<FoldPoint[], SlopeError> =
        let own, problems = Plan.ofFolds [| fold |] plan, plan.Training.Length

        let relaxes, candidates, stoppedFor =
            ref plan.Relax, ResizeArray<Candidate>(), ref 0

        let record (solution: Solution) : FoldPoint =
            let point = score plan relaxes.Value solution fold
            candidates.Add(fst (combine own relaxes [| point |]))
            stoppedFor.Value <- if stops candidates then stoppedFor.Value + 1 else 0
            point

        plan.Training[fold].Problem
        |> Path.followAmong problems cancellation plan.Tolerance penalties
        |> Result.map (
            Seq.map record
            >> Path.until (fun points -> stoppedFor.Value > Margin && points.Count % Path.batchSize problems = 0)
        )
