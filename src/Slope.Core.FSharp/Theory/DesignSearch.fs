/// Finds the best lasso and the best two levels for a goal. Each candidate is turned into a finite penalty, and judged
/// by the prediction for that penalty.
module internal Slope.Core.Theory.DesignSearch

open System
open Slope.Core
open Slope.Core.Numerics

/// An FDP budget is out of reach if it allows only a TPP below this.
[<Literal>]
let MinUsefulTpp = 1e-6

/// The search aims at an FDP whose odds are this fraction below the budget's, so that rounding cannot exceed the
/// budget. A margin on the FDP itself would cost much TPP when the budget is near 1.
[<Literal>]
let private BudgetMargin = 1e-6

/// A budget of 1 − ε is met by selecting everything, whose FDP is 1 − ε only to rounding.
[<Literal>]
let private Rounding = 1e-14

/// The relative error that a designed penalty may have in its TPP.
[<Literal>]
let private TppTolerance = 1e-5

/// If the best lasso is least squares, this α is used for it, because a design's λ₁ must be positive.
[<Literal>]
let private MinLasso = 1e-9

/// If rounding the top k = s·p to an integer raises τ² − σ² by at most this fraction, no other k is tried.
[<Literal>]
let private RoundingLoss = 2e-4

/// Otherwise k runs over a geometric grid with this ratio.
[<Literal>]
let private TopRatio = 1.4

/// The search for a zero-threshold above an FDP budget's own goes at most this far above it.
[<Literal>]
let private ThresholdRange = 2.0

[<Literal>]
let private ThresholdSteps = 6

/// A higher zero-threshold is used only if it raises the TPP by this much.
[<Literal>]
let private MinGain = 1e-7

let meets (goal: Goal) (prediction: Prediction) : bool =
    match goal with
    | Goal.LeastMse -> true
    | Goal.Tpp tpp -> abs (prediction.Tpp - tpp) <= TppTolerance * tpp
    | Goal.Fdp budget -> prediction.Fdp <= budget * (1.0 + Rounding) && prediction.Tpp >= MinUsefulTpp

/// Ranks the predictions that meet a goal, and lower is better. At a given TPP, a lower τ gives a lower FDP. For
/// independent columns the MSE has the same order as τ, and is more accurate.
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
    (family: FixedPrior.PenaltyFamily)
    (shapeOf: Observation -> LimitingFunction -> Shape)
    : Result<Found option, SlopeError> =
    let cancellable: FixedPrior.PenaltyFamily =
        fun objective law threshold ->
            control.Cancellation.ThrowIfCancellationRequested()
            family objective law threshold

    let predict (logExcess: float, best: LeastRisk.Optimum) =
        let law = FixedPrior.lawAt setting logExcess
        let eta = best.Eta

        FixedPrior.strengthPerAlpha setting logExcess eta
        |> Option.bind (fun strength ->
            Prediction.tryAt setting (eta.High * strength / setting.Scale) (shapeOf law eta))
        |> Option.map (fun prediction -> logExcess, prediction)

    match FixedPrior.optimum setting cancellable rule bound with
    | Some(logExcess, _) when logExcess <= EffectiveNoise.leastLogExcess setting -> Error exactRecovery
    | found -> Ok(Option.bind predict found)

/// The best penalties with the integer tops k on either side of the optimal s·p. If that rounding costs much, another
/// local optimum of the split may be better, so a geometric grid of all k is tried too.
let private integerTops
    (control: Control)
    (setting: Setting)
    (rule: (Observation -> float) option)
    (features: int)
    ((leastExcess, best): Found)
    : Result<Found option[], SlopeError> =
    let withTop (top: int) =
        let family = LeastRisk.atSplit (float top / float features)
        search control setting rule leastExcess family (fun _ -> LimitShape.twoLevels (Split.Top top))

    let tryTops (candidates: float[]) =
        let tops =
            candidates
            |> Array.map (fun top -> Math.Clamp(int top, 1, max 1 (features - 1)))
            |> Array.distinct

        Workers.map control withTop tops |> allOk

    let ideal = defaultArg best.Split 1.0 * float features

    let isClose (logExcess: float, _) = logExcess <= leastExcess + RoundingLoss

    let steps = Math.Log(float features, TopRatio) |> int

    result {
        let! nearest = tryTops [| floor ideal; ceil ideal |]

        if nearest |> Array.exists (Option.exists isClose) then
            return nearest
        else
            let! others =
                tryTops (Array.init (steps + 1) (fun step -> round (pown TopRatio step)))

            return Array.append nearest others
    }

/// A zero-threshold above the least that an FDP budget allows, if one has a higher TPP. A higher threshold can lower τ
/// so much that more signals pass it, so the best design may stay below its budget.
let private higherThreshold (control: Control) (setting: Setting) (floor: float) (onBudget: Prediction) : float option =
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
        |> min (onBudget.ZeroThreshold + ThresholdRange)

    if most > onBudget.ZeroThreshold then
        let best =
            Minima.over (Minima.evenly ThresholdSteps onBudget.ZeroThreshold most) loss

        if -best.Value > onBudget.Tpp + MinGain then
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

    let withIntegerTops (rule: (Observation -> float) option) (best: Found option) =
        match setting.Features, best with
        | Some features, Some ideal -> integerTops control setting rule features ideal
        | _ -> Ok [| best |]

    let lassos: FixedPrior.PenaltyFamily =
        fun _ law threshold -> LeastRisk.lasso law (max MinLasso threshold)

    let asTwoLevels (lasso: Prediction) =
        let split =
            if setting.Features.IsSome then
                Split.Top 1
            else
                Split.Fraction 1.0

        Prediction.tryAt setting lasso.Lambda1 (Shape.TwoLevel(1.0, split))

    result {
        let floor = FixedPrior.generalBound setting (fun _ -> 0.0)
        let! unrounded = bestTwoLevels rule floor
        let bound = unrounded |> Option.fold (fun _ (logExcess, _) -> logExcess) floor
        let! lassoAtGoal = search control setting rule bound lassos (fun _ _ -> Shape.Lasso)

        let mostPowerful =
            if goal.IsFdp then
                FixedPrior.mostPowerfulLasso setting
            else
                None

        let lasso = bestOf setting goal [ Option.map snd lassoAtGoal; mostPowerful ]
        let! atGoal = withIntegerTops rule unrounded

        let belowBudget =
            match unrounded, rule with
            | Some(_, best), Some least when goal.IsFdp ->
                higherThreshold control setting floor best
                |> Option.bind (fun threshold ->
                    let raised = Some(least >> max threshold)

                    bestTwoLevels raised floor
                    |> Result.bind (withIntegerTops raised)
                    |> Result.toOption)
            | _ -> None

        let candidates = Array.append atGoal (defaultArg belowBudget [||])
        let found = candidates |> Array.map (Option.map snd) |> List.ofArray

        return bestOf setting goal (found @ [ Option.bind asTwoLevels lasso ]), lasso
    }
