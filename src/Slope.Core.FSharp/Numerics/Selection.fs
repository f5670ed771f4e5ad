/// Order statistics in linear time.
module internal Slope.Core.Numerics.Selection

open System
open System.Runtime.CompilerServices

/// The value that a sort would put at this index. Quickselect: it reorders the values.
[<MethodImpl(Lanes.Hot)>]
let smallestAt (index: int) (values: Span<float>) : float =
    let mutable first = 0
    let mutable last = values.Length - 1

    while first < last do
        let a = values[first]
        let b = values[index]
        let pivot = max (min a b) (min (max a b) values[last])
        let mutable left = first
        let mutable right = last

        while left <= right do
            while values[left] < pivot do
                left <- left + 1

            while values[right] > pivot do
                right <- right - 1

            if left <= right then
                let held = values[left]
                values[left] <- values[right]
                values[right] <- held
                left <- left + 1
                right <- right - 1

        if right < index then
            first <- left

        if index < left then
            last <- right

    values[index]

/// The k-th largest magnitude, counted from 1; zero if fewer than k values are nonzero.
[<MethodImpl(Lanes.Hot)>]
let largestMagnitudeAt (rank: int) (values: ReadOnlySpan<float>) : float =
    let nonzeros = Scans.indicesAbove 0.0 values

    if nonzeros.Length < rank then
        0.0
    else
        let magnitudes = GC.AllocateUninitializedArray<float> nonzeros.Length

        for i in 0 .. nonzeros.Length - 1 do
            magnitudes[i] <- abs values[nonzeros[i]]

        smallestAt (nonzeros.Length - rank) (Span magnitudes)
