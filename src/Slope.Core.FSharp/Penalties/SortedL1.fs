/// The sorted-L1 norm J(b) = Σ λᵢ·|b|₍ᵢ₎, its dual and its proximal operator. General weights need a sort, and two
/// levels go to TwoLevelNorm. A vector that is shorter than the weights uses the first of them.
module internal Slope.Core.Penalties.SortedL1

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// The magnitudes above a floor in decreasing order, and the index of each.
[<MethodImpl(Lanes.Hot)>]
let ranked (floor: float) (values: ReadOnlySpan<float>) : struct (float[] * int[]) =
    let indices = Scans.indicesAbove floor values
    let magnitudes = Array.zeroCreate<float> indices.Length

    for i in 0 .. indices.Length - 1 do
        magnitudes[i] <- abs values[indices[i]]

    Array.Sort(magnitudes, indices)
    Array.Reverse magnitudes
    Array.Reverse indices
    struct (magnitudes, indices)

/// max(least, J*(g)), where J*(g) = max over m of (the sum of the m largest |g|)/(λ₁ + … + λₘ).
let private dualNormBySort (weights: float[]) (least: float) (values: ReadOnlySpan<float>) : float =
    let mutable best = max least (Kernels.largestMagnitude values / weights[0])
    // A magnitude of at most best·λₚ cannot raise the ratio.
    let struct (magnitudes, _) = ranked (best * Array.last weights) values
    let mutable sum = 0.0
    let mutable weightSum = 0.0

    for rank in 0 .. magnitudes.Length - 1 do
        sum <- sum + magnitudes[rank]
        weightSum <- weightSum + weights[rank]
        best <- max best (sum / weightSum)

    best

/// The proximal operator of strength·J. The destination may be the input.
[<MethodImpl(Lanes.Hot)>]
let proxBySort (weights: float[]) (strength: float) (input: ReadOnlySpan<float>) (destination: Span<float>) : unit =
    // A magnitude of at most the smallest weight ends as zero, and pulls no other down.
    let struct (magnitudes, indices) = ranked (strength * Array.last weights) input

    for rank in 0 .. magnitudes.Length - 1 do
        magnitudes[rank] <- magnitudes[rank] - strength * weights[rank]

    Isotonic.decreasingInPlace magnitudes

    for rank in 0 .. magnitudes.Length - 1 do
        magnitudes[rank] <-
            if magnitudes[rank] > 0.0 then
                Double.CopySign(magnitudes[rank], input[indices[rank]])
            else
                0.0

    destination.Clear()

    for rank in 0 .. magnitudes.Length - 1 do
        destination[indices[rank]] <- magnitudes[rank]

/// J(b).
let norm (weights: Weights) (values: ReadOnlySpan<float>) : float =
    match weights with
    | Two levels -> TwoLevelNorm.norm levels values
    | Sequence sequence ->
        let struct (magnitudes, _) = ranked 0.0 values
        Kernels.dot (ReadOnlySpan magnitudes) (ReadOnlySpan sequence)

/// max(least, J*(g)). A positive `least` saves work, as smaller magnitudes are skipped.
let dualNorm (weights: Weights) (least: float) (values: ReadOnlySpan<float>) : float =
    match weights with
    | Two levels -> TwoLevelNorm.dualNorm levels least values
    | Sequence sequence -> dualNormBySort sequence least values

/// The proximal operator of strength·J. The destination may be the input.
let prox (weights: Weights) (strength: float) (input: ReadOnlySpan<float>) (destination: Span<float>) : unit =
    match weights with
    | Two levels -> TwoLevelNorm.prox (Weights.scale strength levels) input destination
    | Sequence sequence -> proxBySort sequence strength input destination
