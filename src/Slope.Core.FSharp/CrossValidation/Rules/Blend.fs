/// The rule that averages the best fit of each path. Weights that follow the scores would mostly follow their noise, so
/// each member has a prior weight w. The blend uses w·exp(−β·D), where D is the member's likelihood-ratio statistic
/// against the best member in the held-out rows. The inverse temperature β is the smallest that the blend's own score
/// allows.
///
/// The figures below are test deviances over those of this blend, on 8 splits of each of 12 real data sets.
module internal Slope.Core.CrossValidation.Blend

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Problems

/// The prior weight of a kind of member, which the members of that kind share equally. Sparse and dense fits err in
/// different ways, so each gets about half. The exact shares matter little: equal weights for all members give 0.98 ±
/// 0.02, and for all kinds 1.01 ± 0.01.
let private priorShare (penalty: Penalty) : float =
    match penalty.Shape with
    | _ when penalty.Lambda = 0.0 -> 0.05
    | Shape.Lasso -> 0.25
    | _ -> 0.45

/// β = 0 keeps the prior weights, and β = 1/2 gives the posterior of Bayesian model averaging. The grid doubles from
/// 0.001, which acts only on a member that is worse by hundreds, to 1.
let private inverseTemperatures: float[] =
    Array.append [| 0.0 |] [| for power in -10 .. 0 -> 2.0 ** float power |]

/// A blend counts as no worse than the best while its likelihood-ratio statistic against that one is at most this,
/// which is about the 97.5% point of χ²₁. Values from 2 to 10 are within 0.3%. With no bound, the prior weights give
/// 1.07 ± 0.06, and 3.7 ± 0.1 for three strong signals in 100 × 500.
[<Literal>]
let private CriticalValue = 5.0

/// A lighter member is left out, which saves its fit to all rows. Keeping all members gives 1.0000.
[<Literal>]
let private LeastWeight = 0.005

/// The kinds are ridge regression, the lasso, elastic nets, and all other shapes.
let private priorWeights (penalties: Penalty[]) : float[] =
    let kindOf (penalty: Penalty) : float * bool =
        priorShare penalty, penalty.Shape = Shape.Lasso && penalty.Ridge > 0.0

    let counts = penalties |> Array.countBy kindOf |> Map.ofArray

    penalties
    |> Array.map (fun penalty -> priorShare penalty / float counts[kindOf penalty])

/// 2·ln(likelihood ratio) of the least of some mean deviances against each. That is n times their difference, or
/// n·ln(their ratio) for a family whose dispersion the deviance estimates.
let private likelihoodRatios (kind: ResponseKind) (rows: float) (deviances: float[]) : float[] =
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

    let statisticsOf (deviances: float[]) : float[] =
        deviances
        |> Array.map (fun total ->
            if Double.IsFinite total then
                total / share
            else
                Double.MaxValue)
        |> likelihoodRatios plan.Settings.Family.Kind (share * plan.Observations)

    let prior = priorWeights (members |> Array.map _.Penalty)

    let statistics =
        members
        |> Array.map (fun one -> Array.sumBy (Array.get one.FoldDeviances) folds)
        |> statisticsOf

    let weightsAt (beta: float) : float[] =
        Array.map2 (fun weight statistic -> weight * exp (-beta * min statistic Double.MaxValue)) prior statistics
        |> Vectors.normalized
        |> Array.map (fun weight ->
            if weight < min LeastWeight (0.5 / float prior.Length) then
                0.0
            else
                weight)
        |> Vectors.normalized

    let deviance (weights: float[]) (fold: int) : float =
        let test, linear =
            plan.Test[fold], Array.zeroCreate<float> (linears[0][fold]).Length

        for weight, own in Array.zip weights linears do
            if weight > 0.0 then
                Vectors.add weight own[fold] linear

        plan.Folds.Shares[fold]
        * Vectors.dot test.Weights (test.Losses(Metric.Deviance, linear))

    let blends = Array.map weightsAt inverseTemperatures

    blends
    |> Array.map (fun weights -> Array.sumBy (deviance weights) folds)
    |> statisticsOf
    |> Array.findIndex (fun statistic -> statistic <= CriticalValue)
    |> Array.get blends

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

