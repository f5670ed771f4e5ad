/// The one way through tuning: make the folds, score the grid's paths, apply the rule, and judge its choice.
module internal Slope.Core.CrossValidation.Tuner

open Slope.Core
open Slope.Core.Checkpoints

let private ruleOf (spec: TuningSpec) : IRule =
    match spec.Rule with
    | Rule.Min -> LeastScore.rule
    | Rule.OneStandardError -> OneStandardError.rule
    | Rule.Blend -> Blend.rule

/// The plan and the null model's scores. A row whose kept column or offset makes it an outlier even for the null model
/// would drown the differences between all candidates. So that row is never held out, and comes with its caution.
let private prepare
    (spec: TuningSpec)
    (control: Control)
    (data: Data)
    : Result<Plan * ScoredPath * Caution option, SlopeError> =
    let scoreNull (planned: Result<Plan, SlopeError>) (caution: Caution option) =
        result {
            let! plan = planned
            let! lasso = Grid.defaultPenalties plan Grid.lasso
            let! nullPath = ScoredPath.at plan control lasso[0]
            return plan, nullPath, caution
        }

    let ofRows () =
        result {
            let! metric, outputs, folds = Plan.check spec data

            let! plan, nullPath, _ =
                scoreNull (Plan.create spec.Model control data (metric, outputs, folds)) None

            let caution = nullPath.Outlier |> Option.bind (Outliers.cause plan)

            let fewer =
                match caution with
                | Some(Caution.WildFeature(row, _) | Caution.WildOffset row) -> Folds.neverHolding metric row data folds
                | _ -> None

            match fewer with
            | Some folds -> return! scoreNull (Plan.create spec.Model control data (metric, outputs, folds)) caution
            | None -> return plan, nullPath, None
        }

    match StatisticsPlan.tryCreate spec control data with
    | Some plan -> scoreNull plan None
    | None -> ofRows ()

/// The public form of the scores. `paths` has all that were scored, and the lasso's comes last.
let private summarize (plan: Plan) (paths: ScoredPath[]) (chosen: Choice) (lasso: Choice) (beatsNull: bool) : Tuned =
    let finite = paths |> Array.collect _.Finite
    let best, other = chosen.Candidate, lasso.Candidate
    let isBetter = Candidate.cost plan.Metric best < Candidate.cost plan.Metric other

    {
        Fit = chosen.Fit
        Best = best.Score
        LassoFit = lasso.Fit
        Lasso = other.Score
        DifferenceError = Significance.differenceError plan best.Score other.Score
        // A model that does not beat the null model is never said to beat the lasso.
        DiffersFromLasso =
            (beatsNull || not isBetter)
            && Significance.differsFromLasso plan (best.Score, chosen.Fit) (other.Score, lasso.Fit)
        Surface = finite |> Array.map _.Score
        Metric = plan.Metric
        FoldOf = plan.Folds.FoldOf
        Unconverged = finite |> Array.sumBy _.Unconverged
        Dropped = (paths |> Array.sumBy _.Candidates.Length) - finite.Length
    }

