namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Inputs.PackedKernels

/// The products of a store's packed columns. `pack` gives a view's column, whose memory lasts as long as `pack` does.
[<Sealed>]
type internal PackedColumns<'Packing when 'Packing: struct and 'Packing :> IPacking>
    (rows: int, pack: Func<View, PackedColumn>) =
    /// The relative error of one operation on singles.
    [<Literal>]
    let Epsilon = 6e-8

    /// The reciprocal of this is still finite.
    [<Literal>]
    let Smallest = 1e-300

    let packing = Unchecked.defaultof<'Packing>

    /// A bound on the error of Σ x̃ᵢ·vᵢ, over Σ |vᵢ|. It is half a step, and the rounding of sums that each have at most
    /// n/32 terms, with a margin for the last block, the last sums and the rounding of the factors.
    let errorPerMagnitude =
        0.5 * packing.Step + packing.Largest * Epsilon * (float rows / 32.0 + 50.0)

    /// As `IColumns.Estimate`.
    [<MethodImpl(Lanes.Hot)>]
    member _.Estimate
        (views: View[], picked: ReadOnlySpan<int>, vector: ReadOnlySpan<float>, destination: Span<float>)
        : float =
        let size = max Smallest (Kernels.largestMagnitude vector)
        let rounded = Singles.Create(rows, false)
        let magnitudes = size * SingleKernels.narrow vector 0.0 (1.0 / size) rounded.Span
        let total = Kernels.sum vector
        let mutable largestUnit = 0.0

        let mutable next =
            if picked.IsEmpty then
                Unchecked.defaultof<_>
            else
                pack.Invoke views[picked[0]]

        for i in 0 .. picked.Length - 1 do
            let view = &views[picked[i]]
            let column = next
            next <- pack.Invoke views[picked[min (i + 1) (picked.Length - 1)]]

            let dot =
                Pass<'Packing, HasWideVectors, Off, On, Off>
                    .Run(rows, 0f, &column, &column, next.Address, &rounded.First, &rounded.First)

            let unit = column.Unit * view.Scale
            destination[i] <- unit * size * dot + (column.Origin - view.Centre) * view.Scale * total
            largestUnit <- Double.MaxNative(largestUnit, abs unit)

        GC.KeepAlive pack
        largestUnit * errorPerMagnitude * magnitudes

    /// As `IColumns.Single`.
    member _.Single(views: View[], weights: Singles) : ISingleColumns =
        let columns = Array.map pack.Invoke views
        let isWeighted = not (SingleKernels.areOnes rows weights)

        { new ISingleColumns with
            member _.Describe place =
                let column = &columns[place]
                let ahead = columns[min (place + 1) (columns.Length - 1)].Address
                let struct (sum, squares) = moments<'Packing> rows &column ahead weights
                GC.KeepAlive pack

                {
                    Origin = column.Origin
                    Unit = column.Unit
                    Sum = sum
                    Squares = squares
                    Noise = packing.Step * packing.Step / 12.0
                }

            member _.Add(place, scale, image) =
                let column = &columns[place]

                Pass<'Packing, HasWideVectors, On, Off, Off>
                    .Run(rows, float32 scale, &column, &column, column.Address, &weights.First, &image.First)
                |> ignore

                GC.KeepAlive pack

            [<MethodImpl(Lanes.Hot)>]
            member _.AddThenDot(place, scale, next, ahead, image) =
                let moved = &columns[max 0 place]
                let read = &columns[next]
                let later = columns[ahead].Address
                let step = float32 scale
                let w = &weights.First
                let target = &image.First

                let dot =
                    match place >= 0, isWeighted with
                    | true, true ->
                        Pass<'Packing, HasWideVectors, On, On, On>.Run(rows, step, &moved, &read, later, &w, &target)
                    | true, false ->
                        Pass<'Packing, HasWideVectors, On, On, Off>.Run(rows, step, &moved, &read, later, &w, &target)
                    | false, true ->
                        Pass<'Packing, HasWideVectors, Off, On, On>.Run(rows, step, &moved, &read, later, &w, &target)
                    | false, false ->
                        Pass<'Packing, HasWideVectors, Off, On, Off>.Run(rows, step, &moved, &read, later, &w, &target)

                GC.KeepAlive pack
                dot
        }
