/// The SIMD loops in double precision that the solvers spend their time in. Those that take four columns at once read
/// the shared vector a quarter as often. They centre each column inside the loop, so no standardized copy of the matrix
/// is needed.
module internal Slope.Core.Numerics.Kernels

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics.Lanes

/// One number for each of four columns.
[<Struct>]
type Four(a: float, b: float, c: float, d: float) =
    member _.A: float = a
    member _.B: float = b
    member _.C: float = c
    member _.D: float = d

/// Σ xᵢ·yᵢ over the length of x.
[<MethodImpl(Hot)>]
let dot (x: ReadOnlySpan<float>) (y: ReadOnlySpan<float>) : float =
    let y = y.Slice(0, x.Length)
    let mutable even = Vector<float>.Zero
    let mutable odd = Vector<float>.Zero
    let mutable i = 0

    while i <= x.Length - 2 * width () do
        even <- multiplyAdd (load x i) (load y i) even
        odd <- multiplyAdd (load x (i + width ())) (load y (i + width ())) odd
        i <- i + 2 * width ()

    let mutable sum = Vector.Sum(even + odd)

    for j in i .. x.Length - 1 do
        sum <- sum + x[j] * y[j]

    sum

/// target += scale·(x − centre).
[<MethodImpl(Hot)>]
let addScaled (scale: float) (x: ReadOnlySpan<float>) (centre: float) (target: Span<float>) : unit =
    let x = x.Slice(0, target.Length)
    let scales = Vector scale
    let centres = Vector centre
    let mutable i = 0

    while i <= target.Length - width () do
        store (multiplyAdd scales (load x i - centres) (reload target i)) target i
        i <- i + width ()

    for j in i .. target.Length - 1 do
        target[j] <- target[j] + scale * (x[j] - centre)

/// target += x·y, element by element.
[<MethodImpl(Hot)>]
let addProduct (x: ReadOnlySpan<float>) (y: ReadOnlySpan<float>) (target: Span<float>) : unit =
    let x = x.Slice(0, target.Length)
    let y = y.Slice(0, target.Length)
    let mutable i = 0

    while i <= target.Length - width () do
        store (multiplyAdd (load x i) (load y i) (reload target i)) target i
        i <- i + width ()

    for j in i .. target.Length - 1 do
        target[j] <- target[j] + x[j] * y[j]

/// target = x + scale·(y − z). The target may be any of the three.
[<MethodImpl(Hot)>]
let addDifference (x: float[]) (scale: float) (y: float[]) (z: float[]) (target: float[]) : unit =
    let x = ReadOnlySpan(x, 0, target.Length)
    let y = ReadOnlySpan(y, 0, target.Length)
    let z = ReadOnlySpan(z, 0, target.Length)
    let scales = Vector scale
    let mutable i = 0

    while i <= target.Length - width () do
        store (multiplyAdd scales (load y i - load z i) (load x i)) (Span target) i
        i <- i + width ()

    for j in i .. target.Length - 1 do
        target[j] <- x[j] + scale * (y[j] - z[j])

/// Σ (aᵢ − bᵢ)·(cᵢ − dᵢ) over the length of a.
[<MethodImpl(Hot)>]
let dotDifferences (a: float[]) (b: float[]) (c: float[]) (d: float[]) : float =
    let a = ReadOnlySpan a
    let b = ReadOnlySpan(b, 0, a.Length)
    let c = ReadOnlySpan(c, 0, a.Length)
    let d = ReadOnlySpan(d, 0, a.Length)
    let mutable sums = Vector<float>.Zero
    let mutable i = 0

    while i <= a.Length - width () do
        sums <- multiplyAdd (load a i - load b i) (load c i - load d i) sums
        i <- i + width ()

    let mutable sum = Vector.Sum sums

    for j in i .. a.Length - 1 do
        sum <- sum + (a[j] - b[j]) * (c[j] - d[j])

    sum

