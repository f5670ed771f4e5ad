/// Chooses a penalty by cross-validation.
[<RequireQualifiedAccess>]
module Slope.Core.Tuning

open Slope.Core.CrossValidation

/// The plan, and the null model's sweep. A row whose kept column or offset makes even that model's prediction wild
/// would drown the differences between all candidates, so it is never held out.
let private prepare
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Plan * Sweep.Scores * Caution option, SlopeError> =
    result {
        do! FitChecks.check settings data
        let! outputs = FamilyChecks.check settings.Family data
        let! metric = Metrics.choose settings.Family tuning.Metric
        let! folds = Folds.create settings.Family tuning data
        let! plan = Plan.create settings control metric outputs data folds
        let! empty = Search.nullModel plan control
        let wild = WildRows.find plan infinity infinity (Option.toList empty.Suspect)

        let spared =
            match wild with
            | Some(Caution.WildFeature(row, _) | Caution.WildOffset row) -> Folds.sparing metric row data folds
            | _ -> None

        match spared with
        | None -> return plan, empty, None
        | Some folds ->
            let! plan = Plan.create settings control metric outputs data folds
            let! empty = Search.nullModel plan control
            return plan, empty, wild
    }

let private scored (sweeps: Sweep.Scores[]) : Candidate[] =
    sweeps |> Array.collect _.Candidates |> Array.filter Candidate.isFinite

/// The choice among the eligible sweeps, and then any other among the lasso's.
let private choose
    (plan: Plan)
    (rule: Rule)
    (control: Control)
    (empty: Candidate)
    (eligible: Sweep.Scores[])
    (lasso: Sweep.Scores)
    : Result<Choice[], SlopeError> =
    let rank = Ranking.rank plan.Metric rule (Candidate.loss plan.Metric empty)
    let ranked = [| eligible; [| lasso |] |] |> Array.map (scored >> rank)

    if rule.IsBlend && not ranked[0].IsEmpty then
        // A metric that moves in steps is too coarse to choose a dozen strengths by.
        let byLoss = List.ofArray >> List.sortBy (Candidate.loss plan.Metric)

        allOk
            [|
                Choice.blend plan control (Blending.recipe plan control byLoss eligible)
                Choice.refit plan control ranked[1]
            |]
    else
        let jobs =
            if List.tryHead ranked[0] = List.tryHead ranked[1] then
                1
            else
                2

        Workers.init control jobs (fun job -> Choice.refit plan control ranked[job])
        |> allOk

/// The folds' fits at the least loss of any sweep.
let private bestFits (plan: Plan) (sweeps: Sweep.Scores[]) : Fit[] =
    (sweeps
     |> Array.minBy (fun sweep -> sweep.Candidates |> Array.map (Candidate.loss plan.Metric) |> Array.min))
        .BestFits

/// The folds' fits behind a choice's score. A sweep keeps only those at its least loss, so any others are made again.
let private fitsOf (plan: Plan) (control: Control) (leastLossFits: Fit[]) (choice: Choice) : Result<Fit[], SlopeError> =
    let penalty = choice.Candidate.Score.Penalty

    if choice.FoldBlends.Length > 0 then
        Ok choice.FoldBlends
    elif leastLossFits[0].Penalty = penalty then
        Ok leastLossFits
    else
        Sweep.run
            { plan with
                Whole.Problem.Settings.Relax = choice.Candidate.IsRelaxed
            }
            control
            (fun _ -> true)
            [| penalty |]
        |> Result.map _.BestFits

