namespace Slope.Core

open System

/// Accelerated proximal-gradient steps on a quadratic model over some of its variables. The gradient is linear, so
/// that of the extrapolated point follows from the last two, and a step costs one product.
[<Sealed>]
type internal Accelerated
    (
        curvature: ICurvature,
        variables: int[],
        regularizer: Regularizer,
        strength: float,
        start: float[],
        startGradient: float[],
        firstLipschitz: float
    ) =
    [<Literal>]
    let MaxBacktracks = 60

    /// A step this much smaller than the point, in squares, measures rounding and not curvature.
    [<Literal>]
    let Rounding = 1e-28

    /// The Lipschitz estimate shrinks by this at each step, to follow the curvature along the way.
    [<Literal>]
    let Easing = 0.97

    let vector () : float[] =
        Array.zeroCreate<float> variables.Length

    let zeros = vector ()
    let mutable point = Array.copy start
    let mutable gradient = Array.copy startGradient
    let mutable lastPoint = vector ()
    let mutable lastGradient = vector ()
    let ahead = vector ()
    let aheadGradient = vector ()
    let moved = vector ()
    let mutable lipschitz = firstLipschitz
    let mutable momentum = 1.0

    let multiply = curvature.Block variables

    /// The negative gradient at b is that at the start, plus H·(start − b).
    let differentiate (at: float[]) (destination: float[]) : unit =
        Kernels.addDifference zeros 1.0 start at moved
        multiply.Invoke(moved, destination)
        Kernels.addScaled 1.0 (ReadOnlySpan startGradient) 0.0 (Span destination)

    /// A proximal step from the point ahead, into the buffers of the last point. False if it was too long.
    let attempt () : bool =
        let trial = lastPoint
        Kernels.addDifference ahead (1.0 / lipschitz) aheadGradient zeros trial
        regularizer.Prox(strength / lipschitz, trial)
        differentiate trial lastGradient
        let squares = Kernels.dotDifferences trial ahead trial ahead
        let curved = Kernels.dotDifferences trial ahead aheadGradient lastGradient

        let fits =
            curved <= lipschitz * squares
            || squares <= Rounding * Kernels.dot (ReadOnlySpan trial) (ReadOnlySpan trial)

        if not fits then
            lipschitz <- max (1.3 * lipschitz) (curved / squares)

        fits

    member _.Point: float[] = point
    member _.Gradient: float[] = gradient
    member _.Lipschitz: float = lipschitz

    /// Takes in a change that was made to the point, and forgets the momentum.
    member _.Restart() : unit =
        differentiate point gradient
        momentum <- 1.0

    member _.Step() : unit =
        let nextMomentum = 0.5 + sqrt (0.25 + momentum * momentum)
        let push = (momentum - 1.0) / nextMomentum
        Kernels.addDifference point push point lastPoint ahead
        Kernels.addDifference gradient push gradient lastGradient aheadGradient
        lipschitz <- Easing * lipschitz
        let mutable tries = 1

        while not (attempt ()) && tries < MaxBacktracks do
            tries <- tries + 1

        let next, nextGradient = lastPoint, lastGradient
        let against = Kernels.dotDifferences ahead next next point

        // Momentum that points uphill is dropped (O'Donoghue and Candès, 2015).
        momentum <- if against > 0.0 then 1.0 else nextMomentum
        lastPoint <- point
        lastGradient <- gradient
        point <- next
        gradient <- nextGradient
