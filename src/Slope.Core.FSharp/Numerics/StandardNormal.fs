/// The standard normal distribution, with relative accuracy far into its upper tail.
module internal Slope.Core.Numerics.StandardNormal

open MathNet.Numerics

/// Beyond this, the density and the tail underflow.
[<Literal>]
let Underflow = 38.5

/// The forward recurrence for the tail integrals loses about z⁶ ulps, so a continued fraction takes over beyond this z.
[<Literal>]
let RecurrenceLimit = 3.5

/// The same limit for a short interval. Its moments are differences of nearly equal tail integrals, which magnifies the
/// error, so the slower continued fraction is used sooner.
[<Literal>]
let ShortIntervalLimit = 2.0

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

/// The repeated integrals of a tail probability at x: Hk = E(X − x)₊ᵏ / k!. For a standard normal they are the Hh
/// functions.
[<Struct>]
type TailIntegrals =
    {
        H0: float
        H1: float
        H2: float
        H3: float
    }

/// The tail integrals of Z by a continued fraction, for z > 2, with `height` in place of φ(z). The ratios rk = Hk /
/// H(k−1) satisfy rk = 1 / (z + (k + 1)·r(k+1)), which is stable as k falls.
let farTailIntegrals (height: float) (z: float) : TailIntegrals =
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

/// The tail integrals of Z at z. Up to the limit, they follow from H(−1) = φ and k·Hk = H(k−2) − z·H(k−1).
let tailIntegralsWithLimit (limit: float) (z: float) : TailIntegrals =
    if z > Underflow then
        Unchecked.defaultof<TailIntegrals>
    elif z > limit then
        farTailIntegrals (density z) z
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

let tailIntegrals (z: float) : TailIntegrals =
    tailIntegralsWithLimit RecurrenceLimit z