/// As `validate`, at a depth of the caller's choice, and with any store of finished sweeps.
let internal validateWith
    (depthOf: Plan -> Search.Depth)
    (cells: SweepCells.IStore option)
    (ridges: Ridges)
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Validation, SlopeError> =
    let quiet = { control with Progress = ignore }

    result {
        let! plan, nullSweep, wildInNull = prepare settings tuning quiet data
        let empty = nullSweep.Candidates[0]

        do!
            require
                (Candidate.isFinite empty)
                "data"
                "Held-out predictions overflow even without the penalized features. Look for kept columns or offsets with values far outside the other rows'."

        let! layout = Grid.layout ridges tuning plan.Whole
        let! sweeps = Search.run plan control cells (depthOf plan) layout
        let eligible = if layout.MayBeLasso then sweeps else Array.tail sweeps

        let! choices = choose plan tuning.Rule quiet empty eligible sweeps[0]
        let chosen, ofLasso = Array.head choices, Array.last choices

        let best, fit, lasso, lassoFit =
            chosen.Candidate, chosen.Fit, ofLasso.Candidate, ofLasso.Fit

        let surface = scored [| yield! Array.tail sweeps; sweeps[0] |]
        let fits = bestFits plan eligible

        let isBetter (other: Candidate) : bool =
            Metrics.cost plan.Metric (best.Score.Mean - other.Score.Mean) < 0.0

        let passes (foldFits: Fit[]) : bool =
            foldFits.Length > 0
            && Verdicts.beatsNull plan tuning.FoldOf.IsSome nullSweep.BestFits foldFits

        let! chosenFits = fitsOf plan quiet fits chosen

        let beatsNull =
            isBetter empty
            && fit.Terms
               |> Array.exists (fun term -> not (List.contains term.Feature plan.Whole.Problem.Settings.Keep))
            && passes chosenFits

        let anyBeatsNull =
            beatsNull || (not (obj.ReferenceEquals(chosenFits, fits)) && passes fits)

        let tuned =
            {
                Fit = fit
                Best = best.Score
                LassoFit = lassoFit
                Lasso = lasso.Score
                DifferenceError = Verdicts.differenceError plan best.Score lasso.Score
                DiffersFromLasso =
                    (beatsNull || not (isBetter lasso))
                    && Verdicts.differsFromLasso plan (best.Score, fit) (lasso.Score, lassoFit)
                Surface = surface |> Array.map _.Score
                Metric = plan.Metric
                FoldOf = plan.Folds.FoldOf
                Unconverged = surface |> Array.sumBy _.Unconverged
                Dropped = (sweeps |> Array.sumBy _.Candidates.Length) - surface.Length
            }

        let wild =
            WildRows.find
                plan
                empty.Deviance
                (surface |> Array.minBy _.Deviance).Deviance
                (sweeps |> Array.choose _.Suspect)

        let cautions =
            [
                yield! List.distinct (Option.toList wildInNull @ Option.toList wild)
                yield! Option.toList (Neighbours.find plan control.Cancellation nullSweep.BestFits fits)
                if plan.Folds.Unscored > 0 then
                    Caution.UnscoredFolds plan.Folds.Unscored
                if settings.Relax && not best.IsRelaxed then
                    Caution.NotRelaxed
            ]

        let explained =
            if empty.Deviance > 0.0 then
                1.0 - best.Deviance / empty.Deviance
            else
                0.0

        let smaller =
            if beatsNull && tuning.Rule.IsMin then
                scored eligible
                |> Ranking.rank plan.Metric Rule.OneStandardError (Candidate.loss plan.Metric empty)
                |> SmallerModel.find plan quiet chosen (if tuned.DiffersFromLasso then None else Some ofLasso)
            else
                None

        control.Progress 1.0

        return
            Validation(
                settings,
                tuning,
                data,
                tuned,
                empty.Score,
                beatsNull,
                anyBeatsNull,
                explained,
                (best.IsRelaxed, lasso.IsRelaxed),
                cautions,
                chosen.Members,
                chosen.FoldBlends,
                smaller
                |> Option.map (fun choice -> choice.Candidate.Score, choice.Fit, choice.Candidate.IsRelaxed)
            )
    }

/// Cross-validates the grid, the lasso and the null model on the same folds, fits the chosen penalty to all rows, and
/// judges how far to trust it.
let validate
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Validation, SlopeError> =
    validateWith Search.depthOf None (Ridges.Given []) settings tuning control data

/// As `validate`, with each shape at each of some ridges. The lasso that it is compared with has none.
let validateRidges
    (ridges: Ridges)
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Validation, SlopeError> =
    validateWith Search.depthOf None ridges settings tuning control data

/// As `validate`. Sweeps that the store has are read, and the others are saved as they finish.
let internal validateSaving
    (cells: SweepCells.IStore)
    (ridges: Ridges)
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Validation, SlopeError> =
    validateWith Search.depthOf (Some cells) ridges settings tuning control data

/// Saves the sweeps whose indices are wanted, of those that every search has. Returns how many there are in all.
let internal saveSweeps
    (cells: SweepCells.IStore)
    (isWanted: System.Predicate<int>)
    (ridges: Ridges)
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<int, SlopeError> =
    result {
        let! plan, _, _ = prepare settings tuning { control with Progress = ignore } data
        let! layout = Grid.layout ridges tuning plan.Whole
        let parts = Search.firstParts plan (Search.depthOf plan) layout
        let wanted = parts |> Array.filter (fun part -> isWanted.Invoke part.Index)
        let! _ = Search.runAll plan control (Some cells) wanted
        return parts.Length
    }

/// The choice that `validate` makes, without its judgement.
let run (settings: FitSettings) (tuning: TuningSettings) (control: Control) (data: Data) : Result<Tuned, SlopeError> =
    validate settings tuning control data |> Result.map _.Tuned

/// The fit without one fold's rows, as the tuning that gave these folds made it.
let internal foldFit
    (settings: FitSettings)
    (control: Control)
    (isRelaxed: bool)
    (heldOut: int[])
    (chosen: Fit)
    (data: Data)
    : Result<Fit, SlopeError> =
    Data.part chosen.Intercepts.Length (Folds.isTraining data heldOut) data
    |> Regression.fit { settings with Relax = isRelaxed } control chosen.Penalty
