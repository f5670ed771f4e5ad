namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// A sparse matrix's values in single precision, each column in units of its largest. Like the store, it has an extra
/// column of zeros.
[<Sealed>]
type internal SparseSingles(starts: int[], rowIndices: int[], values: float[]) =
    let ends = Array.append starts[1..] [| values.Length |]
    let units = Array.create starts.Length 1.0
    let singles = Array.zeroCreate<float32> values.Length

    do
        for column in 0 .. starts.Length - 2 do
            let largest =
                Kernels.largestMagnitude (ReadOnlySpan(values, starts[column], ends[column] - starts[column]))

            if largest > 0.0 then
                units[column] <- largest

            for entry in starts[column] .. ends[column] - 1 do
                singles[entry] <- float32 (values[entry] / units[column])

    /// image += scale·x, for the column with this first entry and length.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let add (struct (first: int, length: int)) (scale: float32) (image: Span<float32>) : unit =
        let at = ReadOnlySpan(rowIndices, first, length)
        let x = ReadOnlySpan(singles, first, length)

        for i in 0 .. at.Length - 1 do
            let cell = &image[at[i]]
            cell <- cell + scale * x[i]

    /// As `IColumns.Single`.
    member _.Of(views: View[], rows: int, weights: Singles) : ISingleColumns =
        let isWeighted = not (SingleKernels.areOnes rows weights)

        let extents =
            views
            |> Array.map (fun view -> struct (starts[view.Column], ends[view.Column] - starts[view.Column]))

        { new ISingleColumns with
            [<MethodImpl(Lanes.Hot)>]
            member _.Describe place =
                let struct (first, length) = extents[place]
                let at = ReadOnlySpan(rowIndices, first, length)
                let x = ReadOnlySpan(singles, first, length)
                let w = weights.Span
                let mutable sum = 0.0
                let mutable squares = 0.0

                for i in 0 .. at.Length - 1 do
                    let weighted = float (w[at[i]] * x[i])
                    sum <- sum + weighted
                    squares <- squares + weighted * float x[i]

                {
                    Origin = 0.0
                    Unit = units[views[place].Column]
                    Sum = sum
                    Squares = squares
                    Noise = 0.0
                }

            member _.Add(place, scale, image) =
                add extents[place] (float32 scale) image.Span

            [<MethodImpl(Lanes.Hot)>]
            member _.AddThenDot(place, scale, next, _, image) =
                let cells = image.Span

                if place >= 0 then
                    add extents[place] (float32 scale) cells

                let struct (first, length) = extents[next]
                let at = ReadOnlySpan(rowIndices, first, length)
                let x = ReadOnlySpan(singles, first, length)
                let w = weights.Span

                // Two sums take turns, so that each addition need not wait for the last.
                let mutable even = 0f
                let mutable odd = 0f

                if isWeighted then
                    for i in 0 .. at.Length - 1 do
                        let sum = even + x[i] * w[at[i]] * cells[at[i]]
                        even <- odd
                        odd <- sum
                else
                    for i in 0 .. at.Length - 1 do
                        let sum = even + x[i] * cells[at[i]]
                        even <- odd
                        odd <- sum

                float (even + odd)
        }
