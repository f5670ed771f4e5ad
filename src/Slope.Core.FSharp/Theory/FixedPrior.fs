/// The least τ at which a family of penalties meets a goal, for one prior (the paper's Algorithms 3 to 5).
///
/// A goal for the TPP or the FDP fixes the zero-threshold at each τ. That τ is feasible if the family's least risk F is
/// at most δ(1 − σ²/τ²). The least feasible τ is best in TPP, FDP and MSE at once. With a spectrum, the relative excess
/// R is minimized in place of F, and the least τ is best in TPP and FDP only.
module internal Slope.Core.Theory.FixedPrior

open System
open Slope.Core
open Slope.Core.Numerics

/// The tolerance of log(τ² − σ²).
[<Literal>]
let private Tolerance = 1e-11

/// The search goes this far above the log τ² of the all-zero estimate. The lasso's τ can be much larger than that near
/// δ = 1.
[<Literal>]
let private Overshoot = 30.0

/// The spacing of the grid for the zero-threshold of least MSE.
[<Literal>]
let private ThresholdStep = 0.3

/// The smallest λ that is tried for the lasso, relative to the τ of the all-zero estimate.
[<Literal>]
let private WeakestLasso = 1e-7

/// If the slack at the end of a root search is above this, the search stopped at a discontinuity and not at a root.
[<Literal>]
let private JumpSlack = 1e-6

/// As λ → 0, the divergence tends to the rank over p. An optimum is kept this fraction below that limit.
[<Literal>]
let private RankMargin = 3e-4

/// The risk that is added for each unit of divergence above that bound. It outweighs any 2·(w − 1) that LeastExcess
/// tries.
[<Literal>]
let private RankPenalty = 40.0

/// Finds the best penalty of a family, for a law and a zero-threshold. It minimizes the objective, or F if there is none.
type PenaltyFamily = (Expectations -> float) option -> Observation -> float -> LeastRisk.Optimum

let lassos: PenaltyFamily = fun _ -> LeastRisk.lasso

let twoLevels: PenaltyFamily =
    fun objective law threshold ->
        LeastExcess.find objective _.Expectations (fun weight -> LeastRisk.twoLevels weight law threshold)

/// What the best penalty minimizes at τ, if the setting has a spectrum: R, with a penalty on divergence near the rank.
/// R alone can go on falling beyond the rank, which no positive λ reaches.
let private objectiveAt (setting: Setting) (tau: float) : (Expectations -> float) option =
    setting.Spectrum
    |> Option.map (fun spectrum ->
        let most =
            if spectrum.RankShare < 1.0 then
                (1.0 - RankMargin) * spectrum.RankShare
            else
                infinity

        fun expectations ->
            EffectiveNoise.relativeExcess
                setting
                tau
                { expectations with
                    Risk = expectations.Risk + RankPenalty * max 0.0 (expectations.Divergence - most)
                })

/// The zero-threshold with a given TPP.
let thresholdAtTpp (tpp: float) (law: Observation) : float =
    Observation.exceededBy (Observation.signals law) (Observation.attainable tpp)
    |> Observation.snapToZero tpp

/// The least zero-threshold within an FDP budget, or one that selects nothing.
let thresholdAtFdp (budget: float) (law: Observation) : float =
    let room (alpha: float) =
        log (budget / Observation.fdp law.Epsilon alpha (Observation.tpp law alpha))

    if budget >= 1.0 - law.Epsilon then
        0.0
    else
        Roots.ofIncreasing 1e-13 room (0.0, StandardNormal.Underflow) 2.0 0.5
        |> Option.defaultValue StandardNormal.Underflow

/// The family's least risk over all zero-thresholds. The grid ends where a negligible fraction of the noise passes.
let private overThresholds (family: Observation -> float -> LeastRisk.Optimum) (law: Observation) : LeastRisk.Optimum =
    let most =
        StandardNormal.tailQuantile (max 1e-300 (LeastRisk.negligibleShare law 0.0))

    let coarse = Minima.evenly (int (ceil (most / ThresholdStep))) 0.0 most
    let lasso = (Minima.over coarse (fun alpha -> (LeastRisk.lasso law alpha).Risk)).At

    // Below the best lasso's threshold, two levels can match its risk with h → 0. The risk is therefore flat there, and
    // any improvement can be a narrow dip, so more points are added.
    let grid =
        Array.append coarse [| 0.5 * lasso; 0.85 * lasso; lasso |]
        |> Array.distinct
        |> Array.sort

    family law (Minima.over grid (fun alpha -> (family law alpha).Risk)).At

