/// The least τ at which a family of penalties meets a goal, for one prior (the paper's Algorithms 3 to 5).
///
/// A goal for the TPP or the FDP fixes the zero-threshold at each τ. That τ is feasible if the least risk F is at
/// most δ(1 − σ²/τ²), and the least feasible τ is best in TPP, FDP and MSE at once. With a spectrum the load takes
/// the place of F, and the least τ is best in TPP and FDP only.
module internal Slope.Core.Theory.FixedPrior

open System
open Slope.Core
open Slope.Core.Numerics

/// The tolerance of log(τ² − σ²).
[<Literal>]
let private Tolerance = 1e-11

/// How far log τ² may pass that of the zero estimate, as the lasso's does near δ = 1.
[<Literal>]
let private Overshoot = 30.0

/// The spacing of the scan for the zero-threshold of least MSE.
[<Literal>]
let private ThresholdStep = 0.3

/// The weakest lasso has this λ per unit of the zero estimate's τ.
[<Literal>]
let private WeakestLasso = 1e-7

/// A slack above this, where the search for its root ended, is a jump and not rounding.
[<Literal>]
let private JumpSlack = 1e-6

/// An optimum at λ → 0 stops this share short of the rank, by a charge above any that LeastLoad's weights reach.
[<Literal>]
let private RankMargin = 3e-4

[<Literal>]
let private RankCharge = 40.0

/// Finds the best penalty of a family, for a law and a zero-threshold. It minimizes the objective, or F if there is none.
type PenaltyClass = (Response -> float) option -> Observation -> float -> LeastRisk.Optimum

let lassos: PenaltyClass = fun _ -> LeastRisk.lasso

let twoLevels: PenaltyClass =
    fun load law threshold -> LeastLoad.find load _.Response (fun weight -> LeastRisk.twoLevels weight law threshold)

/// The load that a spectrum's optimum minimizes. It can go on falling beyond the rank, where no positive λ reaches, so
/// degrees of freedom there are charged as risk.
let private loadAt (setting: Setting) (tau: float) : (Response -> float) option =
    setting.Spectrum
    |> Option.map (fun spectrum ->
        let most =
            if spectrum.RankShare < 1.0 then
                (1.0 - RankMargin) * spectrum.RankShare
            else
                infinity

        fun response ->
            EffectiveNoise.load
                setting
                tau
                { response with
                    Risk = response.Risk + RankCharge * max 0.0 (response.Freedom - most)
                })

/// The zero-threshold with a given TPP.
let thresholdAtTpp (tpp: float) (law: Observation) : float =
    Observation.exceededBy (Observation.signals law) (Observation.attainable tpp)
    |> Observation.settled tpp

/// The least zero-threshold within an FDP budget, or one that selects nothing.
let thresholdAtFdp (budget: float) (law: Observation) : float =
    let room (alpha: float) =
        log (budget / Observation.fdp law.Epsilon alpha (Observation.tpp law alpha))

    if budget >= 1.0 - law.Epsilon then
        0.0
    else
        Roots.ofRising 1e-13 room (0.0, StandardNormal.Underflow) 2.0 0.5
        |> Option.defaultValue StandardNormal.Underflow

/// The family's best over all zero-thresholds, which end where they let no noise through.
let private overThresholds (family: Observation -> float -> LeastRisk.Optimum) (law: Observation) : LeastRisk.Optimum =
    let most =
        StandardNormal.tailQuantile (max 1e-300 (LeastRisk.negligibleShare law 0.0))

    let scan = Minima.evenly (int (ceil (most / ThresholdStep))) 0.0 most
    let lasso = (Minima.over scan (fun alpha -> (LeastRisk.lasso law alpha).Risk)).At

    // Below the best lasso's threshold, h → 0 makes a plateau at its risk, and a gain can be a narrow dip beside it.
    let places =
        Array.append scan [| 0.5 * lasso; 0.85 * lasso; lasso |]
        |> Array.distinct
        |> Array.sort

    family law (Minima.over places (fun alpha -> (family law alpha).Risk)).At

/// The law at a log excess, log(τ² − σ²).
let lawAt (setting: Setting) (logExcess: float) : Observation =
    Observation.at setting (EffectiveNoise.tauOf setting logExcess)

