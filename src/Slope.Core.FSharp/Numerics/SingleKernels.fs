/// The SIMD loops of coordinate descent. Memory bandwidth limits their speed, so columns are stored as 16-bit integers
/// and the arithmetic is in single precision. All vectors of one call have the same length.
module internal Slope.Core.Numerics.SingleKernels

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

let inline private width () : int = Vector<float32>.Count

let inline private load (first: byref<float32>) (index: int) : Vector<float32> =
    Vector.LoadUnsafe(&first, unativeint index)

let inline private store (lanes: Vector<float32>) (first: byref<float32>) (index: int) : unit =
    Vector.StoreUnsafe(lanes, &first, unativeint index)

let inline private multiplyAdd (x: Vector<float32>) (y: Vector<float32>) (addend: Vector<float32>) : Vector<float32> =
    Vector.MultiplyAddEstimate(x, y, addend)

/// The lower and the upper half of a vector of 16-bit integers, as floats.
let inline private lower (first: byref<int16>) (index: int) : Vector<float32> =
    Vector.ConvertToSingle(Vector.WidenLower(Vector.LoadUnsafe(&first, unativeint index)))

let inline private upper (first: byref<int16>) (index: int) : Vector<float32> =
    Vector.ConvertToSingle(Vector.WidenUpper(Vector.LoadUnsafe(&first, unativeint index)))

let inline private load512 (first: byref<float32>) (index: int) : Vector512<float32> =
    Vector512.LoadUnsafe(&first, unativeint index)

let inline private loadShorts512 (first: byref<int16>) (index: int) : Vector512<float32> =
    Vector512.ConvertToSingle(X86.Avx512F.ConvertToVector512Int32(Vector256.LoadUnsafe(&first, unativeint index)))

/// Starts to load an element's cache line, as the processor cannot predict which column comes next.
let inline private prefetch (first: byref<int16>) (index: int) : unit =
    if X86.Sse.IsSupported then
        X86.Sse.Prefetch0(Unsafe.AsPointer(&Unsafe.Add(&first, index)))

/// Whether the first weights are all 1, so that a product may leave them out.
let areOnes (count: int) (weights: Singles) : bool =
    weights.Span.Slice(0, count).IndexOfAnyExcept 1f < 0

/// Σ wᵢ·xᵢ·yᵢ.
[<MethodImpl(Lanes.Hot)>]
let dot (weights: Singles) (x: Singles) (y: Singles) : float =
    let w = &weights.First
    let left = &x.First
    let right = &y.First
    let mutable even = Vector<float32>.Zero
    let mutable odd = Vector<float32>.Zero
    let mutable i = 0

    while i < weights.Length do
        let j = i + width ()
        even <- multiplyAdd (load &w i * load &left i) (load &right i) even
        odd <- multiplyAdd (load &w j * load &left j) (load &right j) odd
        i <- j + width ()

    float (Vector.Sum(even + odd))

/// target += scale·x.
[<MethodImpl(Lanes.Hot)>]
let addScaled (scale: float32) (x: Singles) (target: Singles) : unit =
    let values = &x.First
    let sums = &target.First
    let mutable i = 0

    while i < target.Length do
        store (multiplyAdd (Vector scale) (load &values i) (load &sums i)) &sums i
        i <- i + width ()

/// target += scale·(x − y).
[<MethodImpl(Lanes.Hot)>]
let addDifference (scale: float32) (x: Singles) (y: Singles) (target: Singles) : unit =
    let left = &x.First
    let right = &y.First
    let sums = &target.First
    let mutable i = 0

    while i < target.Length do
        store (multiplyAdd (Vector scale) (load &left i - load &right i) (load &sums i)) &sums i
        i <- i + width ()

/// target = x − y, in double precision. The lengths are those of padded vectors.
[<MethodImpl(Lanes.Hot)>]
let subtract (x: float[]) (y: Singles) (target: float[]) : unit =
    let right = &y.First
    let left = ReadOnlySpan(x, 0, y.Length)
    let differences = Span(target, 0, y.Length)
    let mutable i = 0

    while i < y.Length do
        let j = i + Lanes.width ()
        Lanes.store (Lanes.load left i - Vector.WidenLower(load &right i)) differences i
        Lanes.store (Lanes.load left j - Vector.WidenUpper(load &right i)) differences j
        i <- i + width ()

