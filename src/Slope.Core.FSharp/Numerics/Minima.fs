/// Global minima of functions of one variable: a scan finds the basins, and Brent's method their floors.
module internal Slope.Core.Numerics.Minima

open System

[<Literal>]
let private MostSteps = 60

/// A floor is located to this share of its first bracket, so its value is good to about the square of that.
[<Literal>]
let private Tolerance = 1e-6

/// How far inside an end of a scan, as a share of the step, the slope is read.
[<Literal>]
let private EdgeShare = 1e-3

/// Only this many of the deepest basins are refined.
[<Literal>]
let private MostBasins = 3

/// 1 − 1/φ for the golden ratio φ.
[<Literal>]
let private GoldenShare = 0.3819660112501051

/// A place, and a function's value there.
[<Struct>]
type Probe = { At: float; Value: float }

let probe (f: float -> float) (x: float) : Probe = { At = x; Value = f x }

/// The step from the best probe to the vertex of the parabola through three probes. It may be NaN.
let private parabolicStep (best: Probe) (second: Probe) (third: Probe) : float =
    let r = (best.At - second.At) * (best.Value - third.Value)
    let q = (best.At - third.At) * (best.Value - second.Value)
    ((best.At - third.At) * q - (best.At - second.At) * r) / (2.0 * (r - q))

/// The floor between two probes, from one between them that is no higher than either.
let refine (f: float -> float) (first: Probe) (middle: Probe) (last: Probe) : Probe =
    let left, right = if first.At < last.At then first, last else last, first
    let margin = Tolerance * (right.At - left.At)
    let mutable low, high = left.At, right.At
    let mutable best, second, third = middle, left, right
    let mutable lastStep, earlierStep = high - low, high - low
    let mutable steps = 0

    while steps < MostSteps && high - low > 4.0 * margin do
        let wider =
            if high - best.At > best.At - low then
                high - best.At
            else
                low - best.At

        let leap = parabolicStep best second third

        let isSound =
            abs leap < 0.5 * abs earlierStep
            && best.At + leap > low
            && best.At + leap < high

        earlierStep <- if isSound then lastStep else wider
        lastStep <- if isSound then leap else GoldenShare * wider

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

/// The floor of a basin at an end of a scan: the end itself, unless the function falls from it.
let private refineEnd (f: float -> float) (edge: Probe) (neighbour: Probe) : Probe =
    let inside = probe f (Double.Lerp(edge.At, neighbour.At, EdgeShare))

    if inside.Value < edge.Value then
        refine f edge inside neighbour
    else
        edge

/// The least value of a function over the span of rising places, which are close enough to show each basin.
let over (places: float[]) (f: float -> float) : Probe =
    let scan = places |> Array.map (probe f)

    let at (index: int) =
        scan[Math.Clamp(index, 0, scan.Length - 1)]

    let isBasin (index: int) =
        let left, right = (at (index - 1)).Value, (at (index + 1)).Value
        scan[index].Value <= min left right && scan[index].Value < max left right

    let basins =
        Array.init scan.Length id
        |> Array.filter isBasin
        |> Array.sortBy (fun index -> scan[index].Value)

    let mutable best = scan[0]

    for index in Array.truncate MostBasins basins do
        let floor =
            if index = 0 then
                refineEnd f scan[0] scan[1]
            elif index = scan.Length - 1 then
                refineEnd f scan[index] scan[index - 1]
            else
                refine f scan[index - 1] scan[index] scan[index + 1]

        if floor.Value < best.Value then
            best <- floor

    best

/// Evenly spaced places, with both ends.
let evenly (intervals: int) (low: float) (high: float) : float[] =
    Array.init (intervals + 1) (fun i -> Double.Lerp(low, high, float i / float intervals))
