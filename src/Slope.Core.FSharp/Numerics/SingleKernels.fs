/// SIMD loops on vectors in single precision. All vectors of one call have the same length.
module internal Slope.Core.Numerics.SingleKernels

open System
open System.Numerics
open System.Runtime.CompilerServices

let inline private width () : int = Vector<float32>.Count

let inline private load (first: byref<float32>) (index: int) : Vector<float32> =
    Vector.LoadUnsafe(&first, unativeint index)

let inline private store (lanes: Vector<float32>) (first: byref<float32>) (index: int) : unit =
    Vector.StoreUnsafe(lanes, &first, unativeint index)

let inline private multiplyAdd (x: Vector<float32>) (y: Vector<float32>) (addend: Vector<float32>) : Vector<float32> =
    Vector.MultiplyAddEstimate(x, y, addend)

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

/// target = (x − origin)·scale, rounded to singles. Returns the sum of the magnitudes.
[<MethodImpl(Lanes.Hot)>]
let narrow (x: ReadOnlySpan<float>) (origin: float) (scale: float) (target: Span<float32>) : float =
    let cells = target.Slice(0, x.Length)
    let origins, scales = Vector origin, Vector scale
    let mutable sums = Vector<float>.Zero
    let mutable i = 0

    while i <= x.Length - width () do
        let lower = (Lanes.load x i - origins) * scales
        let upper = (Lanes.load x (i + Lanes.width ()) - origins) * scales
        store (Vector.Narrow(lower, upper)) &cells[0] i
        sums <- sums + (Vector.Abs lower + Vector.Abs upper)
        i <- i + width ()

    let mutable sum = Vector.Sum sums

    for j in i .. x.Length - 1 do
        cells[j] <- float32 ((x[j] - origin) * scale)
        sum <- sum + abs (float cells[j])

    sum
