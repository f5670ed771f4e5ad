/// The truncated moments of t + Z, integrated over t: those of a uniform prior.
module internal Slope.Core.Theory.SweptBand

open System
open Slope.Core.Numerics
open Slope.Core.Numerics.StandardNormal

/// The tails at the two ends of a sweep this short cancel in their first digit.
[<Literal>]
let private ShortSweep = 0.3

/// ∫ Hk(x − t) dt over left < t < right, which is a difference of the next repeated tail.
let private sweptTails (left: float) (right: float) (x: float) : Tails =
    let limit =
        if right - left < ShortSweep then
            EarlyLimit
        else
            RecurrenceLimit

    let near, far = tailsWithLimit limit (x - right), tailsWithLimit limit (x - left)

    {
        H0 = near.H1 - far.H1
        H1 = near.H2 - far.H2
        H2 = near.H3 - far.H3
        H3 = 0.0
    }

/// ∫ (the band of t + Z from low to low + width) dt over left < t < right.
let between (left: float) (right: float) (low: float) (width: float) : Band =
    let high = low + width

    let sweep (left: float) (right: float) (low: float) (high: float) =
        if left < right then
            Band.ofTails width (sweptTails left right low) (sweptTails left right high)
        else
            Band.empty

    // Each part of the sweep is taken from the side on which its tails stay small.
    let cut = Math.Clamp(high, left, right)
    let below = sweep left cut low high

    let band =
        if cut < right then
            Band.add 1.0 (Band.ofMirror width (right - cut) (sweep -right -cut -high -low)) below
        else
            below

    if width * (1.0 + max 0.0 (max (low - right) (left - high))) < Band.Narrow then
        Band.ofDensity
            (fun offset -> TruncatedNormal.probability (low + offset - right) (low + offset - left))
            width
            band.Above
    else
        band
