/// When to stop going down a shape's strengths. Each function takes the candidates so far, from the null model on.
/// A plateau is never a reason: features that help only together enter long after the others.
module internal Slope.Core.CrossValidation.Stopping

open Slope.Core
open Slope.Core.Inputs
open Slope.Core.Problems

/// A score is still falling if it fell by this share at one of the last few strengths.
[<Literal>]
let private Fall = 1e-3

[<Literal>]
let private Recent = 3

/// Two columns that agree to this many digits help only together, and enter at about this share of the residual.
[<Literal>]
let private Closeness = 1e-5

/// A training loss of this share of the held-out one means that the fits interpolate. They still drift a little,
/// which counts on few rows, so a thorough search goes on to the second share.
[<Literal>]
let private Interpolating = 0.005

[<Literal>]
let private Exact = 1e-7

/// A shape with a ridge has become ridge alone once it has this share of the features, and its training loss has fallen
/// by less than the second share over the last few strengths.
[<Literal>]
let private NearlyAll = 0.8

[<Literal>]
let private Settled = 0.02

/// Classes or times that are separated to this share of the null loss only grow their coefficients further, without end.
[<Literal>]
let private Separated = 1e-4

/// Overfitting takes this many strengths without a better score, and a fall of the training loss to this share.
[<Literal>]
let private Patience = 5

[<Literal>]
let private Overfit = 0.6

/// A score that has risen in every fold at this many strengths in a row needs the training loss to fall only to this share.
[<Literal>]
let private ClearRises = 2

[<Literal>]
let private ClearOverfit = 0.9

/// A score that comes back by this share from its worst, to within this factor of its best, has found something new.
[<Literal>]
let private Recovery = 0.05

[<Literal>]
let private Contending = 1.3

/// The smallest standard deviation of a penalized column, over the largest size of one, as the penalty sees them.
/// It is about 1 for standardized columns with an intercept.
let evenness (problem: RowProblem) : float =
    let design = problem.Design
    let used = (Data.usedRows design.Weights).Length

    let sizeAbout (centre: View -> float) (view: View) : float =
        let struct (_, squares) =
            design.Store.Moments(view.Column, centre view, design.Weights, used)

        sqrt squares * view.Scale

    if
        problem.Problem.Settings.Standardize
        && problem.Problem.Settings.Intercept
        && problem.Data.Factors.IsNone
    then
        1.0
    else
        let views = Array.take design.PenalizedSlots design.Views
        let largest = views |> Array.map (sizeAbout _.Centre) |> Array.fold max 0.0

        views
        |> Array.map (fun view -> sizeAbout (fun view -> design.Means[view.Column]) view / largest)
        |> Array.filter ((<) 0.0)
        |> Array.fold min 1.0

/// Whether no weaker strength can do much better: the score has stopped falling, and nothing is left to enter.
let isSpent (plan: Plan) (isThorough: bool) (evenness: float) (steps: ResizeArray<Candidate>) : bool =
    let first, last = steps[0], steps[steps.Count - 1]
    let heldOut = (steps |> Seq.minBy _.Deviance).Deviance / first.Deviance

    let falls (value: Candidate -> float) : bool =
        seq { max 1 (steps.Count - Recent) .. steps.Count - 1 }
        |> Seq.exists (fun step -> value steps[step] < (1.0 - Fall) * value steps[step - 1])

    let interpolates =
        last.Unexplained < (if isThorough then Exact else Interpolating) * heldOut

    let isWeak () : bool =
        last.Score.Penalty.Lambda < Closeness * evenness * sqrt last.Unexplained * steps[1].Score.Penalty.Lambda

    let isRidgeAlone () : bool =
        last.Score.Penalty.Ridge > 0.0
        && last.Score.Penalty.Lambda > 0.0
        && last.Score.Nonzeros > NearlyAll * float plan.Whole.Problem.Penalized
        && steps[max 0 (steps.Count - 1 - Recent)].Unexplained < (1.0 + Settled) * last.Unexplained

    let kind = plan.Whole.Problem.Settings.Family.Kind

    steps.Count > 1
    && ((last.Unexplained < Separated && (kind.IsClasses || kind.IsTimes))
        || isRidgeAlone ()
        || ((interpolates || isWeak ())
            && not (falls _.Deviance || falls (Candidate.loss plan.Metric))))

/// The last strength that is best by the deviance or by the metric.
let private bestOf (metric: Metric) (steps: ResizeArray<Candidate>) : int =
    let bestBy (value: Candidate -> float) : int =
        seq { 0 .. steps.Count - 1 }
        |> Seq.minBy (fun step ->
            if Candidate.isFinite steps[step] then
                value steps[step]
            else
                infinity)

    max (bestBy _.Deviance) (bestBy (fun step -> Metrics.cost metric step.Score.Mean))

/// Whether the fits have been learning only noise since the best score.
let isOverfit (metric: Metric) (steps: ResizeArray<Candidate>) : bool =
    let last, best = steps.Count - 1, bestOf metric steps

    last - best >= Patience
    && steps[last].Unexplained <= Overfit * steps[best].Unexplained

/// Whether all folds agree that the best score is behind. A shape repeats the lasso until it has more than `top`
/// nonzeros, so rises before that say nothing of it.
let isClearlyOverfit (metric: Metric) (top: int) (steps: ResizeArray<Candidate>) : bool =
    let last, best = steps.Count - 1, bestOf metric steps

    let rose (step: int) : bool =
        steps[step - 1].Score.Nonzeros > float top
        && Array.forall2 (>) steps[step].FoldDeviances steps[step - 1].FoldDeviances

    last - best >= ClearRises
    && steps[last].Unexplained <= ClearOverfit * steps[best].Unexplained
    && Seq.forall rose (seq { last - ClearRises + 1 .. last })

/// Whether the held-out deviance comes down again from the step with this index on, to near its least.
let recoversAfter (first: int) (steps: Candidate[]) : bool =
    let later = steps[first..] |> Array.map _.Deviance
    let worstSoFar = Array.scan max 0.0 later |> Array.tail
    let bar = Contending * (steps |> Array.minBy _.Deviance).Deviance
    Array.exists2 (fun deviance worst -> deviance < min bar ((1.0 - Recovery) * worst)) later worstSoFar

/// Whether the held-out deviance came down again after the fits had seemed to overfit.
let recovers (seemsOverfit: ResizeArray<Candidate> -> bool) (steps: Candidate[]) : bool =
    seq { 1 .. steps.Length }
    |> Seq.tryFind (fun count -> seemsOverfit (ResizeArray(Array.take count steps)))
    |> Option.exists (fun count -> recoversAfter (count - 1) steps)
