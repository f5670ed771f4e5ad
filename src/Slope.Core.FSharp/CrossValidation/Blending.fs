/// Averages the best fit of each sweep. On few rows, weights that follow the scores mostly follow their noise, so the
/// weights are fixed in advance. They lean toward the better members only as far as the blend's own score demands.
module internal Slope.Core.CrossValidation.Blending

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families

/// The shares of the kinds of member, which each kind divides equally. Sparse and dense fits err in different ways, so
/// each gets about half. The figures were chosen on real data, where near ones do about as well.
let private priorShare (penalty: Penalty) : float =
    match penalty.Shape with
    | _ when penalty.Lambda = 0.0 -> 0.05
    | Shape.Lasso -> 0.25
    | _ -> 0.45

/// A member's weight falls by exp(−tilt × its shortfall). The first tilt is none, and the last all but picks one member.
let private tilts: float[] =
    Array.append [| 0.0 |] [| for power in -10 .. 0 -> 2.0 ** float power |]

/// The least tilt is taken whose blend has at most this shortfall from the best tilt's. Chance gives about as much.
[<Literal>]
let private Indifference = 5.0

/// A lighter member changes no prediction that matters, and is left out.
[<Literal>]
let private LeastWeight = 0.005

let private normalized (weights: float[]) : float[] =
    let total = Array.sum weights
    weights |> Array.map (fun weight -> weight / total)

let private priorWeights (penalties: Penalty[]) : float[] =
    let kindOf (penalty: Penalty) : float * bool =
        priorShare penalty, penalty.Shape = Shape.Lasso && penalty.Ridge > 0.0

    let counts = penalties |> Array.countBy kindOf |> Map.ofArray

    penalties
    |> Array.map (fun penalty -> priorShare penalty / float counts[kindOf penalty])

/// 2·ln(likelihood ratio) of the best of some mean deviances against each. Numbers and amounts have a noise level of
/// their own, which the deviance estimates.
let private shortfalls (kind: ResponseKind) (rows: float) (deviances: float[]) : float[] =
    let least = Array.min deviances

    deviances
    |> Array.map (fun deviance ->
        if deviance = least then
            0.0
        elif kind.IsClasses || kind.IsTimes then
            rows * (deviance - least)
        else
            rows * log (deviance / least))

/// The weights that some folds choose. `linears` has each member's held-out linear predictors in each fold.
let private weigh (plan: Plan) (folds: int[]) (members: Candidate[]) (linears: float[][][]) : float[] =
    let share = folds |> Array.sumBy (Array.get plan.Folds.Shares)

    let shortfallsOf (totals: float[]) : float[] =
        totals
        |> Array.map (fun total ->
            if Double.IsFinite total then
                total / share
            else
                Double.MaxValue)
        |> shortfalls plan.Whole.Problem.Settings.Family.Kind (share * float (Data.sampleSize plan.Whole.Data))

    let prior = priorWeights (members |> Array.map _.Score.Penalty)

    let behind =
        members
        |> Array.map (fun one -> Array.sumBy (Array.get one.FoldDeviances) folds)
        |> shortfallsOf

    let weightsAt (tilt: float) : float[] =
        Array.map2 (fun weight shortfall -> weight * exp (-tilt * min shortfall Double.MaxValue)) prior behind
        |> normalized
        |> Array.map (fun weight ->
            if weight < min LeastWeight (0.5 / float prior.Length) then
                0.0
            else
                weight)
        |> normalized

    let deviance (weights: float[]) (fold: int) : float =
        let test, linear =
            plan.Test[fold], Array.zeroCreate<float> (linears[0][fold]).Length

        for weight, own in Array.zip weights linears do
            if weight > 0.0 then
                Kernels.addScaled weight (ReadOnlySpan own[fold]) 0.0 (Span linear)

        plan.Folds.Shares[fold]
        * Kernels.dot (ReadOnlySpan test.Weights) (ReadOnlySpan(test.Losses(Metric.Deviance, linear)))

    let choices = Array.map weightsAt tilts

    choices
    |> Array.map (fun weights -> Array.sumBy (deviance weights) folds)
    |> shortfallsOf
    |> Array.findIndex (fun shortfall -> shortfall <= Indifference)
    |> Array.get choices

