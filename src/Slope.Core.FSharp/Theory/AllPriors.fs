/// The largest zero-threshold that any prior allows at a TPP (the paper's Algorithms 1 and 2).
///
/// The best prior has a vanishing atom and one other, t₂. It has three regimes: t₂ → ∞ at low TPP; t₂ alone at
/// high TPP; and, when δ is small, a finite t₂ between them.
module internal Slope.Core.Theory.AllPriors

open System
open Slope.Core
open Slope.Core.Numerics

/// The tolerance of log(α − the least α), the variable of the searches.
[<Literal>]
let private Tolerance = 1e-10

/// An atom this far beyond the zero-threshold is as good as infinite.
[<Literal>]
let private FarGap = 10.0

/// A finite t₂ must lower the risk by this share to count, which is above the noise of the inner searches.
[<Literal>]
let private LeastGain = 1e-6

[<Literal>]
let private MostRounds = 8

/// A prior cannot hold 0, so a witness has this in place of the vanishing atom.
[<Literal>]
let private Vanishing = 1e-6

/// The least λ₁/α₁ of a witness, and the steps in which t₂ retreats to reach it.
[<Literal>]
let private LeastStrength = 2e-5

[<Literal>]
let private MostRetreats = 40

/// The range of log(α − the least α). Above it, doubles do not resolve the noise around an atom.
let private span: struct (float * float) = struct (-60.0, 20.0)

/// Where t₂ lies, from the single atom (0) to infinity (1).
let private reaches: float[] =
    [| 0.0; 0.015; 0.05; 0.1; 0.16; 0.22; 0.29; 0.37; 0.47; 1.0 |]

/// One point of a curve to find.
type CurvePoint =
    {
        Epsilon: float
        Delta: float
        Tpp: float
    }

/// A zero-threshold, as the logarithm of its gap above the least one, and the reach of the prior that allows it.
type Solution = { LogGap: float; Reach: float }

let curvePoint (epsilon: float) (delta: float) (tpp: float) : CurvePoint =
    {
        Epsilon = epsilon
        Delta = delta
        Tpp = Observation.attainable tpp
    }

let threshold (point: CurvePoint) (logGap: float) : float =
    LassoBound.leastThreshold point.Tpp + exp logGap

/// The nonzero atoms, with their probabilities, that have the point's TPP at a zero-threshold (the paper's Lemma 4).
let private atoms (point: CurvePoint) (alpha: float) (reach: float) : (float * float)[] =
    let surplus (t: float) =
        Observation.surplusOver point.Tpp (Observation.ofAtom t) alpha

    let single =
        Roots.ofRising (1e-13 * (1.0 + alpha)) surplus (0.0, alpha + FarGap) alpha 0.5
        |> Option.defaultValue 0.0

    let strong = Double.Lerp(single, max single alpha + FarGap, reach)

    // The TPP at t less the target, in a form that does not cancel near 0 or 1.
    let excess (t: float) =
        if point.Tpp < 0.5 then
            point.Tpp * (exp (surplus t) - 1.0)
        else
            1.0 - exp -(surplus t)

    if reach = 0.0 then
        [| single, 1.0 |]
    else
        let short, over = max 0.0 -(excess 0.0), max Double.Epsilon (excess strong)
        [| 0.0, over / (short + over); strong, short / (short + over) |]

let law (point: CurvePoint) (alpha: float) (reach: float) : Observation =
    {
        Epsilon = point.Epsilon
        Signal = Signal.Atoms(atoms point alpha reach)
    }

/// log(F/δ) for the best penalty of a family. The zero-threshold is feasible where this is not positive.
let private excessRisk
    (point: CurvePoint)
    (leastRisk: Observation -> float -> float)
    (reach: float)
    (logGap: float)
    : float =
    let alpha = threshold point logGap
    log (max Double.Epsilon (leastRisk (law point alpha reach) alpha) / point.Delta)

/// The zero-threshold near a guess at which F = δ, for one position of t₂.
let private rootAt (excess: float -> float -> float) (reach: float) (guess: float) (step: float) : Solution option =
    Roots.ofRising Tolerance (excess reach) span guess step
    |> Option.map (fun logGap -> { LogGap = logGap; Reach = reach })

