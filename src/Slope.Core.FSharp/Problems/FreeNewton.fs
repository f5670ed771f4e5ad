namespace Slope.Core.Problems

open System
open System.Buffers
open Slope.Core.Numerics
open Slope.Core.Losses

/// Where Newton's method left the free variables.
[<Struct>]
type internal FreeFit =
    {
        Loss: float
        /// Half the squared Newton decrement: what one more step would gain, by the quadratic model.
        Decrement: float
        /// Whether the linear predictors were still moving when the loss had all but stopped falling.
        Diverges: bool
    }

/// Newton's method on the variables that are not penalized. The residual is a dual point only once their gradient is zero.
[<Sealed>]
type internal FreeNewton(smooth: ISmoothLoss, free: int[], ridge: float) =
    /// Far from the minimum, a step moves a linear predictor by about 1, and few need to move by more than this.
    [<Literal>]
    let MaxSteps = 100

    /// The decrement to reach, relative to the loss. The gradient is then about its square root.
    [<Literal>]
    let Tolerance = 1e-22

    /// Below this relative decrement, a step that does not halve it has reached the rounding error.
    [<Literal>]
    let NearRounding = 1e-14

    let solved = Array.zeroCreate<float> free.Length
    let step = Array.zeroCreate<float> free.Length
    let factor = Cholesky()

    let solve () : float =
        smooth.Gradient(ReadOnlySpan free, Span solved)
        factor.Forward(solved, 0)
        factor.Backward(solved, step, 0)
        0.5 * Vectors.dot solved solved

    let isSmall (loss: float) (decrement: float) : bool =
        not (decrement > Tolerance * max loss smooth.Rounding)

    /// Writes Newton's step, and returns the decrement. The last Hessian is good enough to show that no step is needed.
    let findStep (loss: float) : float =
        let decrement = if factor.Size > 0 then solve () else infinity

        if factor.Size > 0 && (smooth.IsQuadratic || isSmall loss decrement) then
            decrement
        else
            factor.Clear()
            Factoring.extend factor (smooth.Hessian()) ridge (ReadOnlySpan free)
            solve ()

    /// Minimizes over the free coefficients, from the loss's present point.
    member _.Minimize(coefficients: float[], firstLoss: float) : FreeFit =
        let mutable state =
            {
                Loss = firstLoss
                Decrement = (if free.Length = 0 then 0.0 else findStep firstLoss)
                Diverges = false
            }

        let mutable stepsLeft = MaxSteps

        while stepsLeft > 0 && not (isSmall state.Loss state.Decrement) do
            let before = ArrayPool<float>.Shared.Rent coefficients.Length
            coefficients.CopyTo(before, 0)

            free
            |> Array.iteri (fun i variable -> coefficients[variable] <- coefficients[variable] + step[i])

            let loss =
                (LineSearch.backtrack smooth (fun _ -> 0.0) before state.Loss coefficients).Loss

            ArrayPool<float>.Shared.Return before
            let decrement = findStep loss
            let diverges = LineSearch.isDiverging smooth state.Decrement firstLoss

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
