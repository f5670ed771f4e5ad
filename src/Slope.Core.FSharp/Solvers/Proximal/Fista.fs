namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics

/// A proximal-gradient step, with its own rule for the step size.
type internal IProximalStep =
    /// Writes the step from the point ahead, which is the last point plus `inertia` times the last move. Returns false
    /// if no step lowers the objective.
    abstract Take: inertia: float * ahead: float[] * next: float[] -> bool

/// FISTA, the accelerated proximal-gradient method (Beck and Teboulle, 2009). It restarts whenever its momentum points
/// uphill (O'Donoghue and Candès, 2015). Without acceleration it is ISTA.
[<Sealed>]
type internal Fista(start: float[], accelerate: bool) =
    let mutable point = Array.copy start
    let mutable last = Array.copy start
    let ahead = Array.copy start
    let mutable momentum = 1.0

    /// The present point. Its array is overwritten two steps later.
    member _.Point: float[] = point

    /// Where the last step started.
    member _.Ahead: float[] = ahead

    member _.Restart() : unit = momentum <- 1.0

    member _.Step(step: IProximalStep) : bool =
        let nextMomentum = 0.5 + Math.Sqrt(0.25 + momentum * momentum)
        let inertia = (momentum - 1.0) / nextMomentum
        momentum <- nextMomentum
        Kernels.addDifference point inertia point last ahead
        let next = last
        let isTaken = step.Take(inertia, ahead, next)

        if
            not (isTaken && accelerate)
            || Kernels.dotDifferences ahead next next point > 0.0
        then
            momentum <- 1.0

        if isTaken then
            last <- point
            point <- next

        isTaken
