/// A standard normal Z truncated to an interval low < Z < high, of which either limit may be infinite. The paper's
/// closed forms are sums of these moments. They keep their relative accuracy far in the tails and on narrow intervals.
/// Limits in the wrong order raise an ArgumentException, and NaN gives NaN.
[<RequireQualifiedAccess>]
module Slope.Core.Theory.TruncatedNormal

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Numerics.StandardNormal

/// Truncated moments with the mass divided by Height, and distances divided by Length. Their ratios, the conditional
/// moments, stay accurate even where the probability underflows.
[<Struct>]
type private ScaledMoments =
    {
        Moments: TruncatedMoments
        Height: float
        Length: float
    }

/// φ(low + offset) / φ(low).
let inline private densityRatio (low: float) (offset: float) : float = exp (-offset * (low + 0.5 * offset))

/// The scaled moments on (low, low + width), for an interval whose upper end is not negative.
let private scaled (low: float) (width: float) : ScaledMoments =
    if width * (1.0 + abs low) < Moments.Narrow then
        {
            Moments = Moments.ofDensity (fun share -> densityRatio low (share * width)) 1.0 0.0
            Height = density low * width
            Length = width
        }
    elif low > RecurrenceLimit || (low > ShortIntervalLimit && width * low < 1.0) then
        {
            Moments =
                Moments.ofTailIntegrals
                    width
                    (farTailIntegrals low low)
                    (farTailIntegrals (low * densityRatio low width) (low + width))
            Height = density low / low
            Length = 1.0
        }
    else
        {
            Moments = Moments.ofTailIntegrals width (tailIntegrals low) (tailIntegrals (low + width))
            Height = 1.0
            Length = 1.0
        }

let private upperMoments (low: float) (width: float) : TruncatedMoments =
    let part = scaled low width

    let total =
        Moments.add part.Height (Moments.scale part.Length part.Moments) Moments.empty

    // Quadrature gives only the interval's own moments, so the tail beyond it is added.
    if width * (1.0 + abs low) < Moments.Narrow then
        { total with
            Above = tail (low + width)
        }
    else
        total

/// The truncated moments of Z on (low, low + width). The width may be infinite.
let internal moments (low: float) (width: float) : TruncatedMoments =
    let high = low + width

    if low > Underflow then
        Moments.empty
    elif high < -Underflow then
        { Moments.empty with Above = 1.0 }
    elif high < 0.0 then
        Moments.reflect width 1.0 (upperMoments -high width)
    else
        upperMoments low width

/// Evaluates `measure sign near far` on the interval (sign 1) or on its reflection about zero (sign −1), whichever has
/// its midpoint at or above zero.
let inline private oriented
    ([<InlineIfLambda>] measure: float -> float -> float -> float)
    (low: float)
    (high: float)
    : float =
    if low > high then
        invalidArg (nameof high) $"The interval's high limit, {show high}, is below its low limit, {show low}."
    elif Double.IsNaN low || Double.IsNaN high then
        nan
    // There is no mass below −Underflow, and moments about a lower point would lose digits.
    elif -low > high then
        measure -1.0 (max -high -Underflow) -low
    else
        measure 1.0 (max low -Underflow) high

/// P(low < Z < high) = Φ(high) − Φ(low).
let probability (low: float) (high: float) : float =
    oriented (fun _ near far -> (moments near (far - near)).Mass) low high

/// (1 − e⁻ˣ)/x for x ≥ 0. Math.NET's Expm1 keeps only seven digits near x = 0.07, so this takes a sinh.
let private meanDecay (x: float) : float =
    if x > 1.0 then
        (1.0 - exp -x) / x
    elif x > 1e-20 then
        exp (-0.5 * x) * sinh (0.5 * x) / (0.5 * x)
    else
        1.0

/// E[Z | low < Z < high] = (φ(low) − φ(high)) / P. If low = high, it is that value.
let mean (low: float) (high: float) : float =
    let ofUpper (near: float) (far: float) : float =
        let width = far - near

        if near = far then
            near
        elif near >= 0.0 then
            let part = scaled near width
            near + part.Length * part.Moments.First / part.Moments.Mass
        elif near <= -Underflow then
            0.0
        elif far > 2.0 * Underflow then
            density near / probability near far
        else
            // On an interval that contains zero, φ(near) − φ(far) loses digits. With x = width·middle, it equals
            // φ(near)·(1 − e⁻ˣ), which does not.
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
            let part = scaled near (far - near)
            let mean = part.Moments.First / part.Moments.Mass
            pown part.Length 2 * (part.Moments.Second / part.Moments.Mass - pown mean 2)

    oriented (fun _ near far -> ofUpper near far) low high
