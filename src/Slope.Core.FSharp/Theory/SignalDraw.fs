namespace Slope.Core.Theory

/// One signal that may lie behind a response, such as a draw from its posterior.
[<NoComparison; NoEquality>]
type internal SignalDraw =
    {
        /// The columns that have an effect.
        Features: int[]
        /// Their coefficients on standardized columns, in the response's units.
        Effects: float[]
        /// The standard deviation of the noise.
        Sigma: float
        /// The share that the effects explain of the variance that the kept columns leave.
        Explained: float
    }
