/// The lasso's trade-off over all priors (Su, Bogdan and Candès), and the Donoho–Tanner limit at which it stops.
module internal Slope.Core.Theory.LassoBound

open Slope.Core.Numerics

[<Literal>]
let private Tolerance = 1e-14

/// The threshold t and the sparsity ε* of the phase transition, for δ < 1. With D = 2φ(t) + t(2Φ(t) − 1),
/// δ = 2φ(t)/D and ε* = (2φ(t) − 2tΦ(−t))/D.
let private transition (delta: float) : (float * float) option =
    let denominator (t: float) =
        2.0 * StandardNormal.density t + t * TruncatedNormal.probability -t t

    let surplus (t: float) =
        log (delta * denominator t / (2.0 * StandardNormal.density t))

    if delta < 1.0 then
        Roots.ofIncreasing Tolerance surplus (0.0, StandardNormal.Underflow) 1.0 0.5
        |> Option.map (fun t -> t, 2.0 * (StandardNormal.tailIntegrals t).H1 / denominator t)
    else
        None

let criticalSparsity (delta: float) : float =
    transition delta |> Option.fold (fun _ (_, sparsity) -> sparsity) 1.0

/// The highest FDP at a TPP: that of chance, 1 − ε, or that of selecting n features (Wang, Yang, Bu and Su).
let ceiling (epsilon: float) (delta: float) (tpp: float) : float = 1.0 - epsilon * max 1.0 (tpp / delta)

/// The TPP at which the lasso stops. There is none for δ ≥ 1 or ε ≤ ε*.
let limit (epsilon: float) (delta: float) : float option =
    match transition delta with
    | Some(_, critical) when epsilon > critical ->
        Some(
            (delta * (epsilon - critical) + critical * (1.0 - epsilon))
            / (epsilon * (1.0 - critical))
        )
    | _ -> None

/// The zero-threshold at which pure noise alone has this TPP. Every signal needs a larger one.
let leastThreshold (tpp: float) : float = StandardNormal.tailQuantile (0.5 * tpp)

/// The lasso's largest zero-threshold at a TPP, which solves F = δ. In the best prior each signal is either vanishing,
/// with the risk of pure noise, or infinite, with the risk 1 + α².
let threshold (epsilon: float) (delta: float) (tpp: float) : float option =
    let excess (alpha: float) =
        let zero = Risk.ofLasso Observation.noise alpha

        let strong =
            if tpp = 1.0 then
                epsilon
            else
                epsilon * (tpp - zero.Divergence) / (1.0 - zero.Divergence)

        (1.0 - strong) * zero.Risk + strong * (1.0 + alpha * alpha) - delta

    // Beyond the transition's threshold the excess changes sign once.
    let least =
        max (leastThreshold tpp) (transition delta |> Option.fold (fun _ (t, _) -> t) 0.0)

    if limit epsilon delta |> Option.exists (fun most -> tpp > most) then
        None
    else
        Roots.ofIncreasing Tolerance excess (least, System.Double.MaxValue) least 0.5
        |> Option.orElse (Some least)

/// The FDP beyond the Donoho–Tanner limit, for the penalty of Bu, Klusowski, Rush and Su. It applies the phase
/// transition's threshold to a fraction ε* of infinite signals, and selects other coefficients with a vanishing
/// magnitude.
let beyondLimit (epsilon: float) (delta: float) (tpp: float) : float =
    let critical = criticalSparsity delta
    let falseShare = (1.0 - epsilon) * (epsilon * tpp - critical)
    falseShare / (falseShare + epsilon * tpp * (epsilon - critical))
