/// Roots of continuous functions of one variable. Every tolerance is on the argument and never on the value, because
/// the functions' scales vary by hundreds of orders of magnitude.
module internal Slope.Core.Numerics.Roots

open System
open Slope.Core.Numerics.Minima

[<Literal>]
let MaxSteps = 200

/// Newton's method also ends when its bracket has this relative width.
[<Literal>]
let NewtonWidth = 1e-14

/// `first` takes steps of at most this many times the function's value, so it slows down as the function nears zero.
[<Literal>]
let private StepPerValue = 3.0

/// Its steps may always be this fraction of the distance covered, which bounds their number if the function stays near
/// zero.
[<Literal>]
let private MinStepFraction = 0.02

/// Where to probe next, as a share of the way from the newest point to the opposite one: by inverse quadratic
/// interpolation where the three points allow it, and otherwise halfway (Chandrupatla, 1997).
let private nextShare (newest: Probe) (opposite: Probe) (dropped: Probe) : float =
    let a, b, c = newest.Value, opposite.Value, dropped.Value
    let position = (newest.At - opposite.At) / (dropped.At - opposite.At)
    let rise = (a - b) / (c - b)

    if rise * rise < position && (1.0 - rise) * (1.0 - rise) < 1.0 - position then
        let reach = (dropped.At - newest.At) / (opposite.At - newest.At)
        a / (b - a) * c / (b - c) + reach * a / (c - a) * b / (c - b)
    else
        0.5

/// Chandrupatla's method: a root between two probes whose values differ in sign.
let private between (tolerance: float) (f: float -> float) (first: Probe) (second: Probe) : float =
    let mutable newest = first
    let mutable opposite = second
    let secant = first.Value / (first.Value - second.Value)

    let mutable share =
        if Double.IsFinite secant then
            Math.Clamp(secant, 0.02, 0.98)
        else
            0.5

    let mutable steps = 0

    while steps < MaxSteps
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

/// The root of a function that goes from negative to positive. Steps from the start double until they bracket it. The
/// result is None if the sign does not change within the limits.
let ofIncreasing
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

    // NaN has neither sign, so it ends the search without a root.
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

/// The first root on the way from `start` to `stop`, of a function that starts positive and need not be monotone. The
/// steps double up to the longest, but stay short while the function is near zero, where a slight bend can hide a pair
/// of roots. Each local minimum on the way is refined, in case it dips below zero between two probes.
let first
    (tolerance: float)
    (f: float -> float)
    (start: Probe)
    (stop: float)
    (firstStep: float, longestStep: float)
    : float option =
    let direction = Double.CopySign(1.0, stop - start.At)
    let mutable earlier, last = start, start
    let mutable step = firstStep
    let mutable root = if start.Value <= 0.0 then Some start.At else None

    while root.IsNone && last.At <> stop do
        let isLastStep = abs (stop - last.At) <= step
        let next = probe f (if isLastStep then stop else last.At + direction * step)

        if next.Value <= 0.0 then
            root <- Some(between tolerance f last next)
        elif last.Value < earlier.Value && last.Value < next.Value then
            let minimum = refine f earlier last next

            if minimum.Value <= 0.0 then
                root <- Some(between tolerance f earlier minimum)

        earlier <- last
        last <- next
        let shortest = max firstStep (MinStepFraction * abs (next.At - start.At))
        step <- min longestStep (min (2.0 * step) (Double.MaxNumber(shortest, StepPerValue * next.Value)))

    root

/// The root of a monotone function by Newton's method, with bisection wherever a step would leave the bracket.
/// `stepAt` gives the Newton step. The method squares its error, so it ends after a step below `lastStep`. The upper
/// limit may be infinite, as no step goes more than a few times `scale` + |lower| beyond the lower one.
let inline newton
    (lastStep: float)
    (scale: float)
    ([<InlineIfLambda>] stepAt: float -> float)
    (struct (least: float, most: float))
    (start: float)
    : float =
    let mutable lower, upper = least, most
    let mutable x = start
    let mutable steps = 0

    while steps < MaxSteps do
        let step = stepAt x
        if step > 0.0 then lower <- x else upper <- x
        let ceiling = min upper (lower + 4.0 * (1.0 + abs lower + scale))

        if step = 0.0 || upper - lower <= NewtonWidth * (abs x + scale) then
            steps <- MaxSteps
        elif x + step >= lower && x + step <= ceiling then
            x <- x + step
            steps <- if abs step <= lastStep then MaxSteps else steps + 1
        else
            x <- 0.5 * (lower + ceiling)
            steps <- steps + 1

    x
