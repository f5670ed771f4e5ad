/// Solves the two equations of approximate message passing (AMP) that tie a penalty to its effective noise τ:
///
///     τ² = σ² + τ²·F/δ          (state evolution)
///     λ = α·τ·(1 − E η′/δ)      (calibration)
///
/// A spectrum changes only their coefficients, as EvolutionCoefficients shows. The *excess* is τ² − σ², the variance
/// that estimation adds to the noise. Searches run over its logarithm, which stays accurate when τ is close to σ.
module internal Slope.Core.Theory.EffectiveNoise

open System
open Slope.Core
open Slope.Core.Numerics

/// The relative tolerance of τ² − σ² and of α, which are sought by their logarithms.
[<Literal>]
let private Tolerance = 1e-12

/// If τ is below this fraction of the prior's root mean square, the noise around a coefficient is lost in rounding.
[<Literal>]
let private Resolution = 1e-9

/// Searches on a logarithmic scale stay within this bound.
[<Literal>]
let private LogLimit = 340.0

/// With a spectrum, the excess is held at or above this fraction of σ². For orthogonal columns it is 0, which has no
/// logarithm.
[<Literal>]
let private MinRelativeExcess = 1e-15

/// τ is accepted as a fixed point if a step of the state evolution changes it by at most this fraction.
[<Literal>]
let private ResidualLimit = 5e-5

/// A shape's denoiser η, as a function from the distribution of |π + Z| and the normalized strength α to F and d.
type Denoiser = Observation -> float -> Expectations

/// τ from log(τ² − σ²).
let tauOf (setting: Setting) (logExcess: float) : float =
    Double.Hypot(setting.Sigma, exp (0.5 * logExcess))

/// The log excess of the estimate that is all zeros, whose MSE is E Π².
let logExcessOfZero (setting: Setting) : float =
    log (setting.Epsilon * Prior.meanSquare setting.Prior / setting.Delta)
    + 2.0 * log setting.Scale

/// The smallest τ that double precision resolves beside the prior.
let leastTau (setting: Setting) : float =
    Resolution * setting.Scale * sqrt (Prior.meanSquare setting.Prior)

/// The least log excess that a search tries.
let leastLogExcess (setting: Setting) : float =
    if setting.Sigma >= leastTau setting then
        -2.0 * LogLimit
    else
        2.0 * log (leastTau setting)

let coefficients (setting: Setting) (divergence: float) : EvolutionCoefficients =
    match setting.Spectrum with
    | Some spectrum -> spectrum.Coefficients divergence
    | None ->
        {
            NoiseGain = 1.0
            Delta = setting.Delta
            Calibration = 1.0 - divergence / setting.Delta
        }

/// R, the excess after one step of the state evolution relative to τ²: the next τ² is σ² + τ²·R. For independent
/// columns R = F/δ.
let relativeExcess (setting: Setting) (tau: float) (expectations: Expectations) : float =
    let terms = coefficients setting expectations.Divergence

    (terms.NoiseGain - 1.0) * pown (setting.Sigma / tau) 2
    + max expectations.Risk Double.Epsilon / terms.Delta

/// log((τ² − σ²)/(τ²·R)). It is zero at a fixed point, and positive where a step of the state evolution would lower τ.
let slack (setting: Setting) (logExcess: float) (expectations: Expectations) : float =
    let tau = tauOf setting logExcess

    let least =
        if setting.Spectrum.IsSome then
            MinRelativeExcess * pown (setting.Sigma / tau) 2
        else
            0.0

    logExcess
    - log (max (least + Double.Epsilon) (relativeExcess setting tau expectations))
    - 2.0 * log tau

/// The log excess of the fixed point, given F and d as a function of τ.
let logExcessAt (setting: Setting) (atTau: float -> Expectations) : float option =
    let slackAt (logExcess: float) =
        slack setting logExcess (atTau (tauOf setting logExcess))

    Roots.ofIncreasing Tolerance slackAt (leastLogExcess setting, LogLimit) (logExcessOfZero setting) 1.0

