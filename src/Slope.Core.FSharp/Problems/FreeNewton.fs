namespace Slope.Core.Problems

open System
open System.Buffers
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Losses

/// Where Newton's method left the free variables.
[<Struct>]
type internal FreeFit =
    {
        Loss: float
        /// What one more step would gain, by the quadratic model.
        Decrement: float
        /// Whether the predictions were still running off when the loss had all but stopped falling.
        Diverges: bool
    }

module internal Divergence =
    /// Newton's steps toward a minimum shrink at once, but those toward an infimum keep moving predictions by about 1.
    /// The gain is that of the last move itself: a long move that happens to land on the minimum gains much.
    let isDiverging (smooth: ISmoothLoss) (gain: float) (firstLoss: float) : bool =
        let flat, longMove = 1e-10, 0.1
        gain <= flat * firstLoss && smooth.LastMove > longMove

/// Newton's method on the variables that are not penalized. The residual is a dual point only once their gradient is zero.
[<Sealed>]
type internal FreeNewton(smooth: ISmoothLoss, free: int[], ridge: float) =
    /// Far from the minimum a step moves a predictor by about 1, and few predictors need to move further than this.
    [<Literal>]
    let MaxSteps = 100

    /// The decrement to reach, relative to the loss. The gradient is its square root.
    [<Literal>]
    let Tolerance = 1e-22

    /// Below this relative decrement, a step that does not halve it has met rounding.
    [<Literal>]
    let NearRounding = 1e-14

    let solved = Array.zeroCreate<float> free.Length
    let step = Array.zeroCreate<float> free.Length

    let factor = Cholesky()

    let plan () : float =
        if not smooth.IsQuadratic then
            factor.Clear()

        if factor.Size = 0 then
            Factoring.extend factor (smooth.Hessian()) ridge (ReadOnlySpan free)

        smooth.Gradient(ReadOnlySpan free, Span solved)
        factor.Forward(solved, 0)
        factor.Backward(solved, step, 0)
        0.5 * Kernels.dot (ReadOnlySpan solved) (ReadOnlySpan solved)

    /// Minimizes over the free coefficients, from the loss's present point.
    member _.Minimize(coefficients: float[], firstLoss: float) : FreeFit =
        let mutable state =
            {
                Loss = firstLoss
                Decrement = (if free.Length = 0 then 0.0 else plan ())
                Diverges = false
            }

        let mutable stepsLeft = MaxSteps

        while stepsLeft > 0 && state.Decrement > Tolerance * max state.Loss smooth.Rounding do
            let before = ArrayPool<float>.Shared.Rent coefficients.Length
            coefficients.CopyTo(before, 0)

            free
            |> Array.iteri (fun i variable -> coefficients[variable] <- coefficients[variable] + step[i])

            let loss =
                (LineSearch.backtrack smooth (fun _ -> 0.0) before state.Loss coefficients).Loss

            ArrayPool<float>.Shared.Return before
            let decrement = plan ()
            let diverges = Divergence.isDiverging smooth state.Decrement firstLoss

            let isStuck =
                decrement > 0.5 * state.Decrement
                && decrement < NearRounding * firstLoss + smooth.Rounding

            stepsLeft <- if diverges || isStuck then 0 else stepsLeft - 1

            state <-
                {
                    Loss = loss
                    Decrement = decrement
                    Diverges = diverges
                }

        state
