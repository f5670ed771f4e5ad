namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open Slope.Core.Numerics

/// Whole numbers from 0 to 255, in a byte each. None is missing. The arrays must be pinned.
[<Sealed>]
type internal ByteColumns(rows: int, columns: byte[][]) =
    inherit CodedColumns<Bytes>(rows, columns.Length)

    /// Eight values, from an index that the caller has checked.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static let eight (bytes: ReadOnlySpan<byte>) (index: int) : Vector256<float32> =
        Bytes.Widen(Unsafe.ReadUnaligned<uint64>(&Unsafe.Add(&MemoryMarshal.GetReference bytes, index)))

    override _.Levels(_, origin) = Vector128.Create(float32 origin)
    override _.RowCost = 1.5
    override _.HasMissing _ = false
    override this.Filled _ = this
    override _.Codes column = ReadOnlySpan columns[column]

    [<MethodImpl(Lanes.Hot)>]
    override _.Decode(column, firstRow, destination) =
        let bytes = ReadOnlySpan(columns[column], firstRow, destination.Length)
        let cells = &MemoryMarshal.GetReference destination
        let mutable i = 0

        while i <= bytes.Length - 8 do
            let values = eight bytes i
            Vector256.WidenLower(values).StoreUnsafe(&cells, unativeint i)
            Vector256.WidenUpper(values).StoreUnsafe(&cells, unativeint (i + 4))
            i <- i + 8

        for j in i .. bytes.Length - 1 do
            destination[j] <- float bytes[j]

    [<MethodImpl(Lanes.Hot)>]
    override _.Dot(column, vector) =
        let bytes = ReadOnlySpan(columns[column], 0, vector.Length)
        let cells = &MemoryMarshal.GetReference vector
        let mutable lower = Vector256<float>.Zero
        let mutable upper = Vector256<float>.Zero
        let mutable i = 0

        while i <= bytes.Length - 8 do
            let values = eight bytes i
            let first = Vector256.LoadUnsafe(&cells, unativeint i)
            let second = Vector256.LoadUnsafe(&cells, unativeint (i + 4))
            lower <- Vector256.MultiplyAddEstimate(Vector256.WidenLower values, first, lower)
            upper <- Vector256.MultiplyAddEstimate(Vector256.WidenUpper values, second, upper)
            i <- i + 8

        let mutable sum = Vector256.Sum(lower + upper)

        for j in i .. bytes.Length - 1 do
            sum <- sum + float bytes[j] * vector[j]

        sum

    [<MethodImpl(Lanes.Hot)>]
    override _.AddScaled(column, scale, target) =
        let bytes = ReadOnlySpan(columns[column], 0, target.Length)
        let cells = &MemoryMarshal.GetReference target
        let scales = Vector256.Create scale
        let mutable i = 0

        while i <= bytes.Length - 8 do
            let values = eight bytes i
            let first = Vector256.LoadUnsafe(&cells, unativeint i)
            let second = Vector256.LoadUnsafe(&cells, unativeint (i + 4))

            Vector256.MultiplyAddEstimate(Vector256.WidenLower values, scales, first).StoreUnsafe(&cells, unativeint i)

            Vector256
                .MultiplyAddEstimate(Vector256.WidenUpper values, scales, second)
                .StoreUnsafe(&cells, unativeint (i + 4))

            i <- i + 8

        for j in i .. bytes.Length - 1 do
            target[j] <- target[j] + scale * float bytes[j]
