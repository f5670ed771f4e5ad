namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// Sparse columns for coordinate descent. Their values stay doubles, and only the vector that they are multiplied with
/// is in single precision.
[<Sealed>]
type internal SparseSingleColumns
    (starts: int[], rowIndices: int[], values: float[], views: View[], rows: int, weights: Singles) =
    let isWeighted = not (SingleKernels.areOnes rows weights)

    /// Each column's first entry and its length.
    let extents =
        views
        |> Array.map (fun view ->
            struct (starts[view.Column], starts[min (starts.Length - 1) (view.Column + 1)] - starts[view.Column]))

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let add (place: int) (scale: float) (image: Span<float32>) : unit =
        let struct (first, length) = extents[place]
        let at = ReadOnlySpan(rowIndices, first, length)
        let x = ReadOnlySpan(values, first, length)

        for i in 0 .. at.Length - 1 do
            let cell = &image[at[i]]
            cell <- cell + float32 (scale * x[i])

    interface ISingleColumns with
        [<MethodImpl(Lanes.Hot)>]
        member _.Describe place =
            let struct (first, length) = extents[place]
            let w = weights.Span
            let mutable sum = 0.0
            let mutable squares = 0.0

            for entry in first .. first + length - 1 do
                let weighted = float w[rowIndices[entry]] * values[entry]
                sum <- sum + weighted
                squares <- squares + weighted * values[entry]

            {
                Origin = 0.0
                Unit = 1.0
                Sum = sum
                Squares = squares
                Noise = 0.0
            }

        [<MethodImpl(Lanes.Hot)>]
        member _.Add(place, scale, image) = add place scale image.Span

        [<MethodImpl(Lanes.Hot)>]
        member _.AddThenDot(place, scale, next, _, image) =
            let cells = image.Span

            if place >= 0 then
                add place scale cells

            let struct (first, length) = extents[next]
            let at = ReadOnlySpan(rowIndices, first, length)
            let x = ReadOnlySpan(values, first, length)
            let mutable sum = 0.0

            if isWeighted then
                let w = weights.Span

                for i in 0 .. at.Length - 1 do
                    sum <- sum + x[i] * float (w[at[i]] * cells[at[i]])
            else
                for i in 0 .. at.Length - 1 do
                    sum <- sum + x[i] * float cells[at[i]]

            sum
