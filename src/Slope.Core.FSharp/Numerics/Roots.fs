/// Roots of continuous functions of one variable. The searches stop on the width of the bracket alone, as the
/// functions' own scales vary by hundreds of orders of magnitude.
module internal Slope.Core.Numerics.Roots

open System
open Slope.Core

[<Literal>]
let private MostSteps = 200

/// A place, and a function's value there.
[<Struct>]
type Probe = { At: float; Value: float }

let probe (f: float -> float) (x: float) : Probe = { At = x; Value = f x }

/// Where to probe next, as a share of the way from the newest point to the opposite one: by inverse quadratic
/// interpolation where the three points allow it, and otherwise halfway (Chandrupatla, 1997).
let private nextShare (newest: Probe) (opposite: Probe) (dropped: Probe) : float =
    let a, b, c = newest.Value, opposite.Value, dropped.Value
    let place = (newest.At - opposite.At) / (dropped.At - opposite.At)
    let rise = (a - b) / (c - b)

    if rise * rise < place && (1.0 - rise) * (1.0 - rise) < 1.0 - place then
        let reach = (dropped.At - newest.At) / (opposite.At - newest.At)
        a / (b - a) * c / (b - c) + reach * a / (c - a) * b / (c - b)
    else
        0.5

/// A root between two probes whose values differ in sign, to within the tolerance.
let between (tolerance: float) (f: float -> float) (first: Probe) (second: Probe) : float =
    let mutable newest = first
    let mutable opposite = second
    let secant = first.Value / (first.Value - second.Value)

    let mutable share =
        if Double.IsFinite secant then
            Math.Clamp(secant, 0.02, 0.98)
        else
            0.5

    let mutable steps = 0

    while steps < MostSteps
          && newest.Value <> 0.0
          && opposite.Value <> 0.0
          && abs (opposite.At - newest.At) > tolerance do
        let margin = 0.5 * tolerance / abs (opposite.At - newest.At)

        let next =
            probe f (newest.At + Math.Clamp(share, margin, 1.0 - margin) * (opposite.At - newest.At))

        let isSameSide = (next.Value > 0.0) = (newest.Value > 0.0)
        let dropped = if isSameSide then newest else opposite

        if not isSameSide then
            opposite <- newest

        newest <- next
        share <- nextShare newest opposite dropped
        steps <- steps + 1

    if abs newest.Value <= abs opposite.Value then
        newest.At
    else
        opposite.At

/// The root of a function that goes from negative to positive, found by doubling steps from the start.
/// There is none if the sign does not change within the limits.
let ofRising
    (tolerance: float)
    (f: float -> float)
    (struct (least: float, most: float))
    (start: float)
    (firstStep: float)
    : float option =
    let first = probe f (Math.Clamp(start, least, most))
    let mutable earlier, last = first, first
    let mutable step = if first.Value > 0.0 then -firstStep else firstStep
    let limit = if step > 0.0 then most else least

    // A value of NaN has neither sign, and so ends the walk without a root.
    while last.Value * Double.CopySign(1.0, step) < 0.0 && last.At <> limit do
        earlier <- last
        last <- probe f (Math.Clamp(last.At + step, least, most))
        step <- 2.0 * step

    if last.Value = 0.0 then
        Some last.At
    elif last.Value * Double.CopySign(1.0, step) > 0.0 then
        Some(between tolerance f earlier last)
    else
        None