/// λ/(α·τ).
let calibration (setting: Setting) (expectations: Expectations) : float =
    (coefficients setting expectations.Divergence).Calibration

/// The upper limit of the divergence: δ, or with a spectrum the rank over p.
let maxDivergence (setting: Setting) : float =
    setting.Spectrum
    |> Option.fold (fun _ spectrum -> spectrum.RankShare) setting.Delta

let private tooWeak: SlopeError =
    NoAnswer
        "The effective noise tau falls to 0, or too near it to compute: the signal is recovered exactly. Raise sigma or the strength."

let tooExtreme: SlopeError =
    NoAnswer "The prior, the noise and the strength are too far apart in size for double precision. Bring them closer."

/// One step of the state evolution, τ² ← σ² + τ²·R, given F and d at τ.
let next (setting: Setting) (tau: float) (expectations: Expectations) : float =
    tau
    * sqrt (pown (setting.Sigma / tau) 2 + relativeExcess setting tau expectations)

/// Whether τ is a fixed point. With extreme inputs rounding can mislead a search, so its answer is checked.
let isFixed (setting: Setting) (tau: float) (expectations: Expectations) : bool =
    abs (next setting tau expectations / tau - 1.0) <= ResidualLimit

/// The fixed point τ for a normalized strength α.
let fixedTau (setting: Setting) (denoiser: Denoiser) (alpha: float) : Result<float, SlopeError> =
    // As τ → ∞, Π/τ → 0 and F tends to the risk on pure noise. A fixed point needs that to be below δ.
    let onNoise = denoiser Observation.noise alpha
    let delta = (coefficients setting onNoise.Divergence).Delta

    if onNoise.Risk >= delta then
        noAnswer
            $"The state evolution has no fixed point at alpha = {show alpha}: the risk on pure noise, {show onNoise.Risk}, is not below delta = {show delta}. Raise alpha, the ratio or the split."
    else
        match logExcessAt setting (fun tau -> denoiser (Observation.at setting tau) alpha) with
        | Some logExcess -> Ok(tauOf setting logExcess)
        | None -> Error tooWeak

/// τ, and the calibration's factor, for a normalized strength α.
let fromNormalized (setting: Setting) (denoiser: Denoiser) (alpha: float) : Result<float * float, SlopeError> =
    fixedTau setting denoiser alpha
    |> Result.bind (fun tau ->
        let expectations = denoiser (Observation.at setting tau) alpha

        if calibration setting expectations > 0.0 then
            Ok(tau, calibration setting expectations)
        else
            noAnswer
                $"No positive lambda gives alpha = {show alpha}: the fit would need {show expectations.Divergence} degrees of freedom per feature, and has only delta = {show (maxDivergence setting)}. Raise alpha.")

/// τ and α for a strength λ on the paper's scale. At each τ the calibration fixes α, and the state evolution then fixes τ.
let fromStrength (setting: Setting) (denoiser: Denoiser) (lambda: float) : Result<float * float, SlopeError> =
    let lastLogAlpha = ref 0.0
    let lastMove = ref 0.5

    let calibrate (tau: float) (atAlpha: float -> Expectations) =
        let surplus (logAlpha: float) =
            calibration setting (atAlpha (exp logAlpha)) - lambda / tau * exp -logAlpha

        // The calibration's factor is at most 1, so α ≥ λ/τ.
        let least = log (lambda / tau)

        let logAlpha =
            Roots.ofIncreasing Tolerance surplus (least, max least LogLimit) lastLogAlpha.Value lastMove.Value
            |> Option.defaultValue least

        lastMove.Value <- Math.Clamp(abs (logAlpha - lastLogAlpha.Value), 1e-6, 0.5)
        lastLogAlpha.Value <- logAlpha
        exp logAlpha

    let atTau (tau: float) =
        let atAlpha = denoiser (Observation.at setting tau)
        atAlpha (calibrate tau atAlpha)

    match logExcessAt setting atTau |> Option.map (tauOf setting) with
    | Some tau -> Ok(tau, calibrate tau (denoiser (Observation.at setting tau)))
    | None -> Error tooWeak
