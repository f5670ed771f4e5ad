namespace Slope.Core.Posterior

/// The three numbers of the coefficients' prior, on the scales on which the sampler moves them.
[<Struct>]
type internal Hyperparameters =
    {
        /// The log-odds that a feature has an effect.
        LogOdds: float
        /// The logarithm of the effects' root mean square.
        LogSize: float
        /// The shape of `SpikeAndSlab`.
        Shape: float
    }

    member this.Inclusion: float = 1.0 / (1.0 + exp -this.LogOdds)

    member this.Prior: SpikeAndSlab =
        SpikeAndSlab(this.Inclusion, exp this.LogSize, this.Shape)

module internal Hyperparameters =
    /// The mean square of the effects, in squared standard errors, below which their prior falls off.
    [<Literal>]
    let private LeastSquaredZ = 1.5

    /// The log density of their own prior, up to a constant. Sizes are in a unit in which one standard error of a
    /// coefficient is 1/√rows.
    /// - The expected number of effects m has the density 1/(1 + m), so each order of magnitude is as likely.
    /// - So is each order of magnitude of the size, from about one standard error up to 1. The density falls steeply below
    ///   that, because far smaller effects cannot be told from none, and would make any count fit.
    /// - The shape is uniform, with another quarter of the mass close to effects of one size. Those are the fewest effects
    ///   that can give a signal, so without that mass every interval of the count would start above them.
    /// With these constants the counts of 100 planted effects are 1.4, 1.0 and 0.9 times the truth, for equal, normal and
    /// t(3) sizes.
    let logPrior (rows: float) (features: int) (at: Hyperparameters) : float =
        let inclusion, square = at.Inclusion, exp (2.0 * at.LogSize)

        if abs at.Shape > 1.0 then
            -infinity
        else
            log (inclusion * (1.0 - inclusion) / (1.0 + float features * inclusion))
            - log (1.0 + pown (LeastSquaredZ / (rows * square)) 2)
            - log (1.0 + square)
            + log (1.0 + 10.0 * pown (max 0.0 at.Shape) 12)

    /// `count` effects that together have the variance `variance` on independent columns.
    let create (features: int) (count: float) (variance: float) (shape: float) : Hyperparameters =
        {
            LogOdds = log (count / (float features + 1.0 - count))
            LogSize = 0.5 * log (variance / count)
            Shape = shape
        }

    /// More effects that are smaller, with the same total variance. The data tell least along this ridge.
    let private moveCount (step: float) (at: Hyperparameters) : Hyperparameters =
        let moved = { at with LogOdds = at.LogOdds + step }

        { moved with
            LogSize = at.LogSize + 0.5 * log (at.Inclusion / moved.Inclusion)
        }

    /// Another shape. For weak effects the data fix the fourth moment, so the count follows the slab's kurtosis. For
    /// strong ones they fix the count. This goes halfway.
    let private moveShape (step: float) (at: Hyperparameters) : Hyperparameters =
        let moved = { at with Shape = at.Shape + step }
        moveCount (0.5 * log (moved.Prior.Kurtosis / at.Prior.Kurtosis)) moved

    let private moveSize (step: float) (at: Hyperparameters) : Hyperparameters = { at with LogSize = at.LogSize + step }

    /// The moves of a chain. Each keeps volume, and the opposite step undoes it.
    let moves: (float -> Hyperparameters -> Hyperparameters)[] =
        [| moveCount; moveShape; moveSize |]
