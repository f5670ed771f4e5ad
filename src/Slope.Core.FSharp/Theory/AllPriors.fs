/// The largest zero-threshold that any prior allows at a TPP (the paper's Algorithms 1 and 2). It gives the least FDP.
///
/// The best prior has two nonzero atoms: one that tends to 0, and t₂. There are three regimes. At a low TPP, t₂ → ∞. At
/// a high TPP, all of the probability is on t₂. When δ is small, a mixture with a finite t₂ comes between them.
module internal Slope.Core.Theory.AllPriors

open System
open Slope.Core
open Slope.Core.Numerics

/// The tolerance of log(α − the least α), the variable of the searches.
[<Literal>]
let private Tolerance = 1e-10

/// An atom this far beyond the zero-threshold behaves like an infinite one.
[<Literal>]
let private FarGap = 10.0

/// A change of t₂ counts only if it lowers the risk by this fraction, which is above the error of the inner searches.
[<Literal>]
let private MinGain = 1e-6

[<Literal>]
let private MaxRounds = 8

/// A prior cannot hold 0, so a witness has this in place of the vanishing atom.
[<Literal>]
let private Vanishing = 1e-6

/// The smallest λ₁/α₁ that a witness may have.
[<Literal>]
let private MinStrength = 2e-5

/// The number of steps in which t₂ is lowered in search of such a witness.
[<Literal>]
let private WitnessSteps = 40

/// The range of log(α − the least α). Above it, doubles do not resolve the noise around an atom.
let private logGapRange: struct (float * float) = struct (-60.0, 20.0)

/// The grid of positions for t₂. Position 0 is the prior with a single atom, and position 1 stands for t₂ = ∞.
let private positions: float[] =
    [| 0.0; 0.015; 0.05; 0.1; 0.16; 0.22; 0.29; 0.37; 0.47; 1.0 |]

/// The ε, δ and TPP at which the least FDP is sought.
type CurvePoint =
    {
        Epsilon: float
        Delta: float
        Tpp: float
    }

/// A zero-threshold α, as log(α − the least α), and the position of t₂ in the prior that allows it.
type BestPrior = { LogGap: float; Position: float }

let curvePoint (epsilon: float) (delta: float) (tpp: float) : CurvePoint =
    {
        Epsilon = epsilon
        Delta = delta
        Tpp = Observation.attainable tpp
    }

/// The zero-threshold α from log(α − the least α).
let threshold (point: CurvePoint) (logGap: float) : float =
    LassoBound.leastThreshold point.Tpp + exp logGap

/// The nonzero atoms, with their probabilities, that have the point's TPP at a zero-threshold (the paper's Lemma 4).
let private atoms (point: CurvePoint) (alpha: float) (position: float) : (float * float)[] =
    let surplus (t: float) =
        Observation.logTailRatio point.Tpp (Observation.ofAtom t) alpha

    let single =
        Roots.ofIncreasing (1e-13 * (1.0 + alpha)) surplus (0.0, alpha + FarGap) alpha 0.5
        |> Option.defaultValue 0.0

    let strong = Double.Lerp(single, max single alpha + FarGap, position)

    // The TPP of an atom at t minus the target, up to a factor, in a form that is accurate for targets near 0 and 1.
    let excess (t: float) =
        if point.Tpp < 0.5 then
            point.Tpp * (exp (surplus t) - 1.0)
        else
            1.0 - exp -(surplus t)

    if position = 0.0 then
        [| single, 1.0 |]
    else
        let short, over = max 0.0 -(excess 0.0), max Double.Epsilon (excess strong)
        [| 0.0, over / (short + over); strong, short / (short + over) |]

let law (point: CurvePoint) (alpha: float) (position: float) : Observation =
    {
        Epsilon = point.Epsilon
        Signal = Signal.Atoms(atoms point alpha position)
    }

/// log(F/δ) for the best penalty of a family. The zero-threshold is feasible where this is not positive.
let private logRiskRatio
    (point: CurvePoint)
    (leastRisk: Observation -> float -> float)
    (position: float)
    (logGap: float)
    : float =
    let alpha = threshold point logGap
    log (max Double.Epsilon (leastRisk (law point alpha position) alpha) / point.Delta)

