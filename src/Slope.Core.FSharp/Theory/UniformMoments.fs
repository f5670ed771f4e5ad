/// The truncated moments of t + Z when t is uniform, in closed form.
module internal Slope.Core.Theory.UniformMoments

open System
open Slope.Core.Numerics
open Slope.Core.Numerics.StandardNormal

/// For a range of t shorter than this, the tail integrals at its two ends agree in their first digit.
[<Literal>]
let private ShortRange = 0.3

/// ∫ Hk(x − t) dt over left < t < right, which is a difference of two values of H(k+1).
let private integratedTails (left: float) (right: float) (x: float) : TailIntegrals =
    let limit =
        if right - left < ShortRange then
            ShortIntervalLimit
        else
            RecurrenceLimit

    let near, far =
        tailIntegralsWithLimit limit (x - right), tailIntegralsWithLimit limit (x - left)

    {
        H0 = near.H1 - far.H1
        H1 = near.H2 - far.H2
        H2 = near.H3 - far.H3
        H3 = 0.0
    }

/// The truncated moments of t + Z on (low, low + width), integrated over left < t < right.
let integral (left: float) (right: float) (low: float) (width: float) : TruncatedMoments =
    let high = low + width

    let integrate (left: float) (right: float) (low: float) (high: float) =
        if left < right then
            Moments.ofTailIntegrals width (integratedTails left right low) (integratedTails left right high)
        else
            Moments.empty

    // For t above the interval, the tail integrals are large and would cancel. That part is computed for −t − Z, and
    // reflected.
    let cut = Math.Clamp(high, left, right)
    let below = integrate left cut low high

    let total =
        if cut < right then
            Moments.add 1.0 (Moments.reflect width (right - cut) (integrate -right -cut -high -low)) below
        else
            below

    if width * (1.0 + max 0.0 (max (low - right) (left - high))) < Moments.Narrow then
        Moments.ofDensity
            (fun offset -> TruncatedNormal.probability (low + offset - right) (low + offset - left))
            width
            total.Above
    else
        total
