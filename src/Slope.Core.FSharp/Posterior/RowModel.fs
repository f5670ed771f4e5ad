namespace Slope.Core.Posterior

open System

/// One chain's model of the response, given the linear predictor. Latent variables make it normal: row i then has a
/// working response, whose mean is the linear predictor, and a precision.
type internal IRowModel =
    /// Draws the model's own parameters and its latent variables, and writes the working response and the precisions.
    abstract Update: random: Random * linear: float[] * working: float[] * precisions: float[] -> unit

    /// The mean of each row's response, and a draw of the noise's variance about those means.
    abstract Moments: random: Random * linear: float[] -> struct (float[] * float)

    /// The Fisher information about the coefficient of a typical standardized column: one over its squared standard error.
    abstract Information: linear: float[] -> float

/// A response, as all chains share it.
[<NoComparison; NoEquality>]
type internal Response =
    {
        /// A coefficient of 1 in the sampler is this much in the response's units, or in log-odds. The unit gives a row
        /// about one unit of information before any feature enters.
        Unit: float
        /// The number of independent observations.
        Observations: float
        /// The coefficients of the kept basis that were taken off the response beforehand, in its own units.
        KeptFit: float[]
        NewModel: unit -> IRowModel
    }
