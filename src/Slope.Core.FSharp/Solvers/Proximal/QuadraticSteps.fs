namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics
open Slope.Core.Losses

/// The steps of `Fista` on a quadratic model, restricted to some variables. The gradient is linear, so that of the
/// extrapolated point follows from the last two, and a step costs one product with the Hessian. `meanDirections` holds
/// the V of `VariableMetricProx`, or is empty for ordinary steps.
[<Sealed>]
type internal QuadraticSteps(part: Subproblem, variables: int[], meanDirections: float[][], firstLipschitz: float) =
    /// Each backtrack raises the Lipschitz estimate to the curvature that it met, so few are needed unless that is not
    /// finite.
    [<Literal>]
    let MaxBacktracks = 60

    /// If a step's square is below this share of the point's, its curvature is only rounding error.
    [<Literal>]
    let Rounding = 1e-28

    /// The Lipschitz estimate shrinks by this at each step, to follow the curvature along the way, and grows by at
    /// least the second factor when a step was too long.
    [<Literal>]
    let Decrease = 0.97

    [<Literal>]
    let Increase = 1.3

    /// A variable-metric step may be off by this share of its length, since the next step makes up for it.
    [<Literal>]
    let Inexactness = 0.1

    let hessian, regularizer, lambda = part.Model.Hessian, part.Regularizer, part.Lambda
    let start, startGradient = part.Coefficients, part.Gradient

    let metricProx =
        if meanDirections.Length = 0 then
            None
        else
            Some(VariableMetricProx(meanDirections, regularizer, lambda, firstLipschitz))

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
        Vectors.add 1.0 startGradient destination

    /// Tries a proximal step from the point ahead, and writes its gradient into `lastGradient`. False if it was too
    /// long.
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
            curved <= lipschitz * squares || squares <= Rounding * Vectors.dot trial trial

        if not fits then
            lipschitz <- max (Increase * lipschitz) (curved / squares)

        fits

    interface IProximalStep with
        member _.Take(inertia, ahead, next) =
            Kernels.addDifference gradient inertia gradient lastGradient aheadGradient
            lipschitz <- Decrease * lipschitz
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

    /// To be called when something else has moved the point. It finds the gradient there, and drops the momentum.
    member _.Restart() : unit =
        differentiate loop.Point gradient
        metricProx |> Option.iter _.Reset()
        loop.Restart()

    member this.Step() : unit = loop.Step this |> ignore

    /// The negative gradient without the error of an inexact step, as it would be after `Finish`.
    member _.CorrectedGradient: float[] =
        match metricProx with
        | Some prox ->
            let corrected = Array.copy gradient
            prox.Correct corrected
            corrected
        | None -> gradient

    /// Ends with an exact step, because a tiny error along the means is a large one in the gradient.
    member this.Finish() : unit =
        if metricProx.IsSome then
            loop.Restart()
            accuracy <- 0.0
            this.Step()
