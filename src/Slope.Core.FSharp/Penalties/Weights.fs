namespace Slope.Core.Penalties

open System
open MathNet.Numerics.Distributions
open Slope.Core

/// High on the Top largest magnitudes, and Low on the rest. The lasso has Low = High.
[<Struct>]
type internal TwoLevels = { High: float; Low: float; Top: int }

/// The weights of a shape for a given number of coefficients. It is a struct so that two levels allocate nothing.
[<Struct>]
type internal Weights =
    | Two of levels: TwoLevels
    | Sequence of values: float[]

/// Computes the weights of each shape.
module internal Weights =
    /// Lets a product such as 0.35·10 round up as it does in decimal.
    [<Literal>]
    let private DecimalRounding = 1e-15

    let private roundHalfUp (value: float) : int =
        int (floor (value * (1.0 + DecimalRounding) + 0.5))

    /// The paper's k: s·p rounded half up, and kept within [1, p − 1] unless s is 0 or 1.
    let private top (split: Split) (count: int) : int =
        match split with
        | Split.Top top -> min top count
        | Split.Fraction fraction when fraction = 0.0 -> 0
        | Split.Fraction fraction when fraction = 1.0 -> count
        | Split.Fraction fraction -> Math.Clamp(roundHalfUp (fraction * float count), 1, max 1 (count - 1))

    let lasso (level: float) : TwoLevels =
        {
            High = level
            Low = level
            Top = Int32.MaxValue
        }

    let private twoLevels (high: float) (low: float) (top: int) (count: int) : TwoLevels =
        if top = 0 then lasso low
        elif top >= count || low = high then lasso high
        else { High = high; Low = low; Top = top }

    let scale (factor: float) (levels: TwoLevels) : TwoLevels =
        { levels with
            High = factor * levels.High
            Low = factor * levels.Low
        }

    /// Recognizes a sequence with at most two distinct values, for which the norm and its prox need no sort.
    let private ofSequence (weights: float[]) : Weights =
        match Array.tryFindIndex (fun weight -> weight < weights[0]) weights with
        | None -> Two(lasso weights[0])
        | Some top when weights[top] = Array.last weights -> Two(twoLevels weights[0] weights[top] top weights.Length)
        | Some _ -> Sequence weights

    /// The Benjamini–Hochberg weights Φ⁻¹(1 − iq/2p). A running minimum keeps rounding from making them rise.
    let private bh (q: float) (count: int) : float[] =
        let tail (rank: int) : float =
            max Double.Epsilon (float rank * q / (2.0 * float count))

        let weights =
            Array.init count (fun index -> -Normal.InvCDF(0.0, 1.0, tail (index + 1)))

        Array.scan min infinity weights |> Array.tail

    /// gᵢ = wᵢ·√(1 + Σ_{j<i} gⱼ²/(n − i)), held constant from where it would rise or n − i ≤ 0.
    let private gaussian (q: float) (rows: int) (count: int) : float[] =
        let weights = bh q count
        let mutable squares = 0.0
        let mutable held = false

        for index in 1 .. count - 1 do
            squares <- squares + weights[index - 1] * weights[index - 1]
            let degreesOfFreedom = rows - (index + 1)

            let raised =
                if degreesOfFreedom > 0 then
                    weights[index] * sqrt (1.0 + squares / float degreesOfFreedom)
                else
                    infinity

            held <- held || raised > weights[index - 1]
            weights[index] <- if held then weights[index - 1] else raised

        weights

    /// The weights of a K-level shape. The rank at which each level ends is rounded, and not its size, so that rounding
    /// errors do not add up.
    let private levels (levels: (float * Split) list) (rest: float) (count: int) : float[] =
        let weights = Array.create count rest
        let mutable covered = 0.0
        let mutable start = 0

        for weight, split in levels do
            let size =
                match split with
                | Split.Top top -> float top
                | Split.Fraction fraction -> fraction * float count

            covered <- min (float count) (covered + size)
            let finish = if covered > 0.0 then max 1 (roundHalfUp covered) else 0
            Array.fill weights start (finish - start) weight
            start <- finish

        weights

    /// The weights of a valid shape for `count` coefficients. `rows` is the n of a Gaussian shape that has none of its
    /// own.
    let ofShape (rows: int option) (count: int) (shape: Shape) : Result<Weights, SlopeError> =
        match shape with
        | _ when count = 0 -> Ok(Two(lasso 1.0))
        | Shape.Lasso -> Ok(Two(lasso 1.0))
        | Shape.TwoLevel(ratio, split) -> Ok(Two(twoLevels 1.0 ratio (top split count) count))
        | Shape.Levels(given, rest) -> Ok(ofSequence (levels given rest count))
        | Shape.Bh q -> Ok(ofSequence (bh q count))
        | Shape.Gaussian(q, own) ->
            match Option.orElse rows own with
            | Some rows -> Ok(ofSequence (gaussian q rows count))
            | None -> invalid "rows" "Outside a fit, the Gaussian shape needs a number of rows."
        | Shape.Uniform -> Ok(ofSequence (Array.init count (fun index -> 1.0 - 0.99 * float index / float count)))
        | Shape.Oscar(theta1, theta2) ->
            Ok(ofSequence (Array.init count (fun index -> theta1 + theta2 * float (count - 1 - index))))
        | Shape.Custom weights when weights.Length = count -> Ok(ofSequence (Array.ofList weights))
        | Shape.Custom weights ->
            invalid "weights" $"The penalty has {weights.Length} weights, but there are {count} coefficients."

    /// The weight at a rank, counted from 0.
    let at (weights: Weights) (rank: int) : float =
        match weights with
        | Two levels -> if rank < levels.Top then levels.High else levels.Low
        | Sequence values -> values[rank]
