/// Finds the few large values of a long vector, and skips the rest with SIMD comparisons.
module internal Slope.Core.Numerics.Scans

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// For each mask of eight bits, the positions of its ones.
let private positions: Vector256<int>[] =
    Array.init 256 (fun mask ->
        let ones = [| 0..7 |] |> Array.filter (fun bit -> mask >>> bit &&& 1 = 1)
        Vector256.Create<int>(Array.append ones (Array.zeroCreate (8 - ones.Length))))

/// Writes the indices of the magnitudes that are above a floor or not a number, in order, and returns how many there are.
/// It may overwrite as many indices as there are values.
[<MethodImpl(Lanes.Hot)>]
let above (floor: float) (values: ReadOnlySpan<float>) (indices: Span<int>) : int =
    let indices = indices.Slice(0, values.Length)
    let cells = &MemoryMarshal.GetReference values
    let table = positions
    let floors = Vector256.Create floor
    let mutable count = 0
    let mutable i = 0

    while i <= values.Length - 8 do
        let lower =
            Vector256.LessThanOrEqual(Vector256.Abs(Vector256.LoadUnsafe(&cells, unativeint i)), floors)

        let upper =
            Vector256.LessThanOrEqual(Vector256.Abs(Vector256.LoadUnsafe(&cells, unativeint (i + 4))), floors)

        let mask =
            (lower.ExtractMostSignificantBits()
             ||| (upper.ExtractMostSignificantBits() <<< 4))
            ^^^ 255u

        (table[int mask] + Vector256.Create i).StoreUnsafe(&MemoryMarshal.GetReference indices, unativeint count)
        count <- count + BitOperations.PopCount mask
        i <- i + 8

    for j in i .. values.Length - 1 do
        if not (abs values[j] <= floor) then
            indices[count] <- j
            count <- count + 1

    count

/// The same indices as a new array.
let indicesAbove (floor: float) (values: ReadOnlySpan<float>) : int[] =
    let indices = Buffers.ArrayPool<int>.Shared.Rent values.Length
    let found = ReadOnlySpan(indices, 0, above floor values (Span indices)).ToArray()
    Buffers.ArrayPool<int>.Shared.Return indices
    found
