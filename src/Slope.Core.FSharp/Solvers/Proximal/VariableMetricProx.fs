namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics
open Slope.Core.Penalties

/// A proximal step in the metric L·I + VVᵀ (Becker and Fadili, 2012). Without an intercept the columns are not centred,
/// and their means add a huge low-rank part VVᵀ to the Hessian, with one direction for each output. A step that treats
/// that part exactly can be as long as it would be for centred columns.
///
/// From a point a with the negative gradient g, the step ends at b(θ) = prox(a + (g − Vθ)/L), for the multiplier θ at
/// which F(θ) = Vᵀ(b(θ) − a) − θ is zero. F is the gradient of a concave dual function, which BFGS maximizes.
[<Sealed>]
type internal VariableMetricProx(directions: float[][], regularizer: Regularizer, lambda: float, firstLipschitz: float)
    =
    /// A step needs only a few evaluations of the prox. The bound ends a search that rounding keeps from converging.
    [<Literal>]
    let MaxEvaluations = 200

    /// A line search ends where the slope has fallen to this share, as in the strong Wolfe condition.
    [<Literal>]
    let SlopeShare = 0.5

    /// Until it has bracketed the root, it lengthens its step by at most this factor.
    [<Literal>]
    let Expansion = 10.0

    /// The squared rounding error of a step, relative to the squared length of the point.
    [<Literal>]
    let Rounding = 1e-31

    let count = directions.Length
    let zeros = Array.zeroCreate<float> directions[0].Length

    /// BFGS's estimate of the inverse of −F′. It starts from the diagonal of −F′ for a prox that is the identity.
    let inverse =
        Array.init count (fun k ->
            Array.init count (fun l ->
                if k = l then
                    1.0 / (1.0 + Vectors.dot directions[k] directions[k] / firstLipschitz)
                else
                    0.0))

    /// θ and F(θ), as last evaluated.
    let mutable theta = Array.zeroCreate<float> count
    let mutable residual = Array.zeroCreate<float> count

    /// Where the last step started.
    let origin = Array.copy zeros
    let mutable hasOrigin = false

    /// Vᵀ(point − from).
    let along (point: float[]) (from: float[]) : float[] =
        directions
        |> Array.map (fun direction -> Kernels.dotDifferences direction zeros point from)

    let newton () : float[] =
        inverse |> Array.map (Vectors.dot residual)

    /// The BFGS update, from a move of θ and the fall of F over it.
    let updateInverse (move: float[]) (fall: float[]) : unit =
        let curvature = Vectors.dot move fall

        if curvature > 0.0 then
            let image = inverse |> Array.map (Vectors.dot fall)
            let growth = 1.0 + Vectors.dot fall image / curvature

            for k in 0 .. count - 1 do
                for l in 0 .. count - 1 do
                    let change = growth * move[k] * move[l] - move[k] * image[l] - image[k] * move[l]
                    inverse[k][l] <- inverse[k][l] + change / curvature

    /// ‖Vᵀ(point − from)‖², the part of the curvature along a move that is due to V.
    member _.Curvature(point: float[], from: float[]) : float =
        let parts = along point from
        Vectors.dot parts parts

    /// Adds VF to the negative gradient at the end of the last step, which removes the error due to an inexact θ.
    member _.Correct(gradient: float[]) : unit =
        for k in 0 .. count - 1 do
            Vectors.add residual[k] directions[k] gradient

    /// To be called when something else has moved the point.
    member _.Reset() : unit =
        theta <- Array.zeroCreate count
        residual <- Array.zeroCreate count
        hasOrigin <- false

    /// Writes the step's end into the destination, with an error of about this share of the step's length.
    member _.Step(from: float[], gradient: float[], lipschitz: float, accuracy: float, destination: float[]) : unit =
        let evaluate (trial: float[]) : unit =
            Kernels.addDifference from (1.0 / lipschitz) gradient zeros destination

            for k in 0 .. count - 1 do
                Vectors.add (-trial[k] / lipschitz) directions[k] destination

            regularizer.Prox(lambda / lipschitz, destination)
            theta <- trial
            residual <- Vectors.plus -1.0 trial (along destination from)

        let isAccurate () : bool =
            let squares = Kernels.dotDifferences destination from destination from
            let allowed = accuracy * accuracy * squares + Rounding * Vectors.dot from from
            not (Vectors.dot (newton ()) residual > lipschitz * allowed)

        // θ + Vᵀa changes little from step to step, which gives a warm start.
        evaluate (
            if hasOrigin then
                theta |> Vectors.plus 1.0 (newton ()) |> Vectors.plus 1.0 (along origin from)
            else
                theta
        )

        from.CopyTo(origin, 0)
        hasOrigin <- true
        let mutable evaluations = 1

        while evaluations < MaxEvaluations && not (isAccurate ()) do
            let start, startResidual, move = theta, residual, newton ()
            let firstSlope = Vectors.dot move startResidual
            let mutable low, lowSlope = 0.0, firstSlope
            let mutable high, highSlope = infinity, 0.0
            let mutable length = 1.0
            let mutable slope = firstSlope

            while evaluations < MaxEvaluations && abs slope > SlopeShare * firstSlope do
                evaluate (Vectors.plus length move start)
                evaluations <- evaluations + 1
                slope <- Vectors.dot move residual

                if slope > 0.0 then
                    low <- length
                    lowSlope <- slope
                else
                    high <- length
                    highSlope <- slope

                // The secant method, kept away from the ends of the bracket, because F has a sharp kink where the first
                // variable enters.
                length <-
                    if high = infinity then
                        length / max (1.0 / Expansion) (1.0 - slope / firstSlope)
                    else
                        low + (high - low) * Math.Clamp(lowSlope / (lowSlope - highSlope), 0.1, 0.9)

            updateInverse (Vectors.plus -1.0 start theta) (Vectors.plus -1.0 residual startResidual)
