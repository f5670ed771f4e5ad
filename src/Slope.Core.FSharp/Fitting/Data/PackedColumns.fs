namespace Slope.Core

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// A scaled copy of some short sparse columns, laid out for many products. They lie end to end, so that they stay in
/// the cache, and in pairs of rising length, so that the processor can predict where each ends. The shorter of a pair
/// is padded with zeros. `places` gives each view's index in the vectors of coefficients. The rows are checked as
/// they are copied, so the products need not check them.
[<Sealed>]
type internal PackedColumns(rows: int, starts: int[], rowIndices: int[], values: float[], views: View[], places: int[])
    =
    let lengthOf (view: View) : int =
        starts[min (starts.Length - 1) (view.Column + 1)] - starts[view.Column]

    let pairs = (views.Length + 1) / 2

    /// An odd number of columns starts with an empty one. It has the next one's place, whose result overwrites its own.
    let spare = views.Length % 2
    let packedPlaces = Array.zeroCreate<int>(2 * pairs)
    let centres = Array.zeroCreate<float>(2 * pairs)
    let order = Array.init views.Length id
    let lengths = Array.map lengthOf views
    do Array.Sort(lengths, order)

    let ends = Array.zeroCreate<int> pairs

    do
        for pair in 0 .. pairs - 1 do
            ends[pair] <- (if pair = 0 then 0 else ends[pair - 1]) + 2 * lengths[2 * pair + 1 - spare]

    let entries = if pairs = 0 then 0 else ends[pairs - 1]
    let packedRows = Array.zeroCreate<int> entries
    let packedValues = Array.zeroCreate<float> entries

    [<MethodImpl(Lanes.Hot)>]
    let copy (rank: int) : unit =
        let view = views[order[rank]]
        let lane = rank + spare
        let first = (if lane < 2 then 0 else ends[lane / 2 - 1]) + lane % 2
        packedPlaces[lane] <- places[order[rank]]
        centres[lane] <- view.Centre * view.Scale

        for i in 0 .. lengths[rank] - 1 do
            let row = rowIndices[starts[view.Column] + i]

            if uint row >= uint rows then
                invalidOp "The arrays of a sparse matrix were changed while it was in use."

            packedRows[first + 2 * i] <- row
            packedValues[first + 2 * i] <- view.Scale * values[starts[view.Column] + i]

    do
        for rank in 0 .. views.Length - 1 do
            copy rank

        if spare = 1 then
            packedPlaces[0] <- packedPlaces[1]

    interface IPacked with
        [<MethodImpl(Lanes.Hot)>]
        member _.Dots(vector, destination) =
            let total = Kernels.sum (vector.Slice(0, rows))
            let cells = &MemoryMarshal.GetReference vector
            let rowAt = &MemoryMarshal.GetArrayDataReference packedRows
            let valueAt = &MemoryMarshal.GetArrayDataReference packedValues
            let mutable entry = 0n

            for pair in 0 .. pairs - 1 do
                let finish = nativeint ends[pair]
                let mutable left = -centres[2 * pair] * total
                let mutable right = -centres[2 * pair + 1] * total

                while entry < finish do
                    left <-
                        left
                        + Unsafe.Add(&valueAt, entry) * Unsafe.Add(&cells, Unsafe.Add(&rowAt, entry))

                    right <-
                        right
                        + Unsafe.Add(&valueAt, entry + 1n)
                          * Unsafe.Add(&cells, Unsafe.Add(&rowAt, entry + 1n))

                    entry <- entry + 2n

                destination[packedPlaces[2 * pair]] <- left
                destination[packedPlaces[2 * pair + 1]] <- right

        [<MethodImpl(Lanes.Hot)>]
        member _.Add(coefficients, target) =
            let target = target.Slice(0, rows)
            let cells = &MemoryMarshal.GetReference target
            let rowAt = &MemoryMarshal.GetArrayDataReference packedRows
            let valueAt = &MemoryMarshal.GetArrayDataReference packedValues
            let mutable entry = 0n
            let mutable shift = 0.0

            for pair in 0 .. pairs - 1 do
                let finish = nativeint ends[pair]
                let left = coefficients[packedPlaces[2 * pair]]
                let right = coefficients[packedPlaces[2 * pair + 1]]
                shift <- shift - (left * centres[2 * pair] + right * centres[2 * pair + 1])

                while entry < finish do
                    let leftCell = &Unsafe.Add(&cells, Unsafe.Add(&rowAt, entry))
                    leftCell <- leftCell + left * Unsafe.Add(&valueAt, entry)
                    let rightCell = &Unsafe.Add(&cells, Unsafe.Add(&rowAt, entry + 1n))
                    rightCell <- rightCell + right * Unsafe.Add(&valueAt, entry + 1n)
                    entry <- entry + 2n

            Kernels.addConstant shift target
