/// The 2-level norm, its dual and its proximal operator, in linear time and without a sort. The weights are λ₁ on the k
/// largest magnitudes and λ₂ on the rest, and d = λ₁ − λ₂.
module internal Slope.Core.Penalties.TwoLevelNorm

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Numerics.Lanes

/// prox(v)ⱼ = sign(vⱼ)·max(0, |vⱼ| − λ₁, min(|vⱼ| − λ₂, h)). The destination may be the input.
[<MethodImpl(Hot)>]
let prox (levels: TwoLevels) (input: ReadOnlySpan<float>) (destination: Span<float>) : unit =
    let destination = destination.Slice(0, input.Length)
    let h = SharedMagnitude.find levels input
    let shared = Vector h
    let high = Vector levels.High
    let low = Vector levels.Low
    let mutable i = 0

    while i <= input.Length - width () do
        let lanes = load input i
        let magnitude = Vector.Abs lanes

        let shrunk =
            Vector.MaxNative(magnitude - high, Vector.MinNative(magnitude - low, shared))

        let signed = Vector.BitwiseOr(shrunk, Vector.Xor(lanes, magnitude))
        store (where (Vector.GreaterThan(shrunk, Vector<float>.Zero)) signed) destination i
        i <- i + width ()

    for j in i .. input.Length - 1 do
        let shrunk = max (abs input[j] - levels.High) (min (abs input[j] - levels.Low) h)

        destination[j] <-
            if shrunk > 0.0 then
                Double.CopySign(shrunk, input[j])
            else
                0.0

/// The number and the sum of the magnitudes above a floor.
[<MethodImpl(Hot)>]
let private above (floor: float) (values: ReadOnlySpan<float>) : struct (int64 * float) =
    let floors = Vector floor
    let mutable counts = Vector<int64>.Zero
    let mutable sums = Vector<float>.Zero
    let mutable i = 0

    while i <= values.Length - width () do
        let magnitude = Vector.Abs(load values i)
        let isAbove = Vector.GreaterThan(magnitude, floors)
        counts <- counts - isAbove
        sums <- sums + where isAbove magnitude
        i <- i + width ()

    let mutable count = Vector.Sum counts
    let mutable sum = Vector.Sum sums

    for j in i .. values.Length - 1 do
        if abs values[j] > floor then
            count <- count + 1L
            sum <- sum + abs values[j]

    struct (count, sum)

/// λ₂·‖b‖₁ + d·(the sum of the k largest |b|).
let norm (levels: TwoLevels) (values: ReadOnlySpan<float>) : float =
    let struct (nonzero, total) = above 0.0 values

    if nonzero <= int64 levels.Top then
        levels.High * total
    else
        let kth = Selection.largestMagnitudeAt levels.Top values
        let struct (larger, sum) = above kth values

        levels.Low * total
        + (levels.High - levels.Low) * (sum + float (int64 levels.Top - larger) * kth)

/// max(least, J*(g)), where J*(g) is the larger of ‖g‖∞/λ₁ and the root t of Σ(|gⱼ| − tλ₂)₊ = t·k·d. The left side
/// minus the right is convex, decreasing and piecewise linear. So Newton's steps increase to the root, and each but the
/// last passes at least one breakpoint.
let dualNorm (levels: TwoLevels) (least: float) (values: ReadOnlySpan<float>) : float =
    let mutable root = max least (Kernels.largestMagnitude values / levels.High)
    let mutable stepsLeft = if levels.Top < values.Length then values.Length + 1 else 0

    while stepsLeft > 0 do
        let struct (count, sum) = above (root * levels.Low) values

        let next =
            sum / (float count * levels.Low + float levels.Top * (levels.High - levels.Low))

        stepsLeft <- if next > root then stepsLeft - 1 else 0

        if next > root then
            root <- next

    root
