namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// One nonzero of a column.
[<Struct>]
type private Entry = { Row: uint32; Value: float32 }

/// Sparse columns for coordinate descent: a copy of their entries in the order of the places, each column in units of its
/// largest value. The store has checked the rows, so the loops do not.
[<Sealed>]
type internal SparseSingleColumns
    (starts: int[], rowIndices: int[], values: float[], views: View[], rows: int, weights: Singles) =
    let isWeighted = not (SingleKernels.areOnes rows weights)
    let firsts = Array.zeroCreate<int>(views.Length + 1)
    let units = Array.zeroCreate<float> views.Length

    [<MethodImpl(Lanes.Hot)>]
    let copy () : Entry[] =
        for place in 0 .. views.Length - 1 do
            let column = views[place].Column
            firsts[place + 1] <- firsts[place] + starts[min (starts.Length - 1) (column + 1)] - starts[column]

        let entries = GC.AllocateUninitializedArray<Entry> firsts[views.Length]

        for place in 0 .. views.Length - 1 do
            let own = Span(entries, firsts[place], firsts[place + 1] - firsts[place])
            let at = ReadOnlySpan(rowIndices, starts[views[place].Column], own.Length)
            let x = ReadOnlySpan(values, starts[views[place].Column], own.Length)
            let mutable largest = 0.0

            for value in x do
                largest <- Double.MaxNative(largest, abs value)

            units[place] <- if largest > 0.0 then largest else 1.0
            let scale = 1.0 / units[place]

            for i in 0 .. own.Length - 1 do
                own[i] <-
                    {
                        Row = uint32 at[i]
                        Value = float32 (scale * x[i])
                    }

        entries

    let entries = copy ()

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let entriesOf (place: int) : ReadOnlySpan<Entry> =
        ReadOnlySpan(entries, firsts[place], firsts[place + 1] - firsts[place])

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static let read (first: byref<float32>) (entry: inref<Entry>) : float32 =
        Unsafe.Add(&first, unativeint entry.Row)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let add (place: int) (scale: float32) (image: byref<float32>) : unit =
        let own = entriesOf place

        for i in 0 .. own.Length - 1 do
            let cell = &Unsafe.Add(&image, unativeint own[i].Row)
            cell <- cell + scale * own[i].Value

    interface ISingleColumns with
        [<MethodImpl(Lanes.Hot)>]
        member _.Describe place =
            let own = entriesOf place
            let w = &weights.First
            let mutable sum = 0.0
            let mutable squares = 0.0

            for i in 0 .. own.Length - 1 do
                let weighted = float (read &w &own[i] * own[i].Value)
                sum <- sum + weighted
                squares <- squares + weighted * float own[i].Value

            {
                Origin = 0.0
                Unit = units[place]
                Sum = sum
                Squares = squares
                Noise = 0.0
            }

        [<MethodImpl(Lanes.Hot)>]
        member _.Add(place, scale, image) = add place (float32 scale) &image.First

        [<MethodImpl(Lanes.Hot)>]
        member _.AddThenDot(place, scale, next, _, image) =
            let cells = &image.First
            let w = &weights.First

            if place >= 0 then
                add place (float32 scale) &cells

            // Two sums, so that each addition need not wait for the last.
            let own = entriesOf next
            let mutable even = 0f
            let mutable odd = 0f

            if isWeighted then
                for i in 0 .. own.Length - 1 do
                    let sum = even + own[i].Value * read &w &own[i] * read &cells &own[i]
                    even <- odd
                    odd <- sum
            else
                for i in 0 .. own.Length - 1 do
                    let sum = even + own[i].Value * read &cells &own[i]
                    even <- odd
                    odd <- sum

            float (even + odd)
