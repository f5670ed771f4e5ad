/// The sorted-L1 norm J(b) = Σ λᵢ·|b|₍ᵢ₎ for any non-increasing weights, by sorting. A vector may be shorter than
/// the weights, and then takes the first of them.
module internal Slope.Core.Penalties.SortedL1

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics

/// The magnitudes above a floor from the largest down, and where each came from.
[<MethodImpl(Lanes.Hot)>]
let ranked (floor: float) (values: ReadOnlySpan<float>) : struct (float[] * int[]) =
    let mutable count = 0

    for value in values do
        if abs value > floor then
            count <- count + 1

    let magnitudes = Array.zeroCreate<float> count
    let places = Array.zeroCreate<int> count
    count <- 0

    for place in 0 .. values.Length - 1 do
        if abs values[place] > floor then
            magnitudes[count] <- abs values[place]
            places[count] <- place
            count <- count + 1

    Array.Sort(magnitudes, places)
    Array.Reverse magnitudes
    Array.Reverse places
    struct (magnitudes, places)

let norm (weights: float[]) (values: ReadOnlySpan<float>) : float =
    let struct (magnitudes, _) = ranked 0.0 values
    Kernels.dot (ReadOnlySpan magnitudes) (ReadOnlySpan weights)

/// max(least, J*(g)), where J*(g) = max over m of (the sum of the m largest |g|)/(λ₁ + … + λₘ).
let dualNorm (weights: float[]) (least: float) (values: ReadOnlySpan<float>) : float =
    let mutable best = max least (Kernels.largestMagnitude values / weights[0])
    // A magnitude of at most best·λₚ cannot raise the ratio.
    let struct (magnitudes, _) = ranked (best * Array.last weights) values
    let mutable sum = 0.0
    let mutable budget = 0.0

    for rank in 0 .. magnitudes.Length - 1 do
        sum <- sum + magnitudes[rank]
        budget <- budget + weights[rank]
        best <- max best (sum / budget)

    best

/// Pool adjacent violators (PAVA): replaces the values by the nearest non-increasing sequence.
[<MethodImpl(Lanes.Hot)>]
let poolAdjacent (values: float[]) : unit =
    let starts = Array.zeroCreate<int>(values.Length + 1)
    let means = Array.zeroCreate<float> values.Length
    let mutable blocks = 0

    for index in 0 .. values.Length - 1 do
        let mutable mean = values[index]

        while blocks > 0 && means[blocks - 1] < mean do
            let added =
                float (index + 1 - starts[blocks]) / float (index + 1 - starts[blocks - 1])

            blocks <- blocks - 1
            mean <- means[blocks] + added * (mean - means[blocks])

        means[blocks] <- mean
        blocks <- blocks + 1
        starts[blocks] <- index + 1

    for block in 0 .. blocks - 1 do
        for index in starts[block] .. starts[block + 1] - 1 do
            values[index] <- means[block]

/// The proximal operator of strength·J. The destination may be the input.
[<MethodImpl(Lanes.Hot)>]
let prox (weights: float[]) (strength: float) (input: ReadOnlySpan<float>) (destination: Span<float>) : unit =
    // A magnitude of at most the smallest weight ends as zero, and pulls no other down.
    let struct (magnitudes, places) = ranked (strength * Array.last weights) input

    for rank in 0 .. magnitudes.Length - 1 do
        magnitudes[rank] <- magnitudes[rank] - strength * weights[rank]

    poolAdjacent magnitudes

    for rank in 0 .. magnitudes.Length - 1 do
        magnitudes[rank] <-
            if magnitudes[rank] > 0.0 then
                Double.CopySign(magnitudes[rank], input[places[rank]])
            else
                0.0

    destination.Clear()

    for rank in 0 .. magnitudes.Length - 1 do
        destination[places[rank]] <- magnitudes[rank]
