namespace Slope.Core

open System
open System.Runtime.CompilerServices
open Slope.Core.Kernels

/// Column j is `rows` values of stores[j] from starts[j] on.
[<Sealed>]
type internal DenseColumns(rows: int, stores: float[][], starts: int[]) =
    let zeros = Array.zeroCreate<float> rows

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let values (column: int) : ReadOnlySpan<float> =
        if column < stores.Length then
            ReadOnlySpan(stores[column], starts[column], rows)
        else
            ReadOnlySpan zeros

    interface IColumns with
        member _.Rows = rows
        member _.Count = stores.Length
        member _.Depth = float rows
        member _.Cost = float rows

        member _.Moments(column, centre, weights, _) =
            moments (values column) centre (ReadOnlySpan weights)

        member _.Item
            with get (row, column) = stores[column][starts[column] + row]

        member _.Read(column, firstRow, destination) =
            (values column).Slice(firstRow, destination.Length).CopyTo destination

        member _.Stored column = values column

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

                let centres =
                    {
                        A = a.Centre
                        B = b.Centre
                        C = c.Centre
                        D = d.Centre
                    }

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

                let centres =
                    {
                        A = a.Centre
                        B = b.Centre
                        C = c.Centre
                        D = d.Centre
                    }

                let scales =
                    {
                        A = coefficients[i] * a.Scale
                        B = coefficients[i + 1] * b.Scale
                        C = coefficients[i + 2] * c.Scale
                        D = coefficients[i + 3] * d.Scale
                    }

                addFour (values a.Column) (values b.Column) (values c.Column) (values d.Column) &centres &scales target
                i <- i + 4

            for j in i .. picked.Length - 1 do
                let view = &views[picked[j]]
                addScaled (coefficients[j] * view.Scale) (values view.Column) view.Centre target

        member _.Pack(_, _) = None

        member _.Fill fills =
            let filledStores = Array.copy stores
            let filledStarts = Array.copy starts

            for column, fill in fills do
                filledStores[column] <-
                    (values column).ToArray()
                    |> Array.map (fun value -> if Double.IsNaN value then fill else value)

                filledStarts[column] <- 0

            DenseColumns(rows, filledStores, filledStarts)
