/// The duality gap of a problem with a ridge Σ dⱼ·bⱼ²/2. The residual is then a dual point without any shrinking. Let g
/// be the negative gradient of the loss with its ridge. For any z in the dual ball of the penalty J, the gap is at most
///     J(b) − zᵀb + Σ (gⱼ − zⱼ)²/(2·dⱼ).
/// This holds even at λ = 0, and is of second order in the distance from the solution.
module internal Slope.Core.Solvers.RidgeGap

open System
open Slope.Core.Numerics
open Slope.Core.Penalties

/// The bound when z is the projection of g + κb on the ball, with κ = min dⱼ. That z is g at the solution, and is the
/// best one if all dⱼ are equal. It is infinite if there is no ridge.
let bound (regularizer: Regularizer) (lambda: float) (diagonal: float[]) (point: float[]) (gradient: float[]) : float =
    if diagonal.Length = 0 then
        infinity
    else
        let kappa = Array.min diagonal
        let shifted = Array.sub gradient 0 diagonal.Length
        Kernels.addScaled kappa (ReadOnlySpan point) 0.0 (Span shifted)
        let outside = Array.copy shifted
        regularizer.Prox(lambda, outside)
        let mutable aligned = 0.0
        let mutable squares = 0.0

        for j in 0 .. diagonal.Length - 1 do
            let projected = shifted[j] - outside[j]
            let left = gradient[j] - projected
            aligned <- aligned + projected * point[j]
            squares <- squares + left * left / diagonal[j]

        abs (lambda * regularizer.Value point - aligned) + 0.5 * squares