/// Σ (columnᵢ − centre)·vᵢ for each of four columns.
[<MethodImpl(Hot)>]
let dotFour
    (a: ReadOnlySpan<float>)
    (b: ReadOnlySpan<float>)
    (c: ReadOnlySpan<float>)
    (d: ReadOnlySpan<float>)
    (centres: inref<Four>)
    (v: ReadOnlySpan<float>)
    : Four =
    let a = a.Slice(0, v.Length)
    let b = b.Slice(0, v.Length)
    let c = c.Slice(0, v.Length)
    let d = d.Slice(0, v.Length)
    let centreA = Vector centres.A
    let centreB = Vector centres.B
    let centreC = Vector centres.C
    let centreD = Vector centres.D
    let mutable sumA = Vector<float>.Zero
    let mutable sumB = Vector<float>.Zero
    let mutable sumC = Vector<float>.Zero
    let mutable sumD = Vector<float>.Zero
    let mutable i = 0

    while i <= v.Length - width () do
        let lanes = load v i
        sumA <- multiplyAdd (load a i - centreA) lanes sumA
        sumB <- multiplyAdd (load b i - centreB) lanes sumB
        sumC <- multiplyAdd (load c i - centreC) lanes sumC
        sumD <- multiplyAdd (load d i - centreD) lanes sumD
        i <- i + width ()

    let mutable totalA = Vector.Sum sumA
    let mutable totalB = Vector.Sum sumB
    let mutable totalC = Vector.Sum sumC
    let mutable totalD = Vector.Sum sumD

    for j in i .. v.Length - 1 do
        totalA <- totalA + (a[j] - centres.A) * v[j]
        totalB <- totalB + (b[j] - centres.B) * v[j]
        totalC <- totalC + (c[j] - centres.C) * v[j]
        totalD <- totalD + (d[j] - centres.D) * v[j]

    Four(totalA, totalB, totalC, totalD)

/// Adds the products of x with four columns to `top`, and those of y to `bottom`: eight sums for six loads. The columns
/// start `stride` apart.
[<MethodImpl(Hot)>]
let addTile
    (x: ReadOnlySpan<float>)
    (y: ReadOnlySpan<float>)
    (four: ReadOnlySpan<float>)
    (stride: int)
    (top: Span<float>)
    (bottom: Span<float>)
    : unit =
    let depth = x.Length
    let y = y.Slice(0, depth)
    let first = four.Slice(0, depth)
    let second = four.Slice(stride, depth)
    let third = four.Slice(2 * stride, depth)
    let fourth = four.Slice(3 * stride, depth)
    let mutable upperA = Vector<float>.Zero
    let mutable upperB = Vector<float>.Zero
    let mutable upperC = Vector<float>.Zero
    let mutable upperD = Vector<float>.Zero
    let mutable lowerA = Vector<float>.Zero
    let mutable lowerB = Vector<float>.Zero
    let mutable lowerC = Vector<float>.Zero
    let mutable lowerD = Vector<float>.Zero
    let mutable i = 0

    while i <= depth - width () do
        let upper = load x i
        let lower = load y i
        let a = load first i
        let b = load second i
        let c = load third i
        let d = load fourth i
        upperA <- multiplyAdd upper a upperA
        upperB <- multiplyAdd upper b upperB
        upperC <- multiplyAdd upper c upperC
        upperD <- multiplyAdd upper d upperD
        lowerA <- multiplyAdd lower a lowerA
        lowerB <- multiplyAdd lower b lowerB
        lowerC <- multiplyAdd lower c lowerC
        lowerD <- multiplyAdd lower d lowerD
        i <- i + width ()

    top[0] <- top[0] + Vector.Sum upperA
    top[1] <- top[1] + Vector.Sum upperB
    top[2] <- top[2] + Vector.Sum upperC
    top[3] <- top[3] + Vector.Sum upperD
    bottom[0] <- bottom[0] + Vector.Sum lowerA
    bottom[1] <- bottom[1] + Vector.Sum lowerB
    bottom[2] <- bottom[2] + Vector.Sum lowerC
    bottom[3] <- bottom[3] + Vector.Sum lowerD

    for j in i .. depth - 1 do
        for column in 0..3 do
            top[column] <- top[column] + x[j] * four[column * stride + j]
            bottom[column] <- bottom[column] + y[j] * four[column * stride + j]