/// The paths with their weights from the heaviest down, and the blend that each fold scores. The other folds choose that
/// blend's strengths and weights, so that its score is not optimistically biased.
let weighPaths (plan: Plan) (control: Control) (paths: ScoredPath[]) : (float * ScoredPath)[] * Fit[] =
    let folds = Array.init plan.Test.Length id

    let linears =
        paths
        |> Workers.map
            control
            (_.FoldFits
             >> Map.map (fun _ -> Array.map2 (fun (test: IHeldOut) -> test.Linear) plan.Test))

    let weighted (folds: int[]) (pointOf: ScoredPath -> int) : (float * ScoredPath)[] =
        let members = paths |> Array.map (fun path -> path.Candidates[pointOf path])
        let predictors = Array.map2 (pointOf >> Map.find) paths linears

        Array.zip (weigh plan folds members predictors) paths
        |> Seq.filter (fun (weight, _) -> weight > 0.0)
        |> Seq.sortBy (fun (weight, _) -> -weight)
        |> Array.ofSeq

    let foldBlend (fold: int) : Fit =
        weighted (Array.removeAt fold folds) (fun path -> path.BestWithout[fold])
        |> Array.map (fun (weight, path) -> weight, path.FoldFits[path.BestWithout[fold]][fold])
        |> average

    weighted folds _.Best, Workers.map control foldBlend folds

let private lossInRows (whole: RowProblem) (fit: Fit) : float =
    let data, rows = whole.Data, Data.usedRows whole.Design.Weights

    let scorer =
        fit.Family.Distribution.Scorer(data, whole.Outputs, rows, (fun _ -> false))

    let deviances =
        Fit.linear whole.Design.Store id data.RowOffsets fit
        |> Data.pickRows rows data
        |> scorer.Deviances

    Array.map2 (fun row deviance -> 0.5 * whole.Design.Weights[row] * deviance) rows deviances
    |> Array.sum

/// The share of the null loss that a model explains in the data that it was fitted to.
let private explained (whole: RowProblem) (fit: Fit) : float =
    match whole.Data.Statistics with
    | Some _ -> whole.Problem.NewLoss().MoveTo(Fit.variables whole.Problem.Scaling fit)
    | None -> lossInRows whole fit
    |> Problem.explained whole.Problem

let private choose (control: Control) (scores: Scores) : Result<Choice, SlopeError> =
    let plan = scores.Plan

    let paths, foldBlends =
        weighPaths plan control (scores.Eligible |> Array.filter (fun path -> path.Finite.Length > 0))

    // A stepwise metric is too coarse to choose a dozen strengths by, so each member has its path's least loss.
    let refit (_: float, path: ScoredPath) : Result<Choice, SlopeError> =
        List.ofArray path.Finite
        |> List.sortBy (Candidate.loss plan.Metric)
        |> Choice.refit plan control

    result {
        let! refitted = Workers.map control refit paths |> allOk

        let members =
            Array.map2 (fun (weight, _) (own: Choice) -> weight, own.Fit) paths refitted

        let fit, isRelaxed = average members, refitted |> Array.forall _.Candidate.IsRelaxed

        let scored =
            Array.mapi (FoldScore.create plan) foldBlends
            |> Candidate.create plan nan isRelaxed

        do!
            require
                scored.IsFinite
                "data"
                "The blend's predictions overflow in a fold. Look for rows far outside the others' range."

        return
            {
                Candidate =
                    { scored with
                        Candidate.Score.Penalty = fit.Penalty
                    }
                Fit =
                    { fit with
                        Explained = explained plan.Whole fit
                    }
                Members = Array.map WeightedFit members
                FoldFits = Some foldBlends
            }
    }

/// A blend is compared with the lasso of the least score.
let rule: IRule =
    { new IRule with
        member _.WantsRidges = true
        member _.SuggestsSmaller = false

        member _.Choose(control, scores) =
            result {
                let! blend = choose control scores

                let! lasso =
                    Choice.refit scores.Plan control (LeastScore.rank scores [| scores.Lasso |])

                return blend, lasso
            }
    }
