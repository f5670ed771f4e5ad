/// The two equations that tie a penalty to its effective noise τ:
/// the state evolution τ² = σ² + τ²·F/δ, and the calibration λ = α·τ·(1 − E η′/δ).
/// A spectrum changes only their coefficients: see Coupling.
module internal Slope.Core.Theory.EffectiveNoise

open System
open Slope.Core
open Slope.Core.Numerics

/// The relative tolerance of τ² − σ² and of α, which are sought by their logarithms.
[<Literal>]
let private Tolerance = 1e-12

/// Below this τ per unit of the prior's size, doubles no longer resolve the noise around a coefficient.
[<Literal>]
let private Resolution = 1e-9

/// The logarithms of the smallest and largest quantities that a search tries.
[<Literal>]
let private LogLimit = 340.0

/// Orthogonal columns have τ = σ, so an excess is never taken to be below this share of σ².
[<Literal>]
let private LeastExcess = 1e-15

/// A τ that the state evolution moves by this share is no solution.
[<Literal>]
let private ResidualLimit = 5e-5

/// A penalty's shape: for a law, how η responds to each normalized strength α.
type Responder = Observation -> float -> Response

/// τ from the logarithm of its excess τ² − σ² = MSE/δ, which is the variable of every search over τ.
let tauOf (setting: Setting) (logExcess: float) : float =
    Double.Hypot(setting.Sigma, exp (0.5 * logExcess))

/// The log excess of the estimate that is all zeros, whose MSE is E Π².
let logExcessOfZero (setting: Setting) : float =
    log (setting.Epsilon * Prior.meanSquare setting.Prior / setting.Delta)
    + 2.0 * log setting.Scale

/// The least τ around which doubles resolve the prior.
let leastTau (setting: Setting) : float =
    Resolution * setting.Scale * sqrt (Prior.meanSquare setting.Prior)

/// The least log excess that a search tries.
let leastLogExcess (setting: Setting) : float =
    if setting.Sigma >= leastTau setting then
        -2.0 * LogLimit
    else
        2.0 * log (leastTau setting)

let coupling (setting: Setting) (freedom: float) : Coupling =
    match setting.Spectrum with
    | Some spectrum -> spectrum.Coupling freedom
    | None ->
        {
            NoiseGain = 1.0
            Delta = setting.Delta
            Calibration = 1.0 - freedom / setting.Delta
        }

/// The share of τ² that the state evolution puts above σ². It is F/δ for independent columns.
let load (setting: Setting) (tau: float) (response: Response) : float =
    let terms = coupling setting response.Freedom

    (terms.NoiseGain - 1.0) * pown (setting.Sigma / tau) 2
    + max response.Risk Double.Epsilon / terms.Delta

/// log((τ² − σ²) / (τ²·load)): zero at a fixed point, and positive where the response leaves room for a smaller τ.
let slack (setting: Setting) (logExcess: float) (response: Response) : float =
    let tau = tauOf setting logExcess

    let least =
        if setting.Spectrum.IsSome then
            LeastExcess * pown (setting.Sigma / tau) 2
        else
            0.0

    logExcess
    - log (max (least + Double.Epsilon) (load setting tau response))
    - 2.0 * log tau

/// The log excess at which a response, as a function of τ, meets the state evolution.
let logExcessAt (setting: Setting) (responseAt: float -> Response) : float option =
    let slackAt (logExcess: float) =
        slack setting logExcess (responseAt (tauOf setting logExcess))

    Roots.ofRising Tolerance slackAt (leastLogExcess setting, LogLimit) (logExcessOfZero setting) 1.0

/// λ/(α·τ).
let calibration (setting: Setting) (response: Response) : float =
    (coupling setting response.Freedom).Calibration

/// The degrees of freedom per feature that a fit cannot reach: δ, or the rank over p.
let capacity (setting: Setting) : float =
    setting.Spectrum
    |> Option.fold (fun _ spectrum -> spectrum.RankShare) setting.Delta

let private tooWeak: SlopeError =
    NoAnswer
        "The effective noise tau falls to 0, or too near it to compute: the signal is recovered exactly. Raise sigma or the strength."

let tooExtreme: SlopeError =
    NoAnswer "The prior, the noise and the strength are too far apart in size for double precision. Bring them closer."

/// The τ that follows this one, given η's response at it: τ² ← σ² + τ²·load.
let next (setting: Setting) (tau: float) (response: Response) : float =
    tau * sqrt (pown (setting.Sigma / tau) 2 + load setting tau response)

/// Whether τ meets the state evolution. Extreme inputs can spoil a search by rounding, and must not give a wrong number.
let isFixed (setting: Setting) (tau: float) (response: Response) : bool =
    abs (next setting tau response / tau - 1.0) <= ResidualLimit

/// τ for a normalized strength α.
let fixedTau (setting: Setting) (respond: Responder) (alpha: float) : Result<float, SlopeError> =
    // As τ grows the signal fades, and F falls to the risk on pure noise.
    let onNoise = respond Observation.noise alpha
    let delta = (coupling setting onNoise.Freedom).Delta

    if onNoise.Risk >= delta then
        NoAnswer
            $"The state evolution has no fixed point at alpha = {show alpha}: the risk on pure noise, {show onNoise.Risk}, is not below delta = {show delta}. Raise alpha, the ratio or the split."
        |> Error
    else
        match logExcessAt setting (fun tau -> respond (Observation.at setting tau) alpha) with
        | Some logExcess -> Ok(tauOf setting logExcess)
        | None -> Error tooWeak

/// τ, and the calibration's factor, for a normalized strength α.
let fromNormalized (setting: Setting) (respond: Responder) (alpha: float) : Result<float * float, SlopeError> =
    fixedTau setting respond alpha
    |> Result.bind (fun tau ->
        let response = respond (Observation.at setting tau) alpha

        if calibration setting response > 0.0 then
            Ok(tau, calibration setting response)
        else
            NoAnswer
                $"No positive lambda gives alpha = {show alpha}: the fit would need {show response.Freedom} degrees of freedom per feature, and has only delta = {show (capacity setting)}. Raise alpha."
            |> Error)

/// τ and α for a strength λ on the paper's scale. At each τ the calibration fixes α, and the state evolution then fixes τ.
let fromStrength (setting: Setting) (respond: Responder) (lambda: float) : Result<float * float, SlopeError> =
    let lastLogAlpha = ref 0.0
    let lastMove = ref 0.5

    let calibrate (tau: float) (responseTo: float -> Response) =
        let surplus (logAlpha: float) =
            calibration setting (responseTo (exp logAlpha)) - lambda / tau * exp -logAlpha

        // The calibration's factor is at most 1, so α ≥ λ/τ.
        let least = log (lambda / tau)

        let logAlpha =
            Roots.ofRising Tolerance surplus (least, max least LogLimit) lastLogAlpha.Value lastMove.Value
            |> Option.defaultValue least

        lastMove.Value <- Math.Clamp(abs (logAlpha - lastLogAlpha.Value), 1e-6, 0.5)
        lastLogAlpha.Value <- logAlpha
        exp logAlpha

    let responseAt (tau: float) =
        let responseTo = respond (Observation.at setting tau)
        responseTo (calibrate tau responseTo)

    match logExcessAt setting responseAt |> Option.map (tauOf setting) with
    | Some tau -> Ok(tau, calibrate tau (respond (Observation.at setting tau)))
    | None -> Error tooWeak