/// The zero-threshold near a guess at which F = δ, for one position of t₂.
let private rootAt (excess: float -> float -> float) (position: float) (guess: float) (step: float) : BestPrior option =
    Roots.ofIncreasing Tolerance (excess position) logGapRange guess step
    |> Option.map (fun logGap -> { LogGap = logGap; Position = position })

/// Coordinate ascent: finds the best t₂ at the current zero-threshold, then the largest zero-threshold for that t₂.
let private alternate (excess: float -> float -> float) (start: BestPrior) : BestPrior =
    let improve (current: BestPrior) =
        let best = Minima.over positions (fun position -> excess position current.LogGap)

        if best.Value > -MinGain then
            None
        else
            rootAt excess best.At current.LogGap 0.01

    iterate MaxRounds improve start

/// The general bound. A smaller α allows every penalty that a larger one does, so each t₂ has only one root.
let general (point: CurvePoint) : BestPrior option =
    let excess =
        logRiskRatio point (fun law alpha -> (snd (GeneralBound.optimum 1.0 law alpha)).Risk)

    rootAt excess 0.0 (log (LassoBound.leastThreshold point.Tpp)) 0.5
    |> Option.bind (fun single ->
        if excess 1.0 single.LogGap < 0.0 then
            rootAt excess 1.0 single.LogGap 0.5
        else
            Some single)
    |> Option.map (alternate excess)

/// Two levels. A smaller α₂ can have a higher risk, so there may be several roots. The search goes down from the
/// general bound, and takes the first.
let twoLevels (point: CurvePoint) (bound: BestPrior) : BestPrior option =
    let excess =
        logRiskRatio point (fun law alpha -> (LeastRisk.twoLevels 1.0 law alpha).Risk)

    let struct (floor, _) = logGapRange

    let better (best: BestPrior option) (position: float) =
        let stop = best |> Option.fold (fun _ found -> found.LogGap) floor
        let start = Minima.probe (excess position) (max stop bound.LogGap)

        if start.Value < 0.0 then
            rootAt excess position start.At 1e-4 |> Option.orElse best
        else
            Roots.first Tolerance (excess position) start stop (0.02, 0.3)
            |> Option.map (fun logGap -> { LogGap = logGap; Position = position })
            |> Option.orElse best

    [ bound.Position; 0.0; 1.0 ]
    |> List.distinct
    |> List.fold better None
    |> Option.map (alternate excess)

/// The prior and the best penalty of a family at a solution. Without noise, τ = 1 and so λ = α·(1 − E η′/δ).
let private attaining
    (point: CurvePoint)
    (family: Observation -> float -> LeastRisk.Optimum)
    (found: BestPrior)
    : Witness =
    let alpha = threshold point found.LogGap
    let best = law point alpha found.Position
    let eta = (family best alpha).Eta
    let calibration = 1.0 - (Risk.expectations best eta).Divergence / point.Delta

    {
        Atoms =
            atoms point eta.Low found.Position
            |> Array.map (fun (t, share) -> max Vanishing t, share)
        Eta = eta
        Penalty = Penalty.unchecked (eta.High * max 0.0 calibration) (LimitShape.attaining best eta)
    }

/// The best two levels at a solution, even if no positive λ gives them.
let optimum (point: CurvePoint) (found: BestPrior) : Witness =
    attaining point (LeastRisk.twoLevels 1.0) found

/// The prior and the penalty of a 2-level solution. Just past the lasso's limit, the optimum can lie at t₂ → ∞
/// with λ ≤ 0, which the paper's F ≤ δ allows. A nearer t₂ and a vanishing h then come close with a positive λ.
let witness (point: CurvePoint) (found: BestPrior) : Witness =
    let excess =
        logRiskRatio point (fun law alpha -> (LeastRisk.vanishingMagnitude law alpha).Risk)

    let exact = optimum point found

    Seq.init WitnessSteps (fun step -> found.Position * (1.0 - float (step + 1) / float WitnessSteps))
    |> Seq.choose (fun position -> rootAt excess position found.LogGap 1e-4)
    |> Seq.map (attaining point LeastRisk.vanishingMagnitude)
    |> Seq.append [ exact ]
    |> Seq.tryFind (fun witness -> witness.Penalty.Lambda >= MinStrength * witness.Eta.High)
    |> Option.defaultValue exact
