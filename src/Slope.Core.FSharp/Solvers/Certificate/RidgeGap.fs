/// The duality gap that a squared term Σ dⱼ·bⱼ²/2 allows. The residual itself is then a dual point, and for any z in
/// the penalty's dual ball the gap is at most J(b) − zᵀb + Σ (gⱼ − zⱼ)²/2dⱼ, where g is the negative gradient of the
/// loss with that term. It needs no positive strength, and is of second order in the distance from the solution.
module internal Slope.Core.Solvers.RidgeGap

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties

/// z is the projection of g + κb on the ball. That is g at the solution, and the best z if every dⱼ is κ.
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
