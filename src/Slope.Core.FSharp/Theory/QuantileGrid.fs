/// The limiting scalar function η of any shape, computed on a grid. As in the proximal operator, η is the isotonic
/// regression of the quantiles of |π + Z| minus those of the penalty, cut off at zero. Each cell has its exact mass and
/// mean, so the error is of the order of the squared step.
module internal Slope.Core.Theory.QuantileGrid

open System
open Slope.Core.Numerics

[<Literal>]
let private Step = 0.01

/// A cell with less mass than this has no reliable mean, and no effect.
[<Literal>]
let Negligible = 1e-200

/// A shape's weights as a step function of rank/p, which is the penalty's quantile function in reverse. Weight i holds
/// from Starts[i] up to the next start.
type StepFunction =
    {
        Starts: float[]
        Weights: float[]
        /// The integral of the weights up to each start.
        Sums: float[]
    }

/// The step function of non-increasing weights, each given with the fraction of the coefficients that it covers.
let stepFunction (levels: (float * float)[]) : StepFunction =
    let covering = levels |> Array.filter (fun (_, share) -> share > 0.0)

    let running (part: float * float -> float) =
        covering |> Array.scan (fun sum level -> sum + part level) 0.0

    {
        Starts = running snd |> Array.take covering.Length
        Weights = Array.map fst covering
        Sums = running (fun (weight, share) -> weight * share)
    }

/// The mean weight between two values of rank/p.
let private meanWeight (shape: StepFunction) (from: float) (until: float) : float =
    let levelOf (share: float) =
        let found = Array.BinarySearch(shape.Starts, share)
        if found >= 0 then found else max 0 (~~~found - 1)

    let first, last = levelOf from, levelOf until

    let integral (level: int) (share: float) =
        shape.Sums[level] + shape.Weights[level] * (share - shape.Starts[level])

    if first >= last then
        shape.Weights[first]
    else
        Math.Clamp(
            (integral last until - integral first from) / (until - from),
            shape.Weights[last],
            shape.Weights[first]
        )

/// The distribution of |π + Z| divided into cells, from small magnitudes to large, with the shape's weight on each.
[<NoComparison>]
type Cells =
    {
        Law: Observation
        Masses: float[]
        Means: float[]
        /// The truncated moments between each mean and the next. The last interval is unbounded.
        BetweenMeans: TruncatedMoments[]
        /// The shape's mean weight over the cell's ranks.
        Weights: float[]
    }

let private momentsBetween (law: Observation) (edges: float[]) : TruncatedMoments[] =
    Array.append edges [| infinity |]
    |> Array.pairwise
    |> Array.map (fun (low, high) -> Observation.moments law low (high - low))

let cells (shape: StepFunction) (law: Observation) : Cells =
    let edges = Observation.grid law Step 0.0

    let means, parts =
        Array.zip edges (momentsBetween law edges)
        |> Array.filter (fun (_, part) -> part.Mass > Negligible)
        |> Array.map (fun (low, part) -> low + part.First / part.Mass, part)
        |> Array.unzip

    {
        Law = law
        Masses = parts |> Array.map _.Mass
        Means = means
        BetweenMeans = momentsBetween law means
        Weights =
            parts
            |> Array.map (fun part -> meanWeight shape part.Above (part.Above + part.Mass))
    }

/// The effective penalty at a normalized strength. Its first knot is the zero-threshold, and the others are the
/// means of the last cells.
let effectivePenalty (cells: Cells) (alpha: float) : EffectivePenalty =
    let means = cells.Means

    let eta =
        Array.map2 (fun mean weight -> mean - alpha * weight) means cells.Weights
        |> Isotonic.increasing cells.Masses

    let first =
        Array.tryFindIndex (fun value -> value > 0.0) eta
        |> Option.defaultValue eta.Length

    let threshold =
        if first = 0 then
            max 0.0 (means[0] - eta[0])
        elif first = eta.Length then
            means[first - 1] - eta[first - 1]
        else
            Double.Lerp(means[first - 1], means[first], eta[first - 1] / (eta[first - 1] - eta[first]))

    {
        Knots = Array.append [| threshold |] means[first..]
        Levels = Array.append [| threshold |] (Array.map2 (-) means[first..] eta[first..])
    }

/// F and d at a normalized strength. They are those of the lasso at the zero-threshold, plus what each linear piece of
/// the shrinkage g adds to E g² and takes from E η′.
let expectations (cells: Cells) (alpha: float) : Expectations =
    let { Knots = knots; Levels = levels } = effectivePenalty cells alpha
    let offset = cells.Means.Length - knots.Length
    let lasso = Risk.ofLasso cells.Law knots[0]
    let mutable squares = 0.0
    let mutable rise = 0.0

    for i in 0 .. knots.Length - 1 do
        let width =
            if i + 1 < knots.Length then
                knots[i + 1] - knots[i]
            else
                0.0

        let slope =
            if width > 0.0 then
                (levels[i + 1] - levels[i]) / width
            else
                0.0

        let piece =
            if i = 0 then
                Observation.moments cells.Law knots[0] (max 0.0 width)
            else
                cells.BetweenMeans[offset + i]

        let start = (levels[i] - levels[0]) * (levels[i] + levels[0])

        squares <-
            squares
            + start * piece.Mass
            + slope * (2.0 * levels[i] * piece.First + slope * piece.Second)

        rise <- rise + slope * piece.Mass

    {
        Risk = max 0.0 (lasso.Risk + squares - 2.0 * rise)
        Divergence = max 0.0 (lasso.Divergence - rise)
    }
