namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Threading
open Slope.Core.Numerics
open Slope.Core.Numerics.Kernels

/// Columns of doubles. Column j is the `rows` values of stores[j] from the index starts[j] on. If missing values
/// have been filled, `unfilled` is the matrix before that, whose other columns are the same.
[<Sealed>]
type internal DenseColumns private (rows: int, stores: float[][], starts: int[], unfilled: DenseColumns option) =
    /// Shorter columns are read as fast in full precision.
    [<Literal>]
    let LeastEstimatedRows = 128

    let zeros = Array.zeroCreate<float> rows

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let values (column: int) : ReadOnlySpan<float> =
        if column < stores.Length then
            ReadOnlySpan(stores[column], starts[column], rows)
        else
            ReadOnlySpan zeros

    /// Each column is rounded to 16 bits when it is first used, and all folds and threads share the copy. Its words are
    /// stored last, so they tell whether the column is ready.
    let rounded =
        lazy (Array.zeroCreate<PackedColumn>(stores.Length + 1), Array.zeroCreate<obj | null>(stores.Length + 1))

    let round (view: View) : PackedColumn =
        let columns, owners = rounded.Value

        if isNull (Volatile.Read &owners[view.Column]) then
            let struct (column, words) = HalfWords.Pack(values view.Column)

            lock owners (fun () ->
                if isNull owners[view.Column] then
                    columns[view.Column] <- column
                    Volatile.Write(&owners[view.Column], words))

        columns[view.Column]

    let pack (view: View) : PackedColumn =
        match unfilled with
        | Some other when view.Column < stores.Length && other.Holds(view.Column, stores[view.Column]) ->
            other.Pack view
        | _ -> round view

    let packed = PackedColumns<HalfWords>(rows, Func<_, _> pack)

    new(rows: int, stores: float[][], starts: int[]) = DenseColumns(rows, stores, starts, None)

    member private _.Holds(column: int, store: float[]) : bool =
        obj.ReferenceEquals(stores[column], store)

    member private _.Pack(view: View) : PackedColumn = pack view

    /// A matrix of some of the columns, which shares their arrays.
    member _.Only(columns: int[]) : IColumns =
        DenseColumns(rows, Array.map (Array.get stores) columns, Array.map (Array.get starts) columns)

    interface IColumns with
        member _.Rows = rows
        member _.Count = stores.Length
        member _.StoredPerColumn = float rows
        member _.StoredIn _ = rows
        member _.Cost = float rows
        member _.IsCompact = false

        member _.HasInfinity column = Kernels.hasInfinity (values column)

        member _.IsFinite column =
            Double.IsFinite(largestMagnitude (values column))

        member _.Digest(column, hash) =
            hash.AppendData(MemoryMarshal.AsBytes(values column))

        member _.Moments(column, centre, weights, _) =
            moments (values column) centre (ReadOnlySpan weights)

        member _.Item
            with get (row, column) = stores[column][starts[column] + row]

        member _.Read(column, firstRow, destination) =
            (values column).Slice(firstRow, destination.Length).CopyTo destination

        member _.Stored column = values column
        member _.StoredRows _ = ReadOnlySpan.Empty

        [<MethodImpl(Lanes.Hot)>]
        member _.Dots(views, picked, vector, destination) =
            let last = picked.Length - 1
            let mutable i = 0

            // A short last batch repeats its last column.
            while i <= last do
                let a = &views[picked[i]]
                let b = &views[picked[min last (i + 1)]]
                let c = &views[picked[min last (i + 2)]]
                let d = &views[picked[min last (i + 3)]]

                let centres = Four(a.Centre, b.Centre, c.Centre, d.Centre)

                let sums =
                    dotFour (values a.Column) (values b.Column) (values c.Column) (values d.Column) &centres vector

                destination[i] <- sums.A * a.Scale
                destination[min last (i + 1)] <- sums.B * b.Scale
                destination[min last (i + 2)] <- sums.C * c.Scale
                destination[min last (i + 3)] <- sums.D * d.Scale
                i <- i + 4

        [<MethodImpl(Lanes.Hot)>]
        member _.Add(views, picked, coefficients, target) =
            let mutable i = 0

            while i <= picked.Length - 4 do
                let a = &views[picked[i]]
                let b = &views[picked[i + 1]]
                let c = &views[picked[i + 2]]
                let d = &views[picked[i + 3]]

                let centres = Four(a.Centre, b.Centre, c.Centre, d.Centre)

                let scales =
                    Four(
                        coefficients[i] * a.Scale,
                        coefficients[i + 1] * b.Scale,
                        coefficients[i + 2] * c.Scale,
                        coefficients[i + 3] * d.Scale
                    )

                addFour (values a.Column) (values b.Column) (values c.Column) (values d.Column) &centres &scales target
                i <- i + 4

            for j in i .. picked.Length - 1 do
                let view = &views[picked[j]]
                addScaled (coefficients[j] * view.Scale) (values view.Column) view.Centre target

        member _.Single(views, weights) = packed.Single(views, weights)

        member this.Estimate(views, picked, vector, destination) =
            if rows >= LeastEstimatedRows then
                packed.Estimate(views, picked, vector, destination)
            else
                (this :> IColumns).Dots(views, picked, vector, destination)
                0.0

        member this.Fill fills =
            let filledStores = Array.copy stores
            let filledStarts = Array.copy starts

            for column, fill in fills do
                filledStores[column] <-
                    (values column).ToArray()
                    |> Array.map (fun value -> if Double.IsNaN value then fill else value)

                filledStarts[column] <- 0

            DenseColumns(rows, filledStores, filledStarts, Some this)
