/// The products of many columns with several vectors, as a blocked matrix product. Each column is then read, and decoded,
/// once for all of the vectors.
module internal Slope.Core.Losses.BlockProducts

open System
open System.Buffers
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// Rows at a time: four columns and two vectors of them fit in the first-level cache.
[<Literal>]
let private Depth = 512

/// destinations[k][places[i]] = the column of slots[i] times vectors[k], whose rows start at `first`.
[<MethodImpl(Lanes.Hot)>]
let compute
    (design: DesignMatrix)
    (slots: int[])
    (vectors: float[][])
    (first: int)
    (places: int[])
    (destinations: float[][])
    : unit =
    let rows = design.Store.Rows
    let panel = ArrayPool<float>.Shared.Rent(4 * rows)
    let sums = Array.zeroCreate<float>(4 * (vectors.Length + 1))

    for start in 0..4 .. slots.Length - 1 do
        let count = min 4 (slots.Length - start)
        Array.Clear sums

        for c in 0..3 do
            let view = &design.Views[slots[start + min c (count - 1)]]
            let column = Span(panel, c * rows, rows)
            design.Store.Read(view.Column, 0, column)
            Kernels.addConstant -view.Centre column

        for row in 0..Depth .. rows - 1 do
            let depth = min Depth (rows - row)

            // An odd last vector is its own partner.
            for k in 0..2 .. vectors.Length - 1 do
                Kernels.addTile
                    (ReadOnlySpan(vectors[k], first + row, depth))
                    (ReadOnlySpan(vectors[min (k + 1) (vectors.Length - 1)], first + row, depth))
                    (ReadOnlySpan(panel).Slice row)
                    rows
                    (Span(sums, 4 * k, 4))
                    (Span(sums, 4 * k + 4, 4))

        for c in 0 .. count - 1 do
            let scale = design.Views[slots[start + c]].Scale

            for k in 0 .. vectors.Length - 1 do
                destinations[k][places[start + c]] <- scale * sums[4 * k + c]

    ArrayPool<float>.Shared.Return panel