/// The law at a log excess, log(τ² − σ²).
let lawAt (setting: Setting) (logExcess: float) : Observation =
    Observation.at setting (EffectiveNoise.tauOf setting logExcess)

/// A family's best penalty at a log excess. The goal's rule gives the zero-threshold, and with no rule it is optimized
/// too.
let bestAt
    (setting: Setting)
    (family: PenaltyFamily)
    (rule: (Observation -> float) option)
    (logExcess: float)
    : LeastRisk.Optimum =
    let law = lawAt setting logExcess
    let best = family (objectiveAt setting (EffectiveNoise.tauOf setting logExcess))

    match rule with
    | Some thresholdOf -> best law (thresholdOf law)
    | None -> overThresholds best law

/// The best of all shapes at an effective noise τ.
let generalAt (setting: Setting) (thresholdOf: Observation -> float) (tau: float) : EffectivePenalty * Expectations =
    let law = Observation.at setting tau
    let threshold = thresholdOf law
    LeastExcess.find (objectiveAt setting tau) snd (fun weight -> GeneralBound.optimum weight law threshold)

/// The log excess of the general SLOPE's fixed point, below which no family has one.
let generalBound (setting: Setting) (thresholdOf: Observation -> float) : float =
    EffectiveNoise.logExcessAt setting (generalAt setting thresholdOf >> snd)
    |> Option.defaultValue (EffectiveNoise.leastLogExcess setting)

/// The least feasible log excess, sought upwards from a lower bound. If τ can fall to 0, it is the lower limit of the
/// search.
let leastFeasible (setting: Setting) (best: float -> LeastRisk.Optimum) (bound: float) : float option =
    let infeasibility (logExcess: float) =
        -(EffectiveNoise.slack setting logExcess (best logExcess).Expectations)

    let least = EffectiveNoise.leastLogExcess setting

    let most =
        2.0
        * log (EffectiveNoise.tauOf setting (EffectiveNoise.logExcessOfZero setting))
        + Overshoot

    let start = Minima.probe infeasibility (Math.Clamp(bound, least, most))

    if start.Value < 0.0 then
        // The bound comes from a grid, so the root can be slightly below it.
        Roots.ofIncreasing Tolerance (fun logExcess -> -(infeasibility logExcess)) (least, most) start.At 1e-4
        |> Option.orElse (Some least)
    else
        Roots.first Tolerance infeasibility start most (0.005, 0.4)

/// A family's least feasible log excess, with its optimum there. With a spectrum, the optimum can jump from one local
/// minimum to another at that τ, so that neither solves the state evolution. The search is then repeated with the split
/// held fixed, which keeps it at one of them.
let optimum
    (setting: Setting)
    (family: PenaltyFamily)
    (rule: (Observation -> float) option)
    (bound: float)
    : (float * LeastRisk.Optimum) option =
    let solve (candidates: PenaltyFamily) : (float * LeastRisk.Optimum) option =
        let best = bestAt setting candidates rule

        leastFeasible setting best bound
        |> Option.map (fun logExcess -> logExcess, best logExcess)

    match solve family with
    | Some(logExcess, found) as first when
        setting.Spectrum.IsSome
        && found.Eta.High > found.Eta.Low
        && abs (EffectiveNoise.slack setting logExcess found.Expectations) > JumpSlack
        ->
        solve (LeastRisk.atSplit (LimitingFunction.split (lawAt setting logExcess) found.Eta))
        |> Option.orElse first
    | first -> first

/// λ/α on the paper's scale for η at a log excess, if it is positive.
let strengthPerAlpha (setting: Setting) (logExcess: float) (eta: LimitingFunction) : float option =
    let factor =
        EffectiveNoise.calibration setting (Risk.expectations (lawAt setting logExcess) eta)

    if factor > 0.0 then
        Some(factor * EffectiveNoise.tauOf setting logExcess)
    else
        None

/// The lasso with the highest TPP. That is usually at the smallest λ, but τ can grow so fast as λ → 0 that the TPP
/// falls.
let mostPowerfulLasso (setting: Setting) : Prediction option =
    let unit =
        EffectiveNoise.tauOf setting (EffectiveNoise.logExcessOfZero setting)
        / setting.Scale

    let predict (logShare: float) =
        Prediction.tryAt setting (unit * exp logShare) Shape.Lasso

    let loss (logShare: float) =
        predict logShare |> Option.fold (fun _ lasso -> -lasso.Tpp) 0.0

    predict (Minima.over (Minima.evenly 16 (log WeakestLasso) 0.0) loss).At
