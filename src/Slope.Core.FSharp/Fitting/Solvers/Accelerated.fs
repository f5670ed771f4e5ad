namespace Slope.Core

open System
open System.Runtime.CompilerServices

/// Accelerated proximal-gradient steps on a quadratic model over some of its variables. The gradient is linear, so
/// that of the extrapolated point follows from the last two, and a step costs one product.
[<Sealed>]
type internal Accelerated
    (
        model: Quadratic,
        variables: int[],
        regularizer: Regularizer,
        strength: float,
        start: float[],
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

    let image = Array.zeroCreate<float> model.Curvature.ImageLength
    let support = Support()
    let mutable point = Array.copy start
    let mutable gradient = vector ()
    let mutable lastPoint = vector ()
    let mutable lastGradient = vector ()
    let ahead = vector ()
    let aheadGradient = vector ()
    let mutable lipschitz = firstLipschitz
    let mutable momentum = 1.0

    [<MethodImpl(Lanes.Hot)>]
    let differentiate (at: float[]) (destination: float[]) : unit =
        support.Clear()

        for i in 0 .. at.Length - 1 do
            if at[i] <> 0.0 then
                support.Add(variables[i], -at[i])

        model.Linear.CopyTo(image, 0)
        model.Curvature.AddImage(support.Variables, support.Values, image)
        model.Curvature.Read(image, ReadOnlySpan variables, Span destination)

    /// A proximal step from the point ahead, into the buffers of the last point. False if it was too long.
    [<MethodImpl(Lanes.Hot)>]
    let attempt () : bool =
        let trial = lastPoint
        ahead.CopyTo(trial, 0)
        Kernels.addScaled (1.0 / lipschitz) (ReadOnlySpan aheadGradient) 0.0 (Span trial)
        regularizer.Prox(strength / lipschitz, trial)
        differentiate trial lastGradient
        let mutable squares = 0.0
        let mutable curved = 0.0

        for i in 0 .. trial.Length - 1 do
            let move = trial[i] - ahead[i]
            squares <- squares + move * move
            curved <- curved + move * (aheadGradient[i] - lastGradient[i])

        let fits =
            curved <= lipschitz * squares
            || squares <= Rounding * Kernels.dot (ReadOnlySpan trial) (ReadOnlySpan trial)

        if not fits then
            lipschitz <- max (1.3 * lipschitz) (curved / squares)

        fits

    do differentiate point gradient

    member _.Point: float[] = point
    member _.Gradient: float[] = gradient
    member _.Lipschitz: float = lipschitz

    /// Takes in a change that was made to the point, and forgets the momentum.
    member _.Restart() : unit =
        differentiate point gradient
        momentum <- 1.0

    [<MethodImpl(Lanes.Hot)>]
    member _.Step() : unit =
        let nextMomentum = 0.5 + sqrt (0.25 + momentum * momentum)
        let push = (momentum - 1.0) / nextMomentum

        for i in 0 .. point.Length - 1 do
            ahead[i] <- point[i] + push * (point[i] - lastPoint[i])
            aheadGradient[i] <- gradient[i] + push * (gradient[i] - lastGradient[i])

        lipschitz <- Easing * lipschitz
        let mutable tries = 1

        while not (attempt ()) && tries < MaxBacktracks do
            tries <- tries + 1

        let next, nextGradient = lastPoint, lastGradient
        let mutable against = 0.0

        for i in 0 .. point.Length - 1 do
            against <- against + (ahead[i] - next[i]) * (next[i] - point[i])

        // Momentum that points uphill is dropped (O'Donoghue and Candès, 2015).
        momentum <- if against > 0.0 then 1.0 else nextMomentum
        lastPoint <- point
        lastGradient <- gradient
        point <- next
        gradient <- nextGradient
