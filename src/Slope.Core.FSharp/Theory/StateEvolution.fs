/// The state evolution τ² ← σ² + E(τ·η(Π/τ + Z) − Π)²/δ of a normalized penalty A, whose strength is α. Each τ has its
/// own η, because the shared magnitude h follows the law of Π/τ + Z. A setting's spectrum changes the coefficients.
[<RequireQualifiedAccess>]
module Slope.Core.Theory.StateEvolution

open Slope.Core

let private expectationsAt (setting: Setting) (shape: LimitShape) (alpha: float) (tau: float) : Expectations =
    LimitShape.denoiser shape (Observation.at setting tau) alpha

/// The effective noise that follows τ.
let step (setting: Setting) (normalized: Penalty) (tau: float) : Result<float, SlopeError> =
    result {
        do! require (tau > 0.0 && tau <= 1e100) "tau" $"tau must be positive and at most 1e100, but it is {show tau}."
        let! shape = LimitShape.ofPenalty "alpha" setting normalized

        if tau < EffectiveNoise.leastTau setting then
            return!
                noAnswer
                    $"tau = {show tau} is too small beside the prior for double precision. The least is {show (EffectiveNoise.leastTau setting)}."
        else
            return EffectiveNoise.next setting tau (expectationsAt setting shape normalized.Lambda tau)
    }

/// The τ that `step` leaves in place. `Prediction.ofNormalized` goes on from it to λ, the TPP, the FDP and the MSE.
let fixedPoint (setting: Setting) (normalized: Penalty) : Result<float, SlopeError> =
    result {
        let! shape = LimitShape.ofPenalty "alpha" setting normalized

        let! tau =
            EffectiveNoise.fixedTau setting (LimitShape.denoiser shape) normalized.Lambda

        if EffectiveNoise.isFixed setting tau (expectationsAt setting shape normalized.Lambda tau) then
            return tau
        else
            return! Error EffectiveNoise.tooExtreme
    }
