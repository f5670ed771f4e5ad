/// Weighted isotonic regression.
module internal Slope.Core.Numerics.Isotonic

open Slope.Core

/// The non-decreasing sequence nearest to the values, in squares with these positive weights (PAVA).
let rising (weights: float[]) (values: float[]) : float[] =
    let ends = Array.zeroCreate<int> values.Length
    let masses = Array.zeroCreate<float> values.Length
    let levels = Array.zeroCreate<float> values.Length
    let mutable top = -1

    for i in 0 .. values.Length - 1 do
        top <- top + 1
        masses[top] <- weights[i]
        levels[top] <- values[i]

        while top > 0 && levels[top - 1] > levels[top] do
            let mass = masses[top - 1] + masses[top]
            levels[top - 1] <- masses[top - 1] / mass * levels[top - 1] + masses[top] / mass * levels[top]
            masses[top - 1] <- mass
            top <- top - 1

        ends[top] <- i + 1

    let fitted = Array.zeroCreate<float> values.Length

    for block in 0..top do
        let start = if block = 0 then 0 else ends[block - 1]
        System.Array.Fill(fitted, levels[block], start, ends[block] - start)

    fitted
