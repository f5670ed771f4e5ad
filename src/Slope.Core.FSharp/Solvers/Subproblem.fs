namespace Slope.Core.Solvers

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses

/// One iteration's task: to lower a quadratic model of the loss plus the penalty, by changing the coefficients.
[<NoComparison; NoEquality>]
type internal Subproblem =
    {
        Model: QuadraticModel
        Regularizer: Regularizer
        Lambda: float
        /// The part of the model's Hessian that is a ridge, for each penalized variable. It is empty if there is none.
        Ridge: float[]
        Coefficients: float[]
        /// The negative gradient at the coefficients, for every variable.
        Gradient: float[]
        /// The strength for which the coefficients were found. It tells which variables are close to a change.
        LastLambda: float
        Loss: float
        Objective: float
        /// The relative gap to aim for.
        Tolerance: float
        /// How many iterations at this strength have fallen short.
        Iteration: int
        Cancellation: CancellationToken
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Subproblem =
    /// The ridge on a working set, whose penalized variables come first.
    let ridgeOf (task: Subproblem) (regularizer: Regularizer) (variables: int[]) : float[] =
        Array.init (min task.Ridge.Length regularizer.Penalized) (fun i -> task.Ridge[variables[i]])

    /// The duality gap on a working set for least squares, and a guide to it for other losses. Settling the free
    /// variables will move the others' gradients by about as much as their own are off, so that counts too.
    let gap
        (task: Subproblem)
        (regularizer: Regularizer)
        (ridge: float[])
        (point: float[])
        (gradient: float[])
        : float =
        let shrink = task.Lambda / regularizer.Dual(task.Lambda, gradient)

        let aligned =
            Kernels.dot (ReadOnlySpan(point, 0, regularizer.Penalized)) (ReadOnlySpan gradient)

        let penalty = regularizer.Value point

        let offBalance =
            Kernels.largestMagnitude (ReadOnlySpan(gradient).Slice regularizer.Penalized)

        let scaled =
            abs (task.Lambda * penalty - shrink * aligned)
            + (1.0 - shrink) * (1.0 - shrink) * task.Loss

        Double.MinNumber(scaled, RidgeGap.bound regularizer task.Lambda ridge point gradient)
        + offBalance * penalty / Weights.at regularizer.Weights 0

    /// The gap to reach on a working set: somewhat below the tolerance, and well below the gap at the start, because
    /// the certificate may have failed for a reason that the working set does not show.
    let neededGap (task: Subproblem) (firstGap: float) : float =
        min (0.8 * task.Tolerance * task.Objective) (0.1 * firstGap)
