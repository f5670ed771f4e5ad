namespace Slope.Core.Solvers

open System
open System.Threading
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses

/// One iteration's task: to lower a quadratic model of the loss plus the penalty, by changing the coefficients.
[<NoComparison; NoEquality>]
type internal Subproblem =
    {
        Model: QuadraticModel
        /// Whether the model is the loss itself.
        IsQuadratic: bool
        Regularizer: Regularizer
        Lambda: float
        /// The part of the model's Hessian that is a ridge, for each penalized variable. It is empty if there is none.
        Ridge: float[]
        Coefficients: float[]
        /// Where the path seems to go from the coefficients, which a solver may try first. It is empty if there is no guess.
        Guess: float[]
        /// The negative gradient at the coefficients, for every variable.
        Gradient: float[]
        /// The λ at which the coefficients were found. It tells which variables are close to entering.
        LastLambda: float
        Loss: float
        Objective: float
        /// The relative gap to aim for.
        Tolerance: float
        /// How many iterations at this λ have already failed to reach it.
        Iteration: int
        Cancellation: CancellationToken
    }

module internal Subproblem =
    /// The variables of some units followed by the free ones, and the task with its vectors cut down to those.
    let restrict (units: int[]) (task: Subproblem) : int[] * Subproblem =
        let regularizer = task.Regularizer.Restrict units
        let variables = task.Regularizer.VariablesOf(units, task.Coefficients.Length)

        variables,
        { task with
            Regularizer = regularizer
            Ridge = Array.init (min task.Ridge.Length regularizer.Penalized) (fun i -> task.Ridge[variables[i]])
            Coefficients = Array.map (Array.get task.Coefficients) variables
            Guess =
                if task.Guess.Length = 0 then
                    [||]
                else
                    Array.map (Array.get task.Guess) variables
            Gradient = Array.map (Array.get task.Gradient) variables
        }

    /// The duality gap at a point for least squares, and an estimate of it for other losses. Minimizing over the free
    /// variables will change the other gradients by about as much as their own, so a last term allows for that.
    let gap (task: Subproblem) (point: float[]) (gradient: float[]) : float =
        let regularizer = task.Regularizer
        let shrink = task.Lambda / regularizer.Dual(task.Lambda, gradient)
        let penalty = regularizer.Value point

        let aligned =
            Kernels.dot (ReadOnlySpan(point, 0, regularizer.Penalized)) (ReadOnlySpan gradient)

        let freeGradient =
            Kernels.largestMagnitude (ReadOnlySpan(gradient).Slice regularizer.Penalized)

        let scaled =
            abs (task.Lambda * penalty - shrink * aligned)
            + (1.0 - shrink) * (1.0 - shrink) * task.Loss

        Double.MinNumber(scaled, RidgeGap.bound regularizer task.Lambda task.Ridge point gradient)
        + freeGradient * penalty / Weights.at regularizer.Weights 0

    /// The gap to reach on a working set: somewhat below the tolerance, and well below the gap at the start, because
    /// the certificate may have failed for a reason that the working set does not show.
    let neededGap (task: Subproblem) (firstGap: float) : float =
        min (0.8 * task.Tolerance * task.Objective) (0.1 * firstGap)