/// Coordinate ascent: finds the best t₂ at the current zero-threshold, then the largest zero-threshold for that t₂.
let private alternate (excess: float -> float -> float) (start: Solution) : Solution =
    let improve (current: Solution) =
        let best = Minima.over reaches (fun reach -> excess reach current.LogGap)

        if best.Value > -LeastGain then
            None
        else
            rootAt excess best.At current.LogGap 0.01

    iterate MostRounds improve start

/// The general bound. A smaller α allows every penalty that a larger one does, so each t₂ has only one root.
let general (point: CurvePoint) : Solution option =
    let excess =
        excessRisk point (fun law alpha -> (snd (GeneralBound.optimum 1.0 law alpha)).Risk)

    rootAt excess 0.0 (log (LassoBound.leastThreshold point.Tpp)) 0.5
    |> Option.bind (fun single ->
        if excess 1.0 single.LogGap < 0.0 then
            rootAt excess 1.0 single.LogGap 0.5
        else
            Some single)
    |> Option.map (alternate excess)

/// Two levels. A smaller α₂ can have a higher risk, so there may be several roots. The search goes down from the
/// general bound, and takes the first.
let twoLevels (point: CurvePoint) (bound: Solution) : Solution option =
    let excess =
        excessRisk point (fun law alpha -> (LeastRisk.twoLevels 1.0 law alpha).Risk)

    let struct (floor, _) = span

    let better (best: Solution option) (reach: float) =
        let stop = best |> Option.fold (fun _ found -> found.LogGap) floor
        let start = Minima.probe (excess reach) (max stop bound.LogGap)

        if start.Value < 0.0 then
            rootAt excess reach start.At 1e-4 |> Option.orElse best
        else
            Roots.first Tolerance (excess reach) start stop (0.02, 0.3)
            |> Option.map (fun logGap -> { LogGap = logGap; Reach = reach })
            |> Option.orElse best

    [ bound.Reach; 0.0; 1.0 ]
    |> List.distinct
    |> List.fold better None
    |> Option.map (alternate excess)

/// The prior and the best penalty of a family at a solution. Without noise, τ = 1 and so λ = α·(1 − E η′/δ).
let private attaining
    (point: CurvePoint)
    (family: Observation -> float -> LeastRisk.Optimum)
    (found: Solution)
    : Witness =
    let alpha = threshold point found.LogGap
    let best = law point alpha found.Reach
    let eta = (family best alpha).Eta
    let calibration = 1.0 - (Risk.response best eta).Freedom / point.Delta

    {
        Atoms =
            atoms point eta.Low found.Reach
            |> Array.map (fun (t, share) -> max Vanishing t, share)
        Eta = eta
        Penalty = Penalty.unchecked (eta.High * max 0.0 calibration) (LimitShape.attaining best eta)
    }

/// The best two levels at a solution, even if no positive λ gives them.
let optimum (point: CurvePoint) (found: Solution) : Witness =
    attaining point (LeastRisk.twoLevels 1.0) found

/// The prior and the penalty of a 2-level solution. Just past the lasso's limit, the optimum can lie at t₂ → ∞
/// with λ ≤ 0, which the paper's F ≤ δ allows. A nearer t₂ and a vanishing h then come close with a positive λ.
let witness (point: CurvePoint) (found: Solution) : Witness =
    let excess = excessRisk point (fun law alpha -> (LeastRisk.faint law alpha).Risk)
    let exact = optimum point found

    Seq.init MostRetreats (fun step -> found.Reach * (1.0 - float (step + 1) / float MostRetreats))
    |> Seq.choose (fun reach -> rootAt excess reach found.LogGap 1e-4)
    |> Seq.map (attaining point LeastRisk.faint)
    |> Seq.append [ exact ]
    |> Seq.tryFind (fun witness -> witness.Penalty.Lambda >= LeastStrength * witness.Eta.High)
    |> Option.defaultValue exact
