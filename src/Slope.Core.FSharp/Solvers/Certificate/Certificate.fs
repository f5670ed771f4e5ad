namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// How good a point is. The duality gap bounds its objective's distance from the minimum.
[<Struct>]
type internal Certificate =
    {
        /// The loss with any ridge, and that ridge's part of it.
        Loss: float
        Ridge: float
        Objective: float
        RelativeGap: float
        /// The relative gap to reach: the tolerance, or less where the loss is a small part of the objective.
        NeededGap: float
        /// The part of the gap that is due to gradients outside the penalty's dual ball.
        Infeasibility: float
        Iterations: int
    }

/// Takes the duality gap of a solver's coefficients over all variables, and decides whether it is small enough.
[<Sealed>]
type internal Certifier(problem: Problem, regularizer: Regularizer, ridged: RidgeLoss, coefficients: float[]) =
    /// With one huge effect, the penalty is nearly all of the objective, and a gap that is small against it says
    /// nothing of the other effects. So the gap must also be within this share of the loss, or ten times the tolerance.
    [<Literal>]
    let LossShare = 1e-3

    /// The rounding error of a gradient is about this share of λ_max.
    [<Literal>]
    let Rounding = 1e-14

    let smooth: ISmoothLoss = ridged
    let screened = ScreenedGradient(problem, regularizer, smooth, coefficients)
    let gradient = screened.Values
    let lambdaMax = Problem.lambdaMax problem regularizer

    let neededGap (lambda: float) (tolerance: float) (loss: float) (penalty: float) : float =
        if penalty > 0.0 then
            let rounding = Rounding * lambdaMax / lambda * penalty
            min tolerance ((max LossShare (10.0 * tolerance) * loss + rounding) / (loss + penalty))
        else
            tolerance

    member _.LambdaMax: float = lambdaMax

    /// The negative gradient of the last certificate. Entries that could not matter to it may be out of date.
    member _.Gradient: float[] = gradient

    /// To be called when the loss has moved to the coefficients.
    member _.Moved() : unit = screened.Moved()

    /// With t = 1/max(1, J*(g)), the dual point is t times the residual, and the gap is J(b) − t·gᵀb plus the
    /// divergence of that point's means from the fitted ones. With a ridge, `RidgeGap` may give a smaller one.
    member _.Certify(lambda: float, tolerance: float, freeFit: FreeFit, iterations: int) : Certificate =
        screened.Update lambda
        let penalty = lambda * regularizer.Value coefficients

        let dual =
            if problem.NullLoss = 0.0 then
                lambda
            else
                regularizer.Dual(lambda, gradient)

        let shrink = if dual > lambda then lambda / dual else 1.0

        let aligned =
            Kernels.dot (ReadOnlySpan(coefficients, 0, problem.Penalized)) (ReadOnlySpan gradient)

        let divergence = smooth.Divergence shrink
        let scaled = penalty - shrink * aligned + divergence

        let unscaled =
            RidgeGap.bound regularizer lambda ridged.Diagonal coefficients gradient

        let gap = Double.MinNumber(scaled, unscaled) + freeFit.Decrement
        let objective = freeFit.Loss + penalty

        {
            Loss = freeFit.Loss
            Ridge = ridged.Value
            Objective = objective
            RelativeGap =
                if gap = 0.0 then
                    0.0
                else
                    abs gap / max objective smooth.Rounding
            NeededGap = neededGap lambda tolerance freeFit.Loss (objective - freeFit.Loss)
            Infeasibility = (if unscaled < scaled then 0.0 else divergence)
            Iterations = iterations
        }

    /// Whether the point needs more iterations. It is false of a gap that is not a number, which none would mend.
    member _.FallsShort(tolerance: float, point: Certificate) : bool =
        point.RelativeGap > point.NeededGap
        || point.Infeasibility > tolerance * point.Loss + smooth.Rounding

    /// The same point with the gap of `RefinedGap`, where that applies and is smaller.
    member _.Refine(lambda: float, point: Certificate) : Certificate =
        let gap =
            if smooth.IsQuadratic && lambda > 0.0 && not regularizer.IsGrouped then
                screened.Update 0.0
                abs (RefinedGap.gap (smooth.Hessian()) regularizer lambda point.Loss gradient coefficients)
            else
                infinity

        if gap < point.RelativeGap * point.Objective then
            { point with
                RelativeGap = gap / point.Objective
                Infeasibility = min point.Infeasibility gap
            }
        else
            point
