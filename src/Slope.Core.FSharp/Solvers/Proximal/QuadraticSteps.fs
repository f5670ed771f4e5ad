namespace Slope.Core.Solvers

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses

/// The steps of `Fista` on a quadratic model over some of its variables. The gradient is linear, so
/// that of the extrapolated point follows from the last two, and a step costs one product. `stiff` holds any
/// directions of huge curvature, which the steps treat exactly.
[<Sealed>]
type internal QuadraticSteps
    (
        hessian: IHessian,
        variables: int[],
        regularizer: Regularizer,
        lambda: float,
        start: float[],
        startGradient: float[],
        stiff: float[][],
        firstLipschitz: float
    ) =
    /// Each one takes the curvature that it met, so only a product that is not finite needs more than a few.
    [<Literal>]
    let MaxBacktracks = 60

    /// A step this much smaller than the point, in squares, measures rounding and not curvature.
    [<Literal>]
    let Rounding = 1e-28

    /// The Lipschitz estimate shrinks by this at each step, to follow the curvature along the way, and grows by at
    /// least the second factor when a step was too long.
    [<Literal>]
    let Easing = 0.97

    [<Literal>]
    let Tightening = 1.3

    /// A step along stiff directions may be off by this share of its length, since the next one makes up for it.
    [<Literal>]
    let Inexactness = 0.1

    let metricProx =
        if stiff.Length = 0 then
            None
        else
            Some(VariableMetricProx(stiff, regularizer, lambda, firstLipschitz))

    let vector () : float[] =
        Array.zeroCreate<float> variables.Length

    let zeros = vector ()
    let loop = Fista(start, true)
    let mutable gradient = Array.copy startGradient
    let mutable lastGradient = vector ()
    let aheadGradient = vector ()
    let mutable lipschitz = firstLipschitz
    let mutable accuracy = Inexactness

    let moved = Support()
    let image = Array.zeroCreate<float> hessian.ImageLength

    /// The negative gradient at b is that at the start, plus H·(start − b).
    let differentiate (at: float[]) (destination: float[]) : unit =
        moved.Clear()

        for i in 0 .. at.Length - 1 do
            if at[i] <> start[i] then
                moved.Add(variables[i], start[i] - at[i])

        Array.Clear image
        hessian.AddImage(moved.Variables, moved.Values, image)
        hessian.Read(image, ReadOnlySpan variables, Span destination)
        Kernels.addScaled 1.0 (ReadOnlySpan startGradient) 0.0 (Span destination)

    /// A proximal step from the point ahead, whose gradient takes the buffer of the last. False if it was too long.
    let attempt (ahead: float[]) (trial: float[]) : bool =
        match metricProx with
        | Some prox -> prox.Step(ahead, aheadGradient, lipschitz, accuracy, trial)
        | None ->
            Kernels.addDifference ahead (1.0 / lipschitz) aheadGradient zeros trial
            regularizer.Prox(lambda / lipschitz, trial)

        differentiate trial lastGradient
        let squares = Kernels.dotDifferences trial ahead trial ahead

        let curved =
            Kernels.dotDifferences trial ahead aheadGradient lastGradient
            - (match metricProx with
               | Some prox -> prox.Curvature(trial, ahead)
               | None -> 0.0)

        let fits =
            curved <= lipschitz * squares
            || squares <= Rounding * Kernels.dot (ReadOnlySpan trial) (ReadOnlySpan trial)

        if not fits then
            lipschitz <- max (Tightening * lipschitz) (curved / squares)

        fits

    interface IProximalStep with
        member _.Take(push, ahead, next) =
            Kernels.addDifference gradient push gradient lastGradient aheadGradient
            lipschitz <- Easing * lipschitz
            let mutable tries = 1

            while not (attempt ahead next) && tries < MaxBacktracks do
                tries <- tries + 1

            let nextGradient = lastGradient
            lastGradient <- gradient
            gradient <- nextGradient
            true

    member _.Point: float[] = loop.Point
    member _.Gradient: float[] = gradient
    member _.Lipschitz: float = lipschitz

    /// Takes in a change that was made to the point, and forgets the momentum.
    member _.Restart() : unit =
        differentiate loop.Point gradient
        metricProx |> Option.iter _.Forget()
        loop.Restart()

    member this.Step() : unit = loop.Step this |> ignore

    /// The gradient as it would be after `Finish`, by which to judge the last step.
    member _.Outlook: float[] =
        match metricProx with
        | Some prox ->
            let outlook = Array.copy gradient
            prox.Discount outlook
            outlook
        | None -> gradient

    /// Ends with an exact step, because a tiny error along a stiff direction is a large one in the gradient.
    member this.Finish() : unit =
        if metricProx.IsSome then
            loop.Restart()
            accuracy <- 0.0
            this.Step()
