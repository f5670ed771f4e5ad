/// The standard normal distribution, with relative accuracy far into its upper tail.
module internal Slope.Core.Numerics.StandardNormal

open System
open MathNet.Numerics

/// Beyond this, the density and the tail underflow.
[<Literal>]
let Underflow = 38.5

/// The forward recurrence of the repeated tails loses about z⁶ ulps, so a continued fraction takes over here.
[<Literal>]
let RecurrenceLimit = 3.5

/// A short band is a difference of close tails, which magnifies that error. It takes the slower continued fraction from
/// here on.
[<Literal>]
let EarlyLimit = 2.0

[<Literal>]
let private RootOfTwo = 1.4142135623730951

/// φ(z).
let density (z: float) : float =
    Constants.InvSqrt2Pi * exp (-0.5 * z * z)

/// P(Z > z) = Φ(−z).
let tail (z: float) : float =
    0.5 * SpecialFunctions.Erfc(z / RootOfTwo)

/// The z with P(Z > z) = probability.
let tailQuantile (probability: float) : float =
    RootOfTwo * SpecialFunctions.ErfcInv(2.0 * probability)

/// The repeated integrals of a tail: Hk = E(X − x)₊ᵏ / k!.
[<Struct>]
type Tails =
    {
        H0: float
        H1: float
        H2: float
        H3: float
    }

/// The repeated tails of Z at a z beyond the early limit, as if the density there had this height. The ratios
/// rk = Hk / H(k−1) satisfy rk = 1 / (z + (k + 1)·r(k+1)), which is stable downwards.
let farTails (height: float) (z: float) : Tails =
    let mutable third = 0.0

    for k in 8 + int (max 130.0 (560.0 / z) / z) .. -1 .. 3 do
        third <- 1.0 / (z + float (k + 1) * third)

    let second = 1.0 / (z + 3.0 * third)
    let first = 1.0 / (z + 2.0 * second)
    let h0 = height / (z + first)

    {
        H0 = h0
        H1 = h0 * first
        H2 = h0 * first * second
        H3 = h0 * first * second * third
    }

/// The repeated tails of Z at z, from k·Hk = H(k−2) − z·H(k−1) with H(−1) = φ.
let tailsWithLimit (limit: float) (z: float) : Tails =
    if z > Underflow then
        Unchecked.defaultof<Tails>
    elif z > limit then
        farTails (density z) z
    else
        let isCertain = z < -Underflow
        let h0 = if isCertain then 1.0 else tail z
        let h1 = (if isCertain then 0.0 else density z) - z * h0
        let h2 = 0.5 * (h0 - z * h1)

        {
            H0 = h0
            H1 = h1
            H2 = h2
            H3 = (h1 - z * h2) / 3.0
        }

let tails (z: float) : Tails = tailsWithLimit RecurrenceLimit z
