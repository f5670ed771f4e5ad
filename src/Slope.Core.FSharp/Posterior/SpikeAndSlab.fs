namespace Slope.Core.Posterior

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Slope.Core.Numerics

/// What the rows say of one coefficient b while all others are held: the log likelihood is Score·b − Information·b²/2.
[<Struct>]
type internal Quadratic = { Score: float; Information: float }

/// The conditional distribution of one coefficient: a mixture of four normal components, of which the first is the
/// spike at zero. Their masses are Masses·exp(LogScale), so that none overflows.
[<Struct; NoComparison; NoEquality>]
type internal Conditional =
    {
        Masses: Vector256<float>
        LogScale: float
    }

    member this.Total: float = Vector256.Sum this.Masses

    /// The probability that the coefficient is not zero.
    member this.Inclusion: float = 1.0 - this.Masses[0] / this.Total

    member this.LogTotal: float = log this.Total + this.LogScale

/// The prior of one coefficient. It is 0 with the probability 1 − `inclusion`, and otherwise comes from a symmetric
/// slab with the root mean square `size`. The slab's `shape` runs from −1 to 1:
/// - at 0 it is normal;
/// - above 0 it is ±N(m, v), and v shrinks until all effects have nearly one size;
/// - below 0 it is a mixture of three centred normals, whose scales spread out into heavy tails.
/// A spike and a slab are at most four normal components, so one SIMD vector holds them.
[<Sealed>]
type internal SpikeAndSlab(inclusion: float, size: float, shape: float) =
    /// √v over the size, at a shape of 1.
    [<Literal>]
    let LeastSpread = 0.05

    /// The ratio of one scale to the next, at a shape of −1.
    [<Literal>]
    let WidestRatio = 6.0

    let weights, means, variances =
        if shape >= 0.0 then
            let variance = pown (1.0 - (1.0 - LeastSpread) * shape) 2
            let mean = sqrt (1.0 - variance)

            Vector256.Create(0.0, 0.5, 0.5, 0.0),
            Vector256.Create(0.0, mean, -mean, 0.0) * size,
            Vector256.Create(0.0, variance, variance, 0.0) * (size * size)
        else
            // The three-point Gauss–Hermite rule for a log-normal scale.
            let weights = Vector256.Create(0.0, 1.0, 4.0, 1.0) / 6.0
            let square = WidestRatio ** (-2.0 * shape)
            let variances = Vector256.Create(0.0, 1.0 / square, 1.0, square)
            weights, Vector256<float>.Zero, variances * (size * size / Vector256.Dot(weights, variances))

    let slab = weights * inclusion

    member _.Inclusion: float = inclusion

    /// E b⁴/(E b²)² in the slab: near 1 for effects of one size, 3 for normal ones, and more for heavy tails.
    member _.Kurtosis: float =
        let squares = means * means

        Vector256.Dot(weights, squares * squares + (squares * 6.0 + variances * 3.0) * variances)
        / pown size 4

    /// The prior times the likelihood, with the spike's mass multiplied by `spikeFactor`. For a component N(m, v), the
    /// score U and the information I, the likelihood's mean is exp((vU² + 2mU − m²I)/(2(1 + vI)))/√(1 + vI).
    [<MethodImpl(Lanes.Hot)>]
    member _.Given(likelihood: Quadratic, spikeFactor: float) : Conditional =
        let score, information = likelihood.Score, likelihood.Information

        let shrinkage =
            Vector256<float>.One / (Vector256<float>.One + variances * information)

        let exponents =
            ((variances * (0.5 * score) + means) * score
             - means * means * (0.5 * information))
            * shrinkage

        let largest = max (max exponents[0] exponents[1]) (max exponents[2] exponents[3])
        let masses = slab.WithElement(0, (1.0 - inclusion) * spikeFactor)

        {
            Masses =
                masses
                * Vector256.Sqrt shrinkage
                * Vector256.Exp(exponents - Vector256.Create largest)
            LogScale = largest
        }

    /// A draw of the coefficient from its conditional distribution.
    [<MethodImpl(Lanes.Hot)>]
    member _.Draw(random: Random, likelihood: Quadratic, conditional: Conditional) : float =
        let mutable left = random.NextDouble() * conditional.Total
        let mutable index = 0

        while index < 3 && left >= conditional.Masses[index] do
            left <- left - conditional.Masses[index]
            index <- index + 1

        let variance = variances[index]

        if variance = 0.0 then
            0.0
        else
            let shrinkage = 1.0 / (1.0 + variance * likelihood.Information)

            (means[index] + variance * likelihood.Score) * shrinkage
            + sqrt (variance * shrinkage) * Variates.normal random
