namespace Slope.Core.Losses

/// The data-fit term of an objective: all that fitting needs to know of the data, whether they are rows or sufficient
/// statistics.
[<NoComparison; NoEquality>]
type internal DataFit =
    {
        /// Makes the loss for one solver, which then owns its buffers.
        NewLoss: unit -> ISmoothLoss
        /// The number K of linear predictors of an observation. Variable v is the coefficient of slot v / K in
        /// output v % K.
        Outputs: int
        /// The observations that have any weight.
        Observations: int
        /// The n of a penalty's formula, in which whole weights count as copies.
        SampleSize: int
        /// For each output, what was subtracted from the response in place of fitting an intercept.
        ResponseCentres: float[]
        /// The loss of the saturated model: 0, unless the targets are proportions.
        LeastLoss: float
        /// What the reported objective has beyond the loss and the penalty.
        Constant: float
        /// What was added to a loss that could otherwise fall below 0. It is no part of the response's variation.
        Padding: float
        /// Which penalized columns are equal, as `Copies.labels` gives them. It may be empty.
        Copies: Lazy<int[]>
    }

module internal DataFit =
    /// A loss that is 0 at a perfect fit, of unweighted observations whose response is not centred.
    let create (outputs: int) (observations: int) (newLoss: unit -> ISmoothLoss) : DataFit =
        {
            NewLoss = newLoss
            Outputs = outputs
            Observations = observations
            SampleSize = observations
            ResponseCentres = Array.zeroCreate outputs
            LeastLoss = 0.0
            Constant = 0.0
            Padding = 0.0
            Copies = lazy [||]
        }
