namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open Slope.Core.Numerics

/// Compressed sparse columns (CSC), with increasing row indices. Centring is applied as one correction for a whole
/// batch of columns, so that the work is proportional to the number of nonzeros.
[<Sealed>]
type internal SparseColumns(rows: int, starts: int[], rowIndices: int[], values: float[]) =
    /// The time for one nonzero, in dense multiply-adds. It is reached through its index, without SIMD.
    [<Literal>]
    let EntryCost = 8.0

    /// The time for each column besides its nonzeros, as the end of its loop is hard for the processor to predict.
    [<Literal>]
    let ColumnCost = 60.0

    let count = starts.Length - 1
    let singles = lazy (SparseSingles(starts, rowIndices, values))
    let storedPerColumn = float values.Length / float (max 1 count)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let finish (column: int) : int = starts[min count (column + 1)]

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let stored (column: int) : ReadOnlySpan<float> =
        ReadOnlySpan(values, starts[column], finish column - starts[column])

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let indicesOf (column: int) : ReadOnlySpan<int> =
        ReadOnlySpan(rowIndices, starts[column], finish column - starts[column])

    let search (row: int) (column: int) : int =
        Array.BinarySearch(rowIndices, starts[column], finish column - starts[column], row)

    interface IColumns with
        member _.Rows = rows
        member _.Count = count
        member _.StoredPerColumn = storedPerColumn
        member _.StoredIn column = finish column - starts[column]
        member _.Cost = ColumnCost + EntryCost * storedPerColumn
        member _.IsCompact = true

        member _.HasInfinity column = Kernels.hasInfinity (stored column)

        member _.IsFinite column =
            Double.IsFinite(Kernels.largestMagnitude (stored column))

        member _.Digest(column, hash) =
            hash.AppendData(BitConverter.GetBytes (stored column).Length)
            hash.AppendData(MemoryMarshal.AsBytes(indicesOf column))
            hash.AppendData(MemoryMarshal.AsBytes(stored column))

        member _.Single(views, weights) = singles.Value.Of(views, rows, weights)

        [<MethodImpl(Lanes.Hot)>]
        member _.Moments(column, centre, weights, used) =
            let mutable first = 0.0
            let mutable second = 0.0
            let mutable covered = 0.0
            let mutable seen = 0

            for entry in starts[column] .. finish column - 1 do
                let weight = weights[rowIndices[entry]]

                if weight > 0.0 then
                    let deviation = values[entry] - centre
                    first <- first + weight * deviation
                    second <- second + weight * deviation * deviation
                    covered <- covered + weight
                    seen <- seen + 1

            // The weight of the implicit zeros. A count decides whether there are any, because 1 − covered has rounding
            // error, which would give a constant column a variance.
            let zeros = if seen = used then 0.0 else max 0.0 (1.0 - covered)
            struct (first - zeros * centre, second + zeros * centre * centre)

        member _.Item
            with get (row, column) =
                let entry = search row column
                if entry >= 0 then values[entry] else 0.0

        member _.Read(column, firstRow, destination) =
            destination.Clear()
            let found = search firstRow column
            let mutable entry = if found >= 0 then found else ~~~found

            while entry < finish column && rowIndices[entry] - firstRow < destination.Length do
                destination[rowIndices[entry] - firstRow] <- values[entry]
                entry <- entry + 1

        member _.Stored column = stored column
        member _.StoredRows column = indicesOf column

        [<MethodImpl(Lanes.Hot)>]
        member _.Dots(views, picked, vector, destination) =
            let total = Kernels.sum vector

            for i in 0 .. picked.Length - 1 do
                let view = &views[picked[i]]
                let sum = Kernels.sparseDot (indicesOf view.Column) (stored view.Column) vector

                destination[i] <- (sum - view.Centre * total) * view.Scale

        member this.Estimate(views, picked, vector, destination) =
            (this :> IColumns).Dots(views, picked, vector, destination)
            0.0

        [<MethodImpl(Lanes.Hot)>]
        member _.Add(views, picked, coefficients, target) =
            let mutable shift = 0.0

            for i in 0 .. picked.Length - 1 do
                let view = &views[picked[i]]
                let scale = coefficients[i] * view.Scale
                shift <- shift - scale * view.Centre
                Kernels.sparseAdd scale (indicesOf view.Column) (stored view.Column) target

            Kernels.addConstant shift target

        member _.Fill fills =
            let filled = Array.copy values

            for column, fill in fills do
                for entry in starts[column] .. finish column - 1 do
                    if Double.IsNaN filled[entry] then
                        filled[entry] <- fill

            SparseColumns(rows, starts, rowIndices, filled)
