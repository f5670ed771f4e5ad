/// A standard normal Z on a band low < Z < high, of which either limit may be infinite. The paper's closed forms are
/// sums of these. They keep their relative accuracy far in the tails and on narrow bands. Limits in the wrong order
/// raise an ArgumentException, and NaN gives NaN.
[<RequireQualifiedAccess>]
module Slope.Core.Theory.TruncatedNormal

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Numerics.StandardNormal

/// A band whose mass is in units of a height, and whose offsets from its low end are in units of a length. Its
/// conditional moments then outlast the underflow of its probability.
[<Struct>]
type private ScaledBand =
    {
        Moments: Band
        Height: float
        Length: float
    }

/// φ(low + offset) / φ(low).
let inline private fall (low: float) (offset: float) : float = exp (-offset * (low + 0.5 * offset))

/// The band from low to low + width, which does not end below zero.
let private scaled (low: float) (width: float) : ScaledBand =
    if width * (1.0 + abs low) < Band.Narrow then
        {
            Moments = Band.ofDensity (fun share -> fall low (share * width)) 1.0 0.0
            Height = density low * width
            Length = width
        }
    elif low > RecurrenceLimit || (low > EarlyLimit && width * low < 1.0) then
        {
            Moments = Band.ofTails width (farTails low low) (farTails (low * fall low width) (low + width))
            Height = density low / low
            Length = 1.0
        }
    else
        {
            Moments = Band.ofTails width (tails low) (tails (low + width))
            Height = 1.0
            Length = 1.0
        }

let private upperBand (low: float) (width: float) : Band =
    let band = scaled low width

    let moments =
        Band.add band.Height (Band.stretch band.Length band.Moments) Band.empty

    // Quadrature sees nothing beyond the band.
    if width * (1.0 + abs low) < Band.Narrow then
        { moments with
            Above = tail (low + width)
        }
    else
        moments

/// The moments of the band from low to low + width, which the theory adds up over a prior. The width may be infinite.
let internal band (low: float) (width: float) : Band =
    let high = low + width

    if low > Underflow then
        Band.empty
    elif high < -Underflow then
        { Band.empty with Above = 1.0 }
    elif high < 0.0 then
        Band.ofMirror width 1.0 (upperBand -high width)
    else
        upperBand low width

/// A measure of the band or of its mirror image, whichever has its middle at or above zero. It is given the sign of
/// that choice, and the limits.
let inline private oriented
    ([<InlineIfLambda>] measure: float -> float -> float -> float)
    (low: float)
    (high: float)
    : float =
    if low > high then
        invalidArg (nameof high) $"The band's high limit, {show high}, is below its low limit, {show low}."
    elif Double.IsNaN low || Double.IsNaN high then
        nan
    // No mass lies below −Underflow, and moments about a lower place would cancel.
    elif -low > high then
        measure -1.0 (max -high -Underflow) -low
    else
        measure 1.0 (max low -Underflow) high

/// P(low < Z < high) = Φ(high) − Φ(low).
let probability (low: float) (high: float) : float =
    oriented (fun _ near far -> (band near (far - near)).Mass) low high

/// (1 − e⁻ˣ)/x for x ≥ 0. Math.NET's Expm1 keeps only seven digits near x = 0.07, so this takes a sinh.
let private meanDecay (x: float) : float =
    if x > 1.0 then
        (1.0 - exp -x) / x
    elif x > 1e-20 then
        exp (-0.5 * x) * sinh (0.5 * x) / (0.5 * x)
    else
        1.0

/// E[Z | low < Z < high] = (φ(low) − φ(high)) / P. A band of no width has its limit.
let mean (low: float) (high: float) : float =
    let ofUpper (near: float) (far: float) : float =
        let width = far - near

        if near = far then
            near
        elif near >= 0.0 then
            let band = scaled near width
            near + band.Length * band.Moments.First / band.Moments.Mass
        elif near <= -Underflow then
            0.0
        elif far > 2.0 * Underflow then
            density near / probability near far
        else
            // Across zero the two halves cancel, but φ(near) − φ(far) = φ(near)·(1 − e⁻ˣ) for x = width·middle does not.
            let middle = 0.5 * (near + far)
            let drop = middle * meanDecay (width * middle)
            density near * (drop * (width / probability near far))

    oriented (fun sign near far -> sign * ofUpper near far) low high

/// Var[Z | low < Z < high] = 1 + (low·φ(low) − high·φ(high)) / P − mean².
let variance (low: float) (high: float) : float =
    let ofUpper (near: float) (far: float) : float =
        if near = far then
            0.0
        else
            let band = scaled near (far - near)
            let moments = band.Moments

            pown band.Length 2
            * (moments.Second / moments.Mass - pown (moments.First / moments.Mass) 2)

    oriented (fun _ near far -> ofUpper near far) low high
