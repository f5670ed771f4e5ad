/// The best penalty of each family for a goal, each checked by predicting what it does.
module internal Slope.Core.Theory.DesignSearch

open System
open Slope.Core
open Slope.Core.Numerics

/// A budget that only a TPP below this can keep is out of reach.
[<Literal>]
let LeastUsefulTpp = 1e-6

/// The search aims this share below an FDP budget's odds, so that rounding cannot pass it. A share of the budget itself
/// would cost much TPP when the budget is near 1.
[<Literal>]
let private BudgetMargin = 1e-6

/// A budget of 1 − ε is met by selecting everything, whose FDP is 1 − ε only to rounding.
[<Literal>]
let private Rounding = 1e-14

/// The relative error that a designed penalty may have in its TPP.
[<Literal>]
let private TppTolerance = 1e-5

/// Where least squares is the best lasso, this α stands for it, as a design's λ₁ is positive.
[<Literal>]
let private LeastLasso = 1e-9

/// The relative rise in τ² − σ² from rounding the top that is accepted without a wider search.
[<Literal>]
let private RoundingLoss = 2e-4

/// The ratio of successive tops in that search.
[<Literal>]
let private LadderRatio = 1.4

/// The scan for a zero-threshold above a budget's: how far it reaches, its steps, and the least gain in TPP that counts.
[<Literal>]
let private ThresholdReach = 2.0

[<Literal>]
let private ThresholdSteps = 6

[<Literal>]
let private LeastGain = 1e-7

let meets (goal: Goal) (prediction: Prediction) : bool =
    match goal with
    | Goal.LeastMse -> true
    | Goal.Tpp tpp -> abs (prediction.Tpp - tpp) <= TppTolerance * tpp
    | Goal.Fdp budget -> prediction.Fdp <= budget * (1.0 + Rounding) && prediction.Tpp >= LeastUsefulTpp

/// Lower is better. At a given TPP, a lower τ is a lower FDP. For independent columns the MSE says the same, in more digits.
let private cost (setting: Setting) (goal: Goal) (prediction: Prediction) : float * float =
    let error =
        if setting.Spectrum.IsSome then
            prediction.Tau
        else
            prediction.Mse

    match goal with
    | Goal.Fdp _ -> -prediction.Tpp, error
    | _ -> error, 0.0

let private bestOf (setting: Setting) (goal: Goal) (candidates: Prediction option list) : Prediction option =
    candidates
    |> List.choose id
    |> List.filter (fun found -> found.Lambda1 > 0.0 && meets goal found)
    |> List.sortBy (cost setting goal)
    |> List.tryHead

/// The zero-threshold that a goal asks for at each τ. The least MSE leaves it free.
let private thresholdRule (setting: Setting) (goal: Goal) : (Observation -> float) option =
    match goal with
    | Goal.LeastMse -> None
    | Goal.Tpp tpp -> Some(FixedPrior.thresholdAtTpp tpp)
    | Goal.Fdp budget when budget * (1.0 + Rounding) >= 1.0 - setting.Epsilon -> Some(fun _ -> 0.0)
    | Goal.Fdp budget -> Some(FixedPrior.thresholdAtFdp (budget * (1.0 - BudgetMargin * (1.0 - budget))))

let private exactRecovery: SlopeError =
    NoAnswer
        "With so little noise, two levels recover this signal exactly as the strength falls to 0, so no penalty is best. Give a larger sigma."

/// A penalty's prediction, with the log(τ² − σ²) at which the search found it.
type private Found = float * Prediction

/// The best of a family, as the prediction for the penalty that a user is handed. `shapeOf` gives the shape of an η.
let private search
    (control: Control)
    (setting: Setting)
    (rule: (Observation -> float) option)
    (bound: float)
    (family: FixedPrior.PenaltyClass)
    (shapeOf: Observation -> LimitingFunction -> Shape)
    : Result<Found option, SlopeError> =
    let cancellable: FixedPrior.PenaltyClass =
        fun load law threshold ->
            control.Cancellation.ThrowIfCancellationRequested()
            family load law threshold

    let predict (logExcess: float, best: LeastRisk.Optimum) =
        let law = FixedPrior.lawAt setting logExcess
        let eta = best.Eta

        FixedPrior.strengthPerAlpha setting logExcess eta
        |> Option.map (fun strength -> Penalty.create (eta.High * strength / setting.Scale) (shapeOf law eta))
        |> Option.bind (Result.bind (Prediction.ofPenalty setting) >> Result.toOption)
        |> Option.map (fun prediction -> logExcess, prediction)

    match FixedPrior.optimum setting cancellable rule bound with
    | Some(logExcess, _) when logExcess <= EffectiveNoise.leastLogExcess setting -> Error exactRecovery
    | found -> Ok(Option.bind predict found)

