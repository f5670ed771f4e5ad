/// The rules that end a path of cross-validation. Each takes the candidates so far, from the null model on. A plateau of
/// the score never ends a path, because features that help only together enter long after the others.
module internal Slope.Core.CrossValidation.Stopping

open System
open System.Collections.Generic
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Problems

type StoppingRule = IReadOnlyList<Candidate> -> bool

/// A score is still falling if it fell by this share at one of the last few strengths.
[<Literal>]
let private LeastFall = 1e-3

[<Literal>]
let private Window = 3

/// A feature enters when λ falls to its column's product with the residuals. Of two columns that agree to five digits,
/// the second has only this share of its own, so it enters at about this share of λ_max times the residuals' size.
[<Literal>]
let private Collinear = 1e-5

/// The fits interpolate once their training loss is this share of the least held-out loss. They still drift a little,
/// which matters on few rows, so a thorough search goes on to the second share.
[<Literal>]
let private Interpolating = 0.005

[<Literal>]
let private ThoroughInterpolating = 1e-7

/// A shape with a ridge has become ridge regression once it has this share of the features, and its training loss has
/// fallen by less than the second share over the last few strengths.
[<Literal>]
let private NearlyAll = 0.8

[<Literal>]
let private Settled = 0.02

/// Classes or times count as separated at this training loss. Beyond it the coefficients only grow, without end.
[<Literal>]
let private Separated = 1e-4

/// A path overfits after this many strengths without a better score, once its training loss has fallen to this share of
/// that at the best score.
[<Literal>]
let private Patience = 5

[<Literal>]
let private OverfitLoss = 0.6

/// The same in a fast search, for a score that has risen in every fold at each of those strengths.
[<Literal>]
let private FastPatience = 2

[<Literal>]
let private FastOverfitLoss = 0.9

/// A score recovers if it falls by this share from its worst, to within this factor of its best.
[<Literal>]
let private Recovery = 0.05

[<Literal>]
let private NearBest = 1.3

/// The smallest standard deviation of a penalized column over the largest root mean square of one, both on the scale
/// that the penalty sees. A column of a smaller scale enters at a smaller λ, in proportion.
let private smallestScale (plan: Plan) : float =
    let design = plan.Whole.Design
    let used = (Data.usedRows design.Weights).Length

    let spreadAbout (centre: float) (view: View) : float =
        let struct (_, squares) =
            design.Store.Moments(view.Column, centre, design.Weights, used)

        sqrt squares * view.Scale

    if
        plan.Settings.Standardize
        && plan.Settings.Intercept
        && plan.Whole.Data.Factors.IsNone
    then
        1.0
    else
        let views = Array.take design.PenalizedSlots design.Views

        let largest =
            views
            |> Array.fold (fun most view -> max most (spreadAbout view.Centre view)) 0.0

        views
        |> Array.map (fun view -> spreadAbout design.Means[view.Column] view / largest)
        |> Array.filter (fun scale -> scale > 0.0)
        |> Array.fold min 1.0

/// Whether no smaller λ can score much better, because the score has stopped falling and no feature is left to enter.
let isExhausted (plan: Plan) (depth: Depth) : StoppingRule =
    let scale, kind = smallestScale plan, plan.Settings.Family.Kind

    let interpolating =
        if depth = Depth.Thorough then
            ThoroughInterpolating
        else
            Interpolating

    fun path ->
        let last = path[path.Count - 1]
        let leastHeldOutLoss = (path |> Seq.minBy _.Deviance).Deviance / path[0].Deviance

        let isFalling (value: Candidate -> float) : bool =
            seq { max 1 (path.Count - Window) .. path.Count - 1 }
            |> Seq.exists (fun point -> value path[point] < (1.0 - LeastFall) * value path[point - 1])

        let isSeparated = (kind.IsClasses || kind.IsTimes) && last.TrainingLoss < Separated

        let isRidgeRegression =
            last.Penalty.Ridge > 0.0
            && last.Penalty.Lambda > 0.0
            && last.Score.Nonzeros > NearlyAll * float plan.Whole.Problem.Penalized
            && path[max 0 (path.Count - 1 - Window)].TrainingLoss < (1.0 + Settled) * last.TrainingLoss

        let hasAllFeatures () : bool =
            last.TrainingLoss < interpolating * leastHeldOutLoss
            || last.Penalty.Lambda < Collinear * scale * sqrt last.TrainingLoss * path[1].Penalty.Lambda

        path.Count > 1
        && (isSeparated
            || isRidgeRegression
            || (hasAllFeatures ()
                && not (isFalling _.Deviance || isFalling (Candidate.loss plan.Metric))))

/// The index of the best candidate by the deviance or that of the best by the metric, whichever is later.
let private lastBest (metric: Metric) (path: IReadOnlyList<Candidate>) : int =
    let bestBy (value: Candidate -> float) : int =
        seq { 0 .. path.Count - 1 }
        |> Seq.minBy (fun point -> if path[point].IsFinite then value path[point] else infinity)

    max (bestBy _.Deviance) (bestBy (Candidate.cost metric))

/// Whether the fits have been learning only noise since the best score: their training loss has fallen, but their
/// held-out score has not.
let isOverfit (plan: Plan) (depth: Depth) (shape: Shape) : StoppingRule =
    // Two levels give the lasso's fit until more than `top` features are in, so earlier rises say nothing of the shape.
    let top =
        match Problem.regularizer plan.Whole.Problem shape |> Result.map _.Weights with
        | Ok(Two levels) when levels.Low < levels.High -> levels.Top
        | _ -> 0

    fun path ->
        let last, best = path.Count - 1, lastBest plan.Metric path

        let isPastBest (patience: int) (lossShare: float) : bool =
            last - best >= patience
            && path[last].TrainingLoss <= lossShare * path[best].TrainingLoss

        let roseInEveryFold (point: int) : bool =
            path[point - 1].Score.Nonzeros > float top
            && Array.forall2 (>) path[point].FoldDeviances path[point - 1].FoldDeviances

        isPastBest Patience OverfitLoss
        || (depth = Depth.Fast
            && isPastBest FastPatience FastOverfitLoss
            && Seq.forall roseInEveryFold (seq { last - FastPatience + 1 .. last }))

/// Whether the held-out deviance falls again from the candidate with this index on, to near the path's least.
let recoversAfter (first: int) (path: Candidate[]) : bool =
    let later = path[first..] |> Array.map _.Deviance
    let worstSoFar = Array.scan max 0.0 later |> Array.tail
    let bound = NearBest * (path |> Array.minBy _.Deviance).Deviance
    Array.exists2 (fun deviance worst -> deviance < min bound ((1.0 - Recovery) * worst)) later worstSoFar

/// Whether the held-out deviance falls again after the first point at which a rule would have ended the path.
let recovers (stops: StoppingRule) (path: Candidate[]) : bool =
    seq { 1 .. path.Length }
    |> Seq.tryFind (fun count -> stops (ArraySegment(path, 0, count)))
    |> Option.exists (fun count -> recoversAfter (count - 1) path)
