/// The parameters of a variance function, by maximum likelihood at given means. Means that were fitted with `df` degrees of
/// freedom lie too close to the response, which the adjustment of Cox and Reid (1987) allows for. Each row counts as its
/// weight of observations.
module internal Slope.Core.Families.DispersionLikelihood

open System
open System.Collections.Generic
open MathNet.Numerics
open Slope.Core.Numerics

/// The range of the negative binomial's θ. At its upper end, the counts vary no more than Poisson's.
[<Literal>]
let LeastDispersion = 1e-4

[<Literal>]
let MostDispersion = 1e6

/// The range of Tweedie's power. Towards 1, the likelihood of rounded amounts grows without bound.
[<Literal>]
let LeastPower = 1.05

[<Literal>]
let MostPower = 1.95

/// Terms of Tweedie's series are summed until they are this far below the largest, in their logarithm.
[<Literal>]
let private Negligible = 30.0

/// Beyond this many expected claims, the saddlepoint approximation of that series is exact to three digits.
[<Literal>]
let private ManyClaims = 200.0

/// The θ that maximizes Σ w·ln f(y; μ, θ) − (df/2)·ln(the mean information of a row).
let dispersion (weights: float[]) (counts: float[]) (means: float[]) (df: float) : float =
    let loss (logTheta: float) : float =
        let theta = exp logTheta
        let ofTheta = SpecialFunctions.GammaLn theta

        let logLikelihood =
            Likelihood.sumOver weights (fun row ->
                SpecialFunctions.GammaLn(counts[row] + theta)
                - ofTheta
                - counts[row] * logTheta
                - (counts[row] + theta) * Likelihood.logOnePlus (means[row] / theta))

        let information =
            Likelihood.sumOver weights (fun row -> means[row] * theta / (means[row] + theta))

        0.5 * df * log information - logLikelihood

    exp (Minima.over (Minima.evenly 20 (log LeastDispersion) (log MostDispersion)) loss).At

/// Makes ln a(y, φ) for one power, where Tweedie's density is a·exp((yμ^(1−P)/(1 − P) − μ^(2−P)/(2 − P))/φ). A positive
/// amount is a sum of j gamma claims, and a is a series over j (Dunn and Smyth, 2005).
let private logNormalizer (power: float) : float -> float -> float =
    let shape = (2.0 - power) / (power - 1.0)
    let known = List<float>()

    let logDivisor (claims: int) : float =
        while known.Count < claims do
            let next = float (known.Count + 1)
            known.Add(SpecialFunctions.GammaLn(next + 1.0) + SpecialFunctions.GammaLn(shape * next))

        known[claims - 1]

    fun scale amount ->
        let likeliest = amount ** (2.0 - power) / (scale * (2.0 - power))

        if likeliest > ManyClaims then
            likeliest / (power - 1.0) - 0.5 * log (2.0 * Math.PI * scale * amount ** power)
        else
            let rate =
                shape * log (amount / (scale * (power - 1.0))) - log (scale * (2.0 - power))

            let term (claims: int) : float = float claims * rate - logDivisor claims
            let centre = max 1 (int (round likeliest))
            let mutable sum = 1.0

            for direction in [| -1; 1 |] do
                let mutable claims = centre + direction

                while claims >= 1 && term claims > term centre - Negligible do
                    sum <- sum + exp (term claims - term centre)
                    claims <- claims + direction

            term centre + log (sum / amount)

/// The power that maximizes Σ w·ln f(y; μ, φ, P) + (df/2)·ln(φ·μ^(P−2)), with the scale φ profiled out.
let power (weights: float[]) (amounts: float[]) (means: float[]) (df: float) : float =
    let total = Array.sum weights

    let profile (power: float) : float =
        let normalizer = logNormalizer power

        let kernel =
            Likelihood.sumOver weights (fun row ->
                means[row] ** (1.0 - power)
                * (amounts[row] / (1.0 - power) - means[row] / (2.0 - power)))

        let information =
            Likelihood.sumOver weights (fun row -> means[row] ** (2.0 - power))

        let loss (logScale: float) : float =
            let scale = exp logScale

            0.5 * df * (log information - logScale)
            - kernel / scale
            - Likelihood.sumOver weights (fun row ->
                if amounts[row] > 0.0 then
                    normalizer scale amounts[row]
                else
                    0.0)

        // The search for φ spans a factor of e⁶ below Pearson's estimate, which an outlier inflates, and e³ above it.
        let pearson =
            Likelihood.sumOver weights (fun row -> pown (amounts[row] - means[row]) 2 / means[row] ** power)
            / total

        let centre = log (max Double.Epsilon pearson)
        (Minima.over (Minima.evenly 3 (centre - 6.0) (centre + 3.0)) loss).Value

    (Minima.over (Minima.evenly 4 LeastPower MostPower) profile).At
