/// Isotonic regression in linear time, by the pool-adjacent-violators algorithm (PAVA).
module internal Slope.Core.Numerics.Isotonic

open System.Runtime.CompilerServices

/// Replaces the values by the non-increasing sequence that is nearest in weighted least squares.
let inline private pool ([<InlineIfLambda>] weightAt: int -> float) (values: float[]) : unit =
    let starts = Array.zeroCreate<int>(values.Length + 1)
    let weights = Array.zeroCreate<float> values.Length
    let mutable blocks = 0

    // The mean of block b is kept in values[b], which has already been read.
    for index in 0 .. values.Length - 1 do
        let mutable mean = values[index]
        let mutable weight = weightAt index

        while blocks > 0 && values[blocks - 1] < mean do
            blocks <- blocks - 1
            let pooled = weights[blocks] + weight
            mean <- values[blocks] + weight / pooled * (mean - values[blocks])
            weight <- pooled

        values[blocks] <- mean
        weights[blocks] <- weight
        blocks <- blocks + 1
        starts[blocks] <- index + 1

    for block = blocks - 1 downto 0 do
        for index in starts[block] .. starts[block + 1] - 1 do
            values[index] <- values[block]

/// Replaces the values by the nearest non-increasing sequence.
[<MethodImpl(Lanes.Hot)>]
let decreasingInPlace (values: float[]) : unit = pool (fun _ -> 1.0) values

/// The non-decreasing sequence that is nearest to the values, in least squares with these positive weights.
let increasing (weights: float[]) (values: float[]) : float[] =
    let negated = Array.map (~-) values
    pool (Array.get weights) negated
    Array.map (~-) negated
