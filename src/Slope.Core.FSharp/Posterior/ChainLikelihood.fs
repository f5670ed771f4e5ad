namespace Slope.Core.Posterior

open System

/// What a chain's present coefficients explain.
[<Struct>]
type internal Variation =
    {
        /// The variances of the signal beyond the kept columns, and of the noise.
        Signal: float
        Noise: float
        /// One over the squared standard error of a typical standardized coefficient.
        Information: float
    }

/// The likelihood of one chain's coefficients, which follows them as they change.
type internal IChainLikelihood =
    /// The likelihood of a slot's coefficient, which is now `current`. The slot `ahead` is the next to be read.
    abstract Likelihood: slot: int * current: float * ahead: int -> Quadratic

    /// Follows a change of a slot's coefficient.
    abstract Change: slot: int * change: float -> unit

    abstract Save: unit -> unit

    /// Returns to the last `Save`.
    abstract Restore: unit -> unit

    /// Draws all else that the likelihood depends on, such as the noise.
    abstract Update: random: Random -> unit

    /// The coefficients of the kept basis, and the variation, as of the last `Update`.
    abstract Kept: float[]

    abstract Variation: random: Random -> Variation