/// target += Σ scale·(column − centre) over four columns.
[<MethodImpl(Hot)>]
let addFour
    (a: ReadOnlySpan<float>)
    (b: ReadOnlySpan<float>)
    (c: ReadOnlySpan<float>)
    (d: ReadOnlySpan<float>)
    (centres: inref<Four>)
    (scales: inref<Four>)
    (target: Span<float>)
    : unit =
    let a = a.Slice(0, target.Length)
    let b = b.Slice(0, target.Length)
    let c = c.Slice(0, target.Length)
    let d = d.Slice(0, target.Length)
    let centreA = Vector centres.A
    let centreB = Vector centres.B
    let centreC = Vector centres.C
    let centreD = Vector centres.D
    let scaleA = Vector scales.A
    let scaleB = Vector scales.B
    let scaleC = Vector scales.C
    let scaleD = Vector scales.D
    let mutable i = 0

    while i <= target.Length - width () do
        let first = multiplyAdd scaleA (load a i - centreA) (reload target i)
        let second = multiplyAdd scaleB (load b i - centreB) first
        let third = multiplyAdd scaleC (load c i - centreC) second
        store (multiplyAdd scaleD (load d i - centreD) third) target i
        i <- i + width ()

    for j in i .. target.Length - 1 do
        target[j] <-
            target[j]
            + scales.A * (a[j] - centres.A)
            + scales.B * (b[j] - centres.B)
            + scales.C * (c[j] - centres.C)
            + scales.D * (d[j] - centres.D)

/// Σ wᵢ·(xᵢ − centre) and Σ wᵢ·(xᵢ − centre)². A row of weight zero adds nothing, however large it is.
[<MethodImpl(Hot)>]
let moments (x: ReadOnlySpan<float>) (centre: float) (weights: ReadOnlySpan<float>) : struct (float * float) =
    let weights = weights.Slice(0, x.Length)
    let centres = Vector centre
    let mutable firsts = Vector<float>.Zero
    let mutable seconds = Vector<float>.Zero
    let mutable i = 0

    while i <= x.Length - width () do
        let deviation = load x i - centres
        let weighted = load weights i * deviation
        firsts <- firsts + weighted
        seconds <- multiplyAdd weighted deviation seconds
        i <- i + width ()

    let mutable first = Vector.Sum firsts
    let mutable second = Vector.Sum seconds

    for j in i .. x.Length - 1 do
        let weighted = weights[j] * (x[j] - centre)
        first <- first + weighted
        second <- second + weighted * (x[j] - centre)

    struct (first, second)

/// The weighted mean of xᵢ − centre over the values that are not NaN.
[<MethodImpl(Hot)>]
let knownMean (x: ReadOnlySpan<float>) (centre: float) (weights: ReadOnlySpan<float>) : float =
    let weights = weights.Slice(0, x.Length)
    let mutable sums = Vector<float>.Zero
    let mutable totals = Vector<float>.Zero
    let mutable i = 0

    while i <= x.Length - width () do
        let isKnown = Vector.Equals(load x i, load x i)
        sums <- sums + where isKnown (load weights i * (load x i - Vector centre))
        totals <- totals + where isKnown (load weights i)
        i <- i + width ()

    let mutable sum = Vector.Sum sums
    let mutable total = Vector.Sum totals

    for j in i .. x.Length - 1 do
        if not (Double.IsNaN x[j]) then
            sum <- sum + weights[j] * (x[j] - centre)
            total <- total + weights[j]

    sum / total

let hasInfinity (x: ReadOnlySpan<float>) : bool =
    let bits = Runtime.InteropServices.MemoryMarshal.Cast<float, int64> x
    bits.ContainsAny(BitConverter.DoubleToInt64Bits infinity, BitConverter.DoubleToInt64Bits -infinity)

