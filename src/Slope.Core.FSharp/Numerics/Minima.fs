/// Global minimization in one variable. A grid brackets the local minima, and Brent's method (golden section with
/// parabolic steps) refines the best of them.
module internal Slope.Core.Numerics.Minima

open System

[<Literal>]
let private MaxSteps = 60

/// A minimum is located to this fraction of its first bracket, so its value is accurate to about the square of that.
[<Literal>]
let private Tolerance = 1e-6

/// At an end of the grid, the slope is measured over this fraction of a grid step.
[<Literal>]
let private EdgeShare = 1e-3

/// Only this many of the lowest local minima are refined.
[<Literal>]
let private MaxCandidates = 3

/// 1 − 1/φ for the golden ratio φ.
[<Literal>]
let private GoldenShare = 0.3819660112501051

/// A point at which a function was evaluated, and its value there.
[<Struct>]
type Probe = { At: float; Value: float }

let probe (f: float -> float) (x: float) : Probe = { At = x; Value = f x }

/// The step from the best probe to the vertex of the parabola through three probes. It may be NaN.
let private parabolicStep (best: Probe) (second: Probe) (third: Probe) : float =
    let r = (best.At - second.At) * (best.Value - third.Value)
    let q = (best.At - third.At) * (best.Value - second.Value)
    ((best.At - third.At) * q - (best.At - second.At) * r) / (2.0 * (r - q))

/// Brent's method: the local minimum between two probes, given a middle one that is no higher than either.
let refine (f: float -> float) (first: Probe) (middle: Probe) (last: Probe) : Probe =
    let left, right = if first.At < last.At then first, last else last, first
    let margin = Tolerance * (right.At - left.At)
    let mutable low, high = left.At, right.At
    let mutable best, second, third = middle, left, right
    let mutable lastStep, earlierStep = high - low, high - low
    let mutable steps = 0

    while steps < MaxSteps && high - low > 4.0 * margin do
        let wider =
            if high - best.At > best.At - low then
                high - best.At
            else
                low - best.At

        let parabolic = parabolicStep best second third

        let isParabolic =
            abs parabolic < 0.5 * abs earlierStep
            && best.At + parabolic > low
            && best.At + parabolic < high

        earlierStep <- if isParabolic then lastStep else wider
        lastStep <- if isParabolic then parabolic else GoldenShare * wider

        // A step shorter than the margin would learn nothing new.
        let step =
            if abs lastStep < margin then
                Double.CopySign(margin, wider)
            else
                lastStep

        let next = probe f (best.At + step)
        let outer = if next.Value < best.Value then best else next
        let inner = if next.Value < best.Value then next else best

        if outer.At < inner.At then
            low <- outer.At
        else
            high <- outer.At

        if outer.Value <= second.Value then
            third <- second
            second <- outer
        elif outer.Value <= third.Value then
            third <- outer

        best <- inner
        steps <- steps + 1

    best

/// The local minimum at an end of the grid. It is the end itself, unless the function falls from there inwards.
let private refineEnd (f: float -> float) (edge: Probe) (neighbour: Probe) : Probe =
    let inside = probe f (Double.Lerp(edge.At, neighbour.At, EdgeShare))

    if inside.Value < edge.Value then
        refine f edge inside neighbour
    else
        edge

/// The minimum of a function over the range of an increasing grid, which must be fine enough to show each local
/// minimum.
let over (grid: float[]) (f: float -> float) : Probe =
    let probes = grid |> Array.map (probe f)

    let at (index: int) =
        probes[Math.Clamp(index, 0, probes.Length - 1)]

    let isLocalMinimum (index: int) =
        let left, right = (at (index - 1)).Value, (at (index + 1)).Value
        probes[index].Value <= min left right && probes[index].Value < max left right

    let candidates =
        Array.init probes.Length id
        |> Array.filter isLocalMinimum
        |> Array.sortBy (fun index -> probes[index].Value)

    let mutable best = probes[0]

    for index in Array.truncate MaxCandidates candidates do
        let minimum =
            if index = 0 then
                refineEnd f probes[0] probes[1]
            elif index = probes.Length - 1 then
                refineEnd f probes[index] probes[index - 1]
            else
                refine f probes[index - 1] probes[index] probes[index + 1]

        if minimum.Value < best.Value then
            best <- minimum

    best

/// An evenly spaced grid that includes both ends.
let evenly (intervals: int) (low: float) (high: float) : float[] =
    Array.init (intervals + 1) (fun i -> Double.Lerp(low, high, float i / float intervals))