/// A family at a log excess, with the zero-threshold that a goal asks for there, or else that of the least F.
let bestAt
    (setting: Setting)
    (family: PenaltyClass)
    (rule: (Observation -> float) option)
    (logExcess: float)
    : LeastRisk.Optimum =
    let law = lawAt setting logExcess
    let best = family (loadAt setting (EffectiveNoise.tauOf setting logExcess))

    match rule with
    | Some thresholdOf -> best law (thresholdOf law)
    | None -> overThresholds best law

/// The best of all shapes at an effective noise τ.
let generalAt (setting: Setting) (thresholdOf: Observation -> float) (tau: float) : EffectivePenalty * Response =
    let law = Observation.at setting tau
    let threshold = thresholdOf law
    LeastLoad.find (loadAt setting tau) snd (fun weight -> GeneralBound.optimum weight law threshold)

/// The log excess of the general SLOPE's fixed point, below which no family has one.
let generalBound (setting: Setting) (thresholdOf: Observation -> float) : float =
    EffectiveNoise.logExcessAt setting (generalAt setting thresholdOf >> snd)
    |> Option.defaultValue (EffectiveNoise.leastLogExcess setting)

/// The least feasible log excess, sought upwards from a lower bound. It is the least of all if τ can fall to 0.
let leastFeasible (setting: Setting) (best: float -> LeastRisk.Optimum) (bound: float) : float option =
    let shortfall (logExcess: float) =
        -(EffectiveNoise.slack setting logExcess (best logExcess).Response)

    let least = EffectiveNoise.leastLogExcess setting

    let most =
        2.0
        * log (EffectiveNoise.tauOf setting (EffectiveNoise.logExcessOfZero setting))
        + Overshoot

    let start = Minima.probe shortfall (Math.Clamp(bound, least, most))

    if start.Value < 0.0 then
        // The bound is only as exact as its grid.
        Roots.ofRising Tolerance (fun place -> -(shortfall place)) (least, most) start.At 1e-4
        |> Option.orElse (Some least)
    else
        Roots.first Tolerance shortfall start most (0.005, 0.4)

/// A family's least feasible log excess, with its optimum there. With a spectrum the optimum can jump between two basins at
/// that τ, and then meets no state evolution. Its split then holds it in one.
let optimum
    (setting: Setting)
    (family: PenaltyClass)
    (rule: (Observation -> float) option)
    (bound: float)
    : (float * LeastRisk.Optimum) option =
    let solve (members: PenaltyClass) : (float * LeastRisk.Optimum) option =
        let best = bestAt setting members rule

        leastFeasible setting best bound
        |> Option.map (fun logExcess -> logExcess, best logExcess)

    match solve family with
    | Some(logExcess, found) as first when
        setting.Spectrum.IsSome
        && found.Eta.High > found.Eta.Low
        && abs (EffectiveNoise.slack setting logExcess found.Response) > JumpSlack
        ->
        solve (LeastRisk.atSplit (LimitingFunction.split (lawAt setting logExcess) found.Eta))
        |> Option.orElse first
    | first -> first

/// λ/α on the paper's scale for η at a log excess, if it is positive.
let strengthPerAlpha (setting: Setting) (logExcess: float) (eta: LimitingFunction) : float option =
    let factor =
        EffectiveNoise.calibration setting (Risk.response (lawAt setting logExcess) eta)

    if factor > 0.0 then
        Some(factor * EffectiveNoise.tauOf setting logExcess)
    else
        None

/// The lasso of the highest TPP. That is usually the weakest, but noise can drown the signals before λ reaches 0.
let mostPowerfulLasso (setting: Setting) : Prediction option =
    let unit =
        EffectiveNoise.tauOf setting (EffectiveNoise.logExcessOfZero setting)
        / setting.Scale

    let predict (logShare: float) =
        Penalty.create (unit * exp logShare) Shape.Lasso
        |> Result.bind (Prediction.ofPenalty setting)
        |> Result.toOption

    let loss (logShare: float) =
        predict logShare |> Option.fold (fun _ lasso -> -lasso.Tpp) 0.0

    predict (Minima.over (Minima.evenly 16 (log WeakestLasso) 0.0) loss).At
