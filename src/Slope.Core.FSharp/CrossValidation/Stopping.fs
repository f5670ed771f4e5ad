/// The rules that end a path of cross-validation. Each takes the candidates so far, from the null model on. A plateau
/// of the score never ends a path, because features that help only together enter long after the others.
///
/// The figures below come from replaying recorded paths with one constant changed. A *miss* is a best score that is
/// over 1% worse than that of the paths without these rules. The *small problems* are 200 of the tests' hard signals,
/// with 20 to 80 rows, searched at the usual depth. With the constants as they are, one is a miss, and none of 14 real
/// data sets is.
module internal Slope.Core.CrossValidation.Stopping

open System
open System.Collections.Generic
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Scaling
open Slope.Core.Problems

type StoppingRule = IReadOnlyList<Candidate> -> bool

/// A score is still falling if it fell by this share at one of the last few strengths. Without this check the small
/// problems have 4 misses, and with a window of one strength they have 3. It costs 1% of the time.
[<Literal>]
let private LeastFall = 1e-3

[<Literal>]
let private Window = 3

/// A feature enters when λ falls to its column's product with the residuals. If two columns agree to five digits, only
/// this share of the second is its own, so it enters at about this share of λ_max times the residuals' size. Going on
/// to the end of the grid takes 1.12 times as long and avoids no miss. At 0.01, the small problems have 9 misses.
[<Literal>]
let private Collinear = 1e-5

/// The fits interpolate once their training loss is this share of the least held-out loss. They still drift a little,
/// which caused the one miss, with 20 rows. So a thorough search goes on to the second share, which takes 1.09 times as
/// long.
[<Literal>]
let private Interpolating = 0.005

[<Literal>]
let private ThoroughInterpolating = 1e-7

/// A shape with a ridge has become ridge regression once it has this share of the features, and its training loss has
/// fallen by less than the second share over the last few strengths. Without this rule, tuning the ridge takes 1.16
/// times as long on 8 real data sets. Without either of its conditions, one or two of 60 simulated problems lose their
/// best score.
[<Literal>]
let private NearlyAll = 0.8

[<Literal>]
let private Settled = 0.02

/// Classes or times count as separated at this training loss. Beyond it the coefficients only grow, and a held-out
/// score can fall without end. At 0.01, two of the real data sets are misses.
[<Literal>]
let private Separated = 1e-4

/// A path overfits after this many strengths without a better score. A patience of 1 saves a tenth of the time, and
/// doubles the small problems' misses.
[<Literal>]
let private Patience = 5

/// Its training loss must also have fallen to this share of that at the best score. With many more rows than features
/// it hardly falls, so such a path goes on. That costs 19% on the real data sets. Without it, a fast search misses a
/// weak contrast of two collinear columns in 35 of 40 problems of 4,000 × 40.
[<Literal>]
let private OverfitLoss = 0.6

/// The same two numbers in a fast search, for a score that has risen in every fold at each of those strengths. Without
/// this rule, the search takes 1.5 times as long on 24 simulated problems of 600 × 300, and finds no more. Without its
/// condition on the training loss, it loses the best score in 34 of those 40 tall problems.
[<Literal>]
let private FastPatience = 2

[<Literal>]
let private FastOverfitLoss = 0.9

/// A score recovers if it falls by this share from its worst. Without recovery, 3 of the 24 problems of 600 × 300 are
/// misses, by up to a factor of 2. Any share up to 0.2 finds those.
[<Literal>]
let private Recovery = 0.05

/// It must also come to within this factor of its best. With no such bound, the real data sets take 1.2 times as long.
/// A factor of 1 loses the best score, by under 1%, in 26 of 400 small problems with two collinear columns.
[<Literal>]
let private NearBest = 1.3

/// The smallest standard deviation of a penalized column over the largest root mean square of one, both on the scale
/// that the penalty sees. A column of a smaller scale enters at a smaller λ, in proportion.
let private smallestScale (plan: Plan) : float =
    let design = plan.Whole.Design

    let scaled (views: View[]) : float[] =
        Array.map2 (fun size view -> size * view.Scale) (DesignMatrix.rootMeanSquares design views) views

    if
        plan.Settings.Standardize
        && plan.Settings.Intercept
        && plan.Whole.Data.Factors.IsNone
    then
        1.0
    else
        let views = Array.take design.PenalizedSlots design.Views

        let largest = Array.fold max 0.0 (scaled views)

        scaled
            [|
                for view in views ->
                    { view with
                        Centre = design.Means[view.Column]
                    }
            |]
        |> Array.map (fun deviation -> deviation / largest)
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
/// held-out score has not. Summary statistics cannot show a contrast of collinear columns, so there the score alone decides.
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
            && (not plan.HoldsOutRows
                || path[last].TrainingLoss <= lossShare * path[best].TrainingLoss)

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
