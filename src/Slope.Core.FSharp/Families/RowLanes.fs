/// Loops over rows that take a SIMD vector of them at a time. The last vector is filled up with zeros.
module internal Slope.Core.Families.RowLanes

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private readFew (values: float[]) (first: int) (count: int) : Vector<float> =
    let mutable lanes = Vector<float>.Zero

    for lane in 0 .. count - 1 do
        lanes <- Vector.WithElement(lanes, lane, values[first + lane])

    lanes

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private writeFew (lanes: Vector<float>) (values: float[]) (first: int) (count: int) : unit =
    for lane in 0 .. count - 1 do
        values[first + lane] <- lanes[lane]

[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let read (values: float[]) (first: int) (count: int) : Vector<float> =
    if count = Lanes.width () then
        Lanes.load (ReadOnlySpan(values, first, Lanes.width ())) 0
    else
        readFew values first count

[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let write (lanes: Vector<float>) (values: float[]) (first: int) (count: int) : unit =
    if count = Lanes.width () then
        Lanes.store lanes (Span(values, first, Lanes.width ())) 0
    else
        writeFew lanes values first count

/// Calls `visit` with each vector's first row, and its number of rows. The last call is compiled apart, so that the loop
/// has no test for it.
let inline iter (rows: int) ([<InlineIfLambda>] visit: int -> int -> unit) : unit =
    let mutable first = 0

    while first <= rows - Lanes.width () do
        visit first (Lanes.width ())
        first <- first + Lanes.width ()

    if first < rows then
        visit first (rows - first)

/// The terms times their weights. One without weight counts as 0, even if it is not finite.
let inline weigh (weights: Vector<float>) (terms: Vector<float>) : Vector<float> =
    Lanes.where (Vector.GreaterThan(weights, Vector<float>.Zero)) (weights * terms)

/// Σ wᵢ·termᵢ over the rows that have any weight.
let inline sumOver (weights: float[]) ([<InlineIfLambda>] term: int -> int -> Vector<float>) : float =
    let mutable sums = Vector<float>.Zero
    let mutable first = 0

    while first <= weights.Length - Lanes.width () do
        sums <- sums + weigh (read weights first (Lanes.width ())) (term first (Lanes.width ()))
        first <- first + Lanes.width ()

    if first < weights.Length then
        let count = weights.Length - first
        sums <- sums + weigh (read weights first count) (term first count)

    Vector.Sum sums
