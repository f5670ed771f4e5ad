namespace Slope.Core.Solvers

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties

/// A proximal step in the metric L·I + VVᵀ (Becker and Fadili, 2012). With no intercept, the columns' means give the
/// Hessian a huge part VVᵀ, with one direction for each output. A step that treats that part exactly can be as long
/// as centred columns allow. From a point a with the negative gradient g, it ends at b(θ) = prox(a + (g − Vθ)/L) for
/// the θ at which F(θ) = Vᵀ(b(θ) − a) − θ is zero. F is the gradient of a concave function, so BFGS finds that θ.
[<Sealed>]
type internal VariableMetricProx(directions: float[][], regularizer: Regularizer, lambda: float, firstLipschitz: float)
    =
    /// A step takes a few. The bound ends a search that rounding keeps from its accuracy.
    [<Literal>]
    let MaxEvaluations = 200

    /// A line search ends where the slope has fallen to this share, and lengthens its step by at most the factor.
    [<Literal>]
    let Flatness = 0.5

    [<Literal>]
    let Expansion = 10.0

    /// A step is good to this share of the point, in squares.
    [<Literal>]
    let Rounding = 1e-31

    let count = directions.Length
    let zeros = Array.zeroCreate<float> directions[0].Length

    let dot (x: float[]) (y: float[]) : float =
        Kernels.dot (ReadOnlySpan x) (ReadOnlySpan y)

    let plus (x: float[]) (scale: float) (y: float[]) : float[] =
        Array.map2 (fun one other -> one + scale * other) x y

    /// The inverse of −F′, which starts as if the prox moved with every variable.
    let inverse =
        Array.init count (fun k ->
            Array.init count (fun l ->
                if k = l then
                    1.0 / (1.0 + dot directions[k] directions[k] / firstLipschitz)
                else
                    0.0))

    let mutable force = Array.zeroCreate<float> count
    let mutable imbalance = Array.zeroCreate<float> count

    /// Where the last step started.
    let origin = Array.copy zeros
    let mutable hasOrigin = false

    let along (point: float[]) (from: float[]) : float[] =
        directions
        |> Array.map (fun direction -> Kernels.dotDifferences direction zeros point from)

    let newton () : float[] = inverse |> Array.map (dot imbalance)

    /// BFGS, from a move of θ and the fall of F over it.
    let learn (move: float[]) (fall: float[]) : unit =
        let curvature = dot move fall

        if curvature > 0.0 then
            let image = inverse |> Array.map (dot fall)
            let growth = 1.0 + dot fall image / curvature

            for k in 0 .. count - 1 do
                for l in 0 .. count - 1 do
                    let change = growth * move[k] * move[l] - move[k] * image[l] - image[k] * move[l]
                    inverse[k][l] <- inverse[k][l] + change / curvature

    /// ‖Vᵀ(point − from)‖², the stiff part of a move's curvature.
    member _.Curvature(point: float[], from: float[]) : float =
        let parts = along point from
        dot parts parts

    /// Adds VF to the gradient at the last step's end. That leaves out what the step's own error put into it.
    member _.Discount(gradient: float[]) : unit =
        for k in 0 .. count - 1 do
            Kernels.addScaled imbalance[k] (ReadOnlySpan directions[k]) 0.0 (Span gradient)

    /// To be called when something else has moved the point to where no error is left.
    member _.Forget() : unit =
        force <- Array.zeroCreate count
        imbalance <- Array.zeroCreate count
        hasOrigin <- false

    /// Writes the step's end into the destination, with an error of about this share of the step's length.
    member _.Step(from: float[], gradient: float[], lipschitz: float, accuracy: float, destination: float[]) : unit =
        let evaluate (trial: float[]) : unit =
            Kernels.addDifference from (1.0 / lipschitz) gradient zeros destination

            for k in 0 .. count - 1 do
                Kernels.addScaled (-trial[k] / lipschitz) (ReadOnlySpan directions[k]) 0.0 (Span destination)

            regularizer.Prox(lambda / lipschitz, destination)
            force <- trial
            imbalance <- plus (along destination from) -1.0 trial

        let isAccurate () : bool =
            let length = Kernels.dotDifferences destination from destination from
            not (dot (newton ()) imbalance > lipschitz * (accuracy * accuracy * length + Rounding * dot from from))

        // θ + Vᵀa changes little from step to step.
        evaluate (
            if hasOrigin then
                plus (plus force 1.0 (newton ())) 1.0 (along origin from)
            else
                force
        )

        from.CopyTo(origin, 0)
        hasOrigin <- true
        let mutable evaluations = 1

        while evaluations < MaxEvaluations && not (isAccurate ()) do
            let start, startImbalance, move = force, imbalance, newton ()
            let firstSlope = dot move startImbalance
            let mutable low, lowSlope = 0.0, firstSlope
            let mutable high, highSlope = infinity, 0.0
            let mutable reach = 1.0
            let mutable slope = firstSlope

            while evaluations < MaxEvaluations && abs slope > Flatness * firstSlope do
                evaluate (plus start reach move)
                evaluations <- evaluations + 1
                slope <- dot move imbalance

                if slope > 0.0 then
                    low <- reach
                    lowSlope <- slope
                else
                    high <- reach
                    highSlope <- slope

                // Secants, kept off the ends of the bracket, because F bends sharply where the first variable enters.
                reach <-
                    if high = infinity then
                        reach / max (1.0 / Expansion) (1.0 - slope / firstSlope)
                    else
                        low + (high - low) * Math.Clamp(lowSlope / (lowSlope - highSlope), 0.1, 0.9)

            learn (plus force -1.0 start) (plus startImbalance -1.0 imbalance)
