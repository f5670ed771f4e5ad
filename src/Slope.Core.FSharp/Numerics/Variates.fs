/// Random variates that a sampler needs, beyond the uniform.
module internal Slope.Core.Numerics.Variates

open System
open MathNet.Numerics.Distributions

/// The terms of the Pólya–Gamma series that are drawn one by one.
[<Literal>]
let private LeadingTerms = 2

/// Below this |c|, the closed forms of the Pólya–Gamma moments lose digits, and their limits at 0 are exact enough.
[<Literal>]
let private LeastTilt = 1e-2

let normal (random: Random) : float = Normal.Sample(random, 0.0, 1.0)

let exponential (random: Random) : float = -log(1.0 - random.NextDouble())

/// A gamma variate of rate 1.
let gamma (random: Random) (shape: float) : float =
    if shape = 1.0 then
        exponential random
    else
        Gamma.Sample(random, shape, 1.0)

/// Whether a Metropolis step accepts a proposal with this log ratio. NaN is refused.
let accepts (random: Random) (logRatio: float) : bool = logRatio > -exponential random

/// PG(b, c) = Σ gₖ/(2π²(k − ½)² + c²/2) with gₖ ~ Gamma(b), of Polson, Scott and Windle (2013). The terms after the
/// leading ones are replaced by one gamma variate with their mean and variance.
let polyaGamma (random: Random) (b: float) (c: float) : float =
    let tilt = max LeastTilt (abs c)
    let slope = tanh (0.5 * tilt)
    // The moments of the whole series at b = 1, from which each leading term's are taken off.
    let mutable mean = slope / (2.0 * tilt)

    let mutable variance =
        (2.0 * slope - tilt * (1.0 - slope * slope)) / (4.0 * tilt * tilt * tilt)

    let mutable sum = 0.0

    for k in 1..LeadingTerms do
        let frequency = Math.PI * (float k - 0.5)
        let weight = 1.0 / (2.0 * frequency * frequency + 0.5 * tilt * tilt)
        sum <- sum + weight * gamma random b
        mean <- mean - weight
        variance <- variance - weight * weight

    sum + variance / mean * gamma random (b * mean * mean / variance)