/// Σ wᵢ·xᵢ and Σ wᵢ·xᵢ². The column `ahead` is prefetched meanwhile.
[<MethodImpl(Lanes.Hot)>]
let moments (weights: Singles) (x: Shorts) (ahead: Shorts) : struct (float * float) =
    let w = &weights.First
    let values = &x.First
    let later = &ahead.First
    let mutable firsts = Vector<float32>.Zero
    let mutable seconds = Vector<float32>.Zero
    let mutable i = 0

    while i < weights.Length do
        let j = i + width ()
        prefetch &later i
        let first = lower &values i
        let second = upper &values i
        firsts <- firsts + multiplyAdd (load &w i) first (load &w j * second)
        seconds <- seconds + multiplyAdd (load &w i * first) first (load &w j * second * second)
        i <- j + width ()

    struct (float (Vector.Sum firsts), float (Vector.Sum seconds))

/// target += scale·x.
[<MethodImpl(Lanes.Hot)>]
let addColumn (scale: float32) (x: Shorts) (target: Singles) : unit =
    let values = &x.First
    let sums = &target.First
    let mutable i = 0

    while i < target.Length do
        let j = i + width ()
        store (multiplyAdd (Vector scale) (lower &values i) (load &sums i)) &sums i
        store (multiplyAdd (Vector scale) (upper &values i) (load &sums j)) &sums j
        i <- j + width ()

/// Does target += scale·x, and returns Σ wᵢ·nextᵢ·targetᵢ from the same pass, while it prefetches the column `ahead`.
/// Large fits spend most of their time here, so it has a second loop for 512-bit vectors, which `Vector` does not use.
[<MethodImpl(Lanes.Hot)>]
let addThenDot
    (isWeighted: bool)
    (scale: float32)
    (x: Shorts)
    (weights: Singles)
    (next: Shorts)
    (ahead: Shorts)
    (target: Singles)
    : float =
    let adds = scale <> 0f
    let moved = &x.First
    let w = &weights.First
    let read = &next.First
    let later = &ahead.First
    let sums = &target.First

    if Vector512.IsHardwareAccelerated && X86.Avx512F.IsSupported then
        let scales = Vector512.Create scale
        let mutable even = Vector512<float32>.Zero
        let mutable odd = Vector512<float32>.Zero
        let mutable i = 0

        while i < target.Length do
            let j = i + Vector512<float32>.Count
            prefetch &later i
            let mutable first = load512 &sums i
            let mutable second = load512 &sums j

            if adds then
                first <- Vector512.MultiplyAddEstimate(scales, loadShorts512 &moved i, first)
                second <- Vector512.MultiplyAddEstimate(scales, loadShorts512 &moved j, second)
                first.StoreUnsafe(&sums, unativeint i)
                second.StoreUnsafe(&sums, unativeint j)

            if isWeighted then
                first <- load512 &w i * first
                second <- load512 &w j * second

            even <- Vector512.MultiplyAddEstimate(loadShorts512 &read i, first, even)
            odd <- Vector512.MultiplyAddEstimate(loadShorts512 &read j, second, odd)
            i <- j + Vector512<float32>.Count

        float (Vector512.Sum(even + odd))
    else
        let scales = Vector scale
        let mutable even = Vector<float32>.Zero
        let mutable odd = Vector<float32>.Zero
        let mutable i = 0

        while i < target.Length do
            let j = i + width ()
            prefetch &later i
            let mutable first = load &sums i
            let mutable second = load &sums j

            if adds then
                first <- multiplyAdd scales (lower &moved i) first
                second <- multiplyAdd scales (upper &moved i) second
                store first &sums i
                store second &sums j

            if isWeighted then
                first <- load &w i * first
                second <- load &w j * second

            even <- multiplyAdd (lower &read i) first even
            odd <- multiplyAdd (upper &read i) second odd
            i <- j + width ()

        float (Vector.Sum(even + odd))

/// (x − origin)·scale, rounded to 16-bit integers. The caller chooses a scale at which they fit.
[<MethodImpl(Lanes.Hot)>]
let quantize (x: ReadOnlySpan<float>) (origin: float) (scale: float) : Shorts =
    let rounded = Shorts.Create(x.Length, true)
    let origins, scales = Vector origin, Vector scale
    let mutable i = 0

    while i <= x.Length - 2 * width () do
        let a = (Lanes.load x i - origins) * scales
        let b = (Lanes.load x (i + Lanes.width ()) - origins) * scales
        let c = (Lanes.load x (i + width ()) - origins) * scales
        let d = (Lanes.load x (i + width () + Lanes.width ()) - origins) * scales
        let first = Vector.ConvertToInt32Native(Vector.Round(Vector.Narrow(a, b)))
        let second = Vector.ConvertToInt32Native(Vector.Round(Vector.Narrow(c, d)))
        Vector.Narrow(first, second).StoreUnsafe(&rounded.First, unativeint i)
        i <- i + 2 * width ()

    for j in i .. x.Length - 1 do
        rounded.Span[j] <- int16 (round ((x[j] - origin) * scale))

    rounded