/// A Givens rotation: target ← cos·carry + sin·row and carry ← cos·row − sin·carry.
[<MethodImpl(Hot)>]
let rotate (cos: float) (sin: float) (carry: Span<float>) (row: ReadOnlySpan<float>) (target: Span<float>) : unit =
    let row = row.Slice(0, carry.Length)
    let target = target.Slice(0, carry.Length)
    let cosines = Vector cos
    let sines = Vector sin
    let mutable i = 0

    while i <= carry.Length - width () do
        let upper = reload carry i
        let lower = load row i
        store (multiplyAdd cosines upper (sines * lower)) target i
        store (cosines * lower - sines * upper) carry i
        i <- i + width ()

    for j in i .. carry.Length - 1 do
        let upper = carry[j]
        target[j] <- cos * upper + sin * row[j]
        carry[j] <- cos * row[j] - sin * upper

/// The largest |xᵢ − centre|, or NaN if there is one.
[<MethodImpl(Hot)>]
let largestDeviation (x: ReadOnlySpan<float>) (centre: float) : float =
    // Non-negative doubles sort as their bits do, with NaN above infinity.
    let mutable lanes = Vector<int64>.Zero
    let mutable i = 0

    while i <= x.Length - width () do
        lanes <- Vector.Max(lanes, Vector.AsVectorInt64(Vector.Abs(load x i - Vector centre)))
        i <- i + width ()

    let mutable largest = 0L

    for lane in 0 .. width () - 1 do
        largest <- Math.Max(largest, lanes[lane])

    for j in i .. x.Length - 1 do
        largest <- Math.Max(largest, BitConverter.DoubleToInt64Bits(abs (x[j] - centre)))

    BitConverter.Int64BitsToDouble largest

let largestMagnitude (x: ReadOnlySpan<float>) : float = largestDeviation x 0.0

/// Σ xᵢ, in an order that does not depend on where x lies in memory.
[<MethodImpl(Hot)>]
let sum (x: ReadOnlySpan<float>) : float =
    let mutable lanes = Vector<float>.Zero
    let mutable i = 0

    while i <= x.Length - width () do
        lanes <- lanes + load x i
        i <- i + width ()

    let mutable total = Vector.Sum lanes

    for j in i .. x.Length - 1 do
        total <- total + x[j]

    total

/// target += shift.
[<MethodImpl(Hot)>]
let addConstant (shift: float) (target: Span<float>) : unit =
    let shifts = Vector shift
    let mutable i = 0

    while i <= target.Length - width () do
        store (reload target i + shifts) target i
        i <- i + width ()

    for j in i .. target.Length - 1 do
        target[j] <- target[j] + shift

/// Σ valuesᵢ·v[indicesᵢ], in two sums, so that each addition need not wait for the last.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let sparseDot (indices: ReadOnlySpan<int>) (values: ReadOnlySpan<float>) (v: ReadOnlySpan<float>) : float =
    let values = values.Slice(0, indices.Length)
    let mutable even = 0.0
    let mutable odd = 0.0
    let mutable i = 0

    while i < indices.Length - 3 do
        let at = indices.Slice(i, 4)
        let x = values.Slice(i, 4)
        even <- even + (x[0] * v[at[0]] + x[1] * v[at[1]])
        odd <- odd + (x[2] * v[at[2]] + x[3] * v[at[3]])
        i <- i + 4

    for j in i .. indices.Length - 1 do
        even <- even + values[j] * v[indices[j]]

    even + odd

/// target[indicesᵢ] += scale·valuesᵢ.
[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let sparseAdd (scale: float) (indices: ReadOnlySpan<int>) (values: ReadOnlySpan<float>) (target: Span<float>) : unit =
    let values = values.Slice(0, indices.Length)

    for i in 0 .. indices.Length - 1 do
        let cell = &target[indices[i]]
        cell <- cell + scale * values[i]