/// The best penalties for the whole tops on either side of the best split. If rounding costs much, another basin
/// of the split may be better, so a ladder of all the tops is tried too.
let private wholeTops
    (control: Control)
    (setting: Setting)
    (rule: (Observation -> float) option)
    (features: int)
    ((leastExcess, best): Found)
    : Result<Found option[], SlopeError> =
    let withTop (top: int) =
        let family = LeastRisk.atSplit (float top / float features)
        search control setting rule leastExcess family (fun _ -> LimitShape.twoLevels (Split.Top top))

    let tryTops (places: float[]) =
        let tops =
            places
            |> Array.map (fun place -> Math.Clamp(int place, 1, max 1 (features - 1)))
            |> Array.distinct

        Workers.init control tops.Length (fun index -> withTop tops[index]) |> allOk

    let ideal = defaultArg best.Split 1.0 * float features

    let isClose (logExcess: float, _) = logExcess <= leastExcess + RoundingLoss

    let rungs = Math.Log(float features, LadderRatio) |> int

    result {
        let! nearest = tryTops [| floor ideal; ceil ideal |]

        if nearest |> Array.exists (Option.exists isClose) then
            return nearest
        else
            let! others =
                tryTops (Array.init (rungs + 1) (fun rung -> round (pown LadderRatio rung)))

            return Array.append nearest others
    }

/// A zero-threshold that has a higher TPP than a budget's own. A higher threshold can lower τ so much that more signals pass
/// it, so it need not pay to spend an FDP budget in full.
let private strongerThreshold
    (control: Control)
    (setting: Setting)
    (floor: float)
    (onBudget: Prediction)
    : float option =
    let loss (threshold: float) : float =
        control.Cancellation.ThrowIfCancellationRequested()

        FixedPrior.leastFeasible
            setting
            (FixedPrior.bestAt setting FixedPrior.twoLevels (Some(fun _ -> threshold)))
            floor
        |> Option.fold (fun _ logExcess -> -Observation.tpp (FixedPrior.lawAt setting logExcess) threshold) 0.0

    // Beyond this threshold the TPP is lower even at the least τ of any penalty.
    let most =
        FixedPrior.thresholdAtTpp onBudget.Tpp (FixedPrior.lawAt setting floor)
        |> min (onBudget.ZeroThreshold + ThresholdReach)

    if most > onBudget.ZeroThreshold then
        let best =
            Minima.over (Minima.evenly ThresholdSteps onBudget.ZeroThreshold most) loss

        if -best.Value > onBudget.Tpp + LeastGain then
            Some best.At
        else
            None
    else
        None

/// The best two levels and the best lasso, where they meet the goal.
let solve
    (control: Control)
    (setting: Setting)
    (goal: Goal)
    : Result<Prediction option * Prediction option, SlopeError> =
    let rule = thresholdRule setting goal

    let bestTwoLevels (rule: (Observation -> float) option) (bound: float) =
        search control setting rule bound FixedPrior.twoLevels LimitShape.attaining

    let withWholeTops (rule: (Observation -> float) option) (best: Found option) =
        match setting.Features, best with
        | Some features, Some ideal -> wholeTops control setting rule features ideal
        | _ -> Ok [| best |]

    let lassos: FixedPrior.PenaltyClass =
        fun _ law threshold -> LeastRisk.lasso law (max LeastLasso threshold)

    let asTwoLevels (lasso: Prediction) =
        let split =
            if setting.Features.IsSome then
                Split.Top 1
            else
                Split.Fraction 1.0

        Penalty.create lasso.Lambda1 (Shape.TwoLevel(1.0, split))
        |> Result.bind (Prediction.ofPenalty setting)
        |> Result.toOption

    result {
        let floor = FixedPrior.generalBound setting (fun _ -> 0.0)
        let! free = bestTwoLevels rule floor
        let bound = free |> Option.fold (fun _ (logExcess, _) -> logExcess) floor
        let! lassoAtGoal = search control setting rule bound lassos (fun _ _ -> Shape.Lasso)

        let mostPowerful =
            if goal.IsFdp then
                FixedPrior.mostPowerfulLasso setting
            else
                None

        let lasso = bestOf setting goal [ Option.map snd lassoAtGoal; mostPowerful ]
        let! atGoal = withWholeTops rule free

        let belowBudget =
            match free, rule with
            | Some(_, best), Some least when goal.IsFdp ->
                strongerThreshold control setting floor best
                |> Option.bind (fun threshold ->
                    let raised = Some(least >> max threshold)

                    bestTwoLevels raised floor
                    |> Result.bind (withWholeTops raised)
                    |> Result.toOption)
            | _ -> None

        let candidates = Array.append atGoal (defaultArg belowBudget [||])
        let found = candidates |> Array.map (Option.map snd) |> List.ofArray

        return bestOf setting goal (found @ [ Option.bind asTwoLevels lasso ]), lasso
    }
