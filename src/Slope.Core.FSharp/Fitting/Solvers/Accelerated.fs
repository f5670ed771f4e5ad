namespace Slope.Core

open System

/// Accelerated proximal-gradient steps on a quadratic model over some of its variables. The gradient is linear, so
/// that of the extrapolated point follows from the last two, and a step costs one product. `stiff` holds any
/// directions of huge curvature, which the steps treat exactly.
[<Sealed>]
type internal Accelerated
    (
        curvature: ICurvature,
        variables: int[],
        regularizer: Regularizer,
        strength: float,
        start: float[],
        startGradient: float[],
        stiff: float[][],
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

    /// A step along stiff directions may be off by this share of its length, since the next one makes up for it.
    [<Literal>]
    let Inexactness = 0.1

    let stiffProx =
        if stiff.Length = 0 then
            None
        else
            Some(StiffProx(stiff, regularizer, strength, firstLipschitz))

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
    let attempt (accuracy: float) : bool =
        let trial = lastPoint

        match stiffProx with
        | Some prox -> prox.Step(ahead, aheadGradient, lipschitz, accuracy, trial)
        | None ->
            Kernels.addDifference ahead (1.0 / lipschitz) aheadGradient zeros trial
            regularizer.Prox(strength / lipschitz, trial)

        differentiate trial lastGradient
        let squares = Kernels.dotDifferences trial ahead trial ahead

        let curved =
            Kernels.dotDifferences trial ahead aheadGradient lastGradient
            - (match stiffProx with
               | Some prox -> prox.Curvature(trial, ahead)
               | None -> 0.0)

        let fits =
            curved <= lipschitz * squares
            || squares <= Rounding * Kernels.dot (ReadOnlySpan trial) (ReadOnlySpan trial)

        if not fits then
            lipschitz <- max (1.3 * lipschitz) (curved / squares)

        fits

    let step (accuracy: float) : unit =
        let nextMomentum = 0.5 + sqrt (0.25 + momentum * momentum)
        let push = (momentum - 1.0) / nextMomentum
        Kernels.addDifference point push point lastPoint ahead
        Kernels.addDifference gradient push gradient lastGradient aheadGradient
        lipschitz <- Easing * lipschitz
        let mutable tries = 1

        while not (attempt accuracy) && tries < MaxBacktracks do
            tries <- tries + 1

        let next, nextGradient = lastPoint, lastGradient
        let against = Kernels.dotDifferences ahead next next point

        // Momentum that points uphill is dropped (O'Donoghue and Candès, 2015).
        momentum <- if against > 0.0 then 1.0 else nextMomentum
        lastPoint <- point
        lastGradient <- gradient
        point <- next
        gradient <- nextGradient

    member _.Point: float[] = point
    member _.Gradient: float[] = gradient
    member _.Lipschitz: float = lipschitz

    /// Takes in a change that was made to the point, and forgets the momentum.
    member _.Restart() : unit =
        differentiate point gradient
        stiffProx |> Option.iter _.Forget()
        momentum <- 1.0

    member _.Step() : unit = step Inexactness

    /// The gradient as it would be after `Finish`, by which to judge the last step.
    member _.Outlook: float[] =
        match stiffProx with
        | Some prox ->
            let outlook = Array.copy gradient
            prox.Discount outlook
            outlook
        | None -> gradient

    /// Ends with an exact step, because a tiny error along a stiff direction is a large one in the gradient.
    member _.Finish() : unit =
        if stiffProx.IsSome then
            momentum <- 1.0
            step 0.0