/// The members that have any weight, from the heaviest down.
let private weighted (weights: float[]) (members: 'T[]) : (float * 'T)[] =
    Array.zip weights members
    |> Seq.filter (fun (weight, _) -> weight > 0.0)
    |> Seq.sortBy (fun (weight, _) -> -weight)
    |> Array.ofSeq

/// The linear model whose predictors are the weighted mean of the members'. It has the first one's penalty, and the
/// worst of their certificates.
let average (members: (float * Fit)[]) : Fit =
    let mean (value: Fit -> float) : float =
        members |> Array.sumBy (fun (weight, fit) -> weight * value fit)

    let merge (parts: (float * Term)[]) : Term =
        { snd parts[0] with
            Coefficient = parts |> Array.sumBy (fun (weight, term) -> weight * term.Coefficient)
            Standardized = parts |> Array.sumBy (fun (weight, term) -> weight * term.Standardized)
        }

    let fits = Array.map snd members

    { fits[0] with
        Intercepts = Array.init fits[0].Intercepts.Length (fun output -> mean (fun fit -> fit.Intercepts[output]))
        Terms =
            members
            |> Array.collect (fun (weight, fit) -> fit.Terms |> Array.map (fun term -> weight, term))
            |> Array.groupBy (fun (_, term) -> term.Feature * fits[0].Intercepts.Length + term.Output)
            |> Array.sortBy fst
            |> Array.map (snd >> merge)
            |> Array.filter (fun term -> term.Coefficient <> 0.0)
        Objective = mean _.Objective
        RelativeGap = fits |> Array.map _.RelativeGap |> Array.max
        Converged = fits |> Array.forall _.Converged
        Iterations = fits |> Array.map _.Iterations |> Array.max
    }

/// What the folds say of a blend.
[<NoComparison; NoEquality>]
type Recipe =
    {
        /// Each member's weight, and its sweep's candidates from the best on.
        Members: (float * Candidate list)[]
        /// For each fold, the blend of its own fits, at the strengths and weights that the other folds' scores chose.
        FoldBlends: Fit[]
    }

/// `rank` puts a sweep's candidates in order. There must be a sweep with a finite score.
let recipe (plan: Plan) (control: Control) (rank: Candidate[] -> Candidate list) (sweeps: Sweep.Scores[]) : Recipe =
    let sweeps = sweeps |> Array.filter (fun sweep -> sweep.BestFits.Length > 0)
    let folds = Array.init plan.Test.Length id

    let ranked =
        sweeps |> Array.map (_.Candidates >> Array.filter Candidate.isFinite >> rank)

    let linearsOf (fits: Fit[]) : float[][] =
        Array.map2 (fun (test: HeldOut) -> test.Linear) plan.Test fits

    let linearsAt =
        Workers.init control sweeps.Length (fun index ->
            sweeps[index].Unseen
            |> Array.distinctBy fst
            |> Array.map (fun (step, fits) -> step, linearsOf fits)
            |> Map.ofArray)

    let unseen (fold: int) : Fit =
        let members, linears, fits =
            Array.zip sweeps linearsAt
            |> Array.map (fun (sweep, linears) ->
                let step, fits = sweep.Unseen[fold]
                sweep.Candidates[step], linears[step], fits[fold])
            |> Array.unzip3

        average (weighted (weigh plan (Array.removeAt fold folds) members linears) fits)

    let bestLinears =
        Workers.init control sweeps.Length (fun index -> linearsOf sweeps[index].BestFits)

    {
        Members = weighted (weigh plan folds (Array.map List.head ranked) bestLinears) ranked
        FoldBlends = Workers.init control folds.Length unseen
    }