/// Applies the rule, and judges how far its choice can be trusted.
let private conclude
    (spec: TuningSpec)
    (control: Control)
    (scores: Scores)
    (paths: ScoredPath[])
    (neverHeldOut: Caution option)
    : Result<TuningResult, SlopeError> =
    let plan, nullModel, rule = scores.Plan, scores.Null.Candidates[0], ruleOf spec

    let leastLossFits =
        (scores.Eligible
         |> Array.minBy (fun path -> Candidate.loss plan.Metric path.Candidates[path.Best]))
            .BestFits

    let passes = Significance.beatsNull plan spec.FoldOf.IsSome scores.Null.BestFits

    result {
        let! chosen, lasso = rule.Choose(control, scores)
        let best = chosen.Candidate
        let hasLeastLoss = chosen.FoldFits.IsNone && best.Penalty = leastLossFits[0].Penalty

        // A path keeps the folds' fits only at its least loss, so those at any other penalty are made again.
        let! foldFits =
            match chosen.FoldFits with
            | Some fits -> Ok fits
            | None when hasLeastLoss -> Ok leastLossFits
            | None ->
                ScoredPath.at { plan with Relax = best.IsRelaxed } control best.Penalty
                |> Result.map _.BestFits

        let beatsNull =
            Candidate.cost plan.Metric best < Candidate.cost plan.Metric nullModel
            && (Array.except plan.Settings.Keep (Fit.selected chosen.Fit)).Length > 0
            && passes foldFits

        let tuned =
            summarize plan (Array.append paths[1..] paths[..0]) chosen lasso beatsNull

        let leastDeviance =
            paths |> Array.collect _.Finite |> Array.map _.Deviance |> Array.min

        let outlier =
            Outliers.find plan nullModel.Deviance leastDeviance (paths |> Array.choose _.Outlier)

        let neighbours =
            Autocorrelation.find plan control.Cancellation scores.Null.BestFits leastLossFits

        return
            {
                Spec = spec
                Tuned = tuned
                Chosen = chosen
                FoldFits = foldFits
                Lasso = lasso
                Smaller =
                    if beatsNull && rule.SuggestsSmaller then
                        SmallerModel.find control scores chosen (if tuned.DiffersFromLasso then None else Some lasso)
                    else
                        None
                Null = nullModel
                BeatsNull = beatsNull
                AnyBeatsNull = beatsNull || (not hasLeastLoss && passes leastLossFits)
                Cautions =
                    [
                        yield! [ neverHeldOut; outlier; neighbours ] |> List.choose id |> List.distinct
                        if plan.Folds.Unscored > 0 then
                            Caution.UnscoredFolds plan.Folds.Unscored
                        if plan.Relax && not best.IsRelaxed then
                            Caution.NotRelaxed
                    ]
            }
    }

/// Tunes a model. Paths that the store has are read from it, and the others are saved there as they finish.
let tune (spec: TuningSpec) (store: IStore option) (control: Control) (data: Data) : Result<TuningResult, SlopeError> =
    let quiet = Workers.quiet control

    result {
        let! plan, nullPath, neverHeldOut = prepare spec quiet data

        do!
            require
                nullPath.Candidates[0].IsFinite
                "data"
                "Held-out predictions overflow even without the penalized features. Look for kept columns or offsets with values far outside the other rows'."

        let! grid, mayBeLasso = Grid.create spec (ruleOf spec).WantsRidges plan
        let! paths = Search.Search(plan, spec.Depth, grid).Run(control, store)

        let scores =
            {
                Plan = plan
                Null = nullPath
                Lasso = paths[0]
                Eligible = if mayBeLasso then paths else Array.tail paths
            }

        let hasScore (path: ScoredPath) : bool = path.Finite.Length > 0

        let! outcome =
            if hasScore scores.Lasso && Array.exists hasScore scores.Eligible then
                conclude spec quiet scores paths neverHeldOut
            else
                noAnswer "No penalty of the grid has a finite score in every fold. Try larger strengths."

        control.Progress 1.0
        return outcome
    }

/// The text that a store's checkpoints must have been saved under.
let checkpointKey (spec: TuningSpec) (data: Data) : string =
    CheckpointKey.ofTuning spec (ruleOf spec).WantsRidges data

/// Does one shard of `tune`'s work: it saves its part of the paths.
let saveShard
    (spec: TuningSpec)
    (store: IStore)
    (shard: Shard)
    (control: Control)
    (data: Data)
    : Result<ShardCounts, SlopeError> =
    result {
        let! plan, _, _ = prepare spec (Workers.quiet control) data
        let! grid, _ = Grid.create spec (ruleOf spec).WantsRidges plan
        return! Search.Search(plan, spec.Depth, grid).Save(control, store, shard)
    }
