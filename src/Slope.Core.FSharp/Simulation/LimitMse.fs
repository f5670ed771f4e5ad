/// The least MSE that one shape reaches at any λ, in the limit of large n and p.
module internal Slope.Core.Simulation.LimitMse

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory

/// The logarithms of the normalized top levels α₁ that the search scans.
let private logLevels: float[] = Minima.evenly 12 (log 0.02) (log 20.0)

/// Solves the state evolution τ² = σ² + MSE(τ, α)/δ, with the α of the least MSE at each τ. Then MSE = δ·(τ² − σ²).
let ofShape (setting: Setting) (shape: Shape) : Result<float, SlopeError> =
    LimitShape.ofShape setting shape
    |> Result.bind (fun limit ->
        let respond = LimitShape.denoiser limit

        let leastRisk (tau: float) : Expectations =
            let responseTo = respond (Observation.at setting tau)

            let at (logLevel: float) : Expectations =
                responseTo (exp logLevel / LimitShape.peak limit)

            at (Minima.over logLevels (at >> _.Risk)).At

        match EffectiveNoise.logExcessAt setting leastRisk with
        | Some logExcess -> Ok(setting.Delta * exp logExcess / pown setting.Scale 2)
        | None -> noAnswer "The signal is recovered exactly, so the least MSE is 0. Raise sigma.")
