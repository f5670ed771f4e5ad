/// Finds duplicate columns: those of a design that are equal but for their sign. It compares their products with two
/// random vectors, their *projections*, which takes two passes over the data and no comparison of pairs.
module internal Slope.Core.Scaling.Copies

open System
open Slope.Core.Numerics

/// The projections of copies agree to rounding.
[<Literal>]
let private Agreement = 1e-11

/// The runs of two or more slots whose projections agree, relative to their size or to a least size.
let private runs (leastSize: float) (projections: float[]) (slots: int[]) : int[][] =
    let keys = slots |> Array.map (fun slot -> abs projections[slot])
    let order = Array.copy slots
    Array.Sort(keys, order)
    let found = ResizeArray<int[]>()
    let mutable start = 0

    for next in 1 .. keys.Length do
        if
            next = keys.Length
            || keys[next] - keys[next - 1] > Agreement * max leastSize keys[next]
        then
            if next - start > 1 then
                found.Add order[start .. next - 1]

            start <- next

    found.ToArray()

/// The sets of copies among the first `count` slots, with each one's sign. Projections are compared relative to their
/// own size, or to `leastSize` if that is larger. Those of standardized columns are of size 1.
let find (leastSize: float) (count: int) (design: DesignMatrix) : (int * float)[][] =
    let slots = Array.init count id

    let projections (stream: int) : float[] =
        let random = SeededRandom.stream 0 stream

        let probe =
            design.Weights
            |> Array.map (fun weight -> sqrt weight * (random.NextDouble() - 0.5))

        let products = Array.zeroCreate<float> count
        DesignMatrix.dots design (ReadOnlySpan slots) (ReadOnlySpan probe) (Span products)
        products

    let first = projections 0
    let second = lazy (projections 1)

    runs leastSize first slots
    |> Array.collect (fun run -> runs leastSize second.Value run)
    |> Array.map (Array.map (fun slot -> slot, Double.CopySign(1.0, first[slot])))

/// For each penalized slot: 0 if it has no copy, and otherwise its set's number from 1, times its sign.
let labels (design: DesignMatrix) : int[] =
    let found = Array.zeroCreate<int> design.PenalizedSlots

    find 0.0 design.PenalizedSlots design
    |> Array.iteri (fun set members ->
        for slot, sign in members do
            found[slot] <- (set + 1) * int sign)

    found
