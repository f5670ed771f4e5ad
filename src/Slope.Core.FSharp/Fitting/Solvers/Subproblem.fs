namespace Slope.Core

open System.Threading

/// One iteration's task: to lower a quadratic model of the loss plus the penalty, by changing the coefficients.
[<NoComparison; NoEquality>]
type internal Subproblem =
    {
        Model: Quadratic
        Regularizer: Regularizer
        Strength: float
        Coefficients: float[]
        /// The negative gradient at the coefficients, for every variable.
        Gradient: float[]
        /// The strength for which the coefficients were found. It tells which variables are close to a change.
        LastStrength: float
        Loss: float
        Objective: float
        /// The relative gap to aim for.
        Tolerance: float
        /// How many iterations at this strength have fallen short. The working set grows with it.
        Effort: int
        Cancellation: CancellationToken
    }
