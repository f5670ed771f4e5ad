/// The loops of coordinate descent and of screening, on packed columns and vectors of singles.
module internal Slope.Core.Inputs.PackedKernels

open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Slope.Core.Numerics

/// A choice that is a type, so that the JIT compiles each side on its own, with no branch in the loop.
type ISwitch =
    abstract IsOn: bool

[<Struct>]
type On =
    interface ISwitch with
        member _.IsOn = true

[<Struct>]
type Off =
    interface ISwitch with
        member _.IsOn = false

/// Whether the processor has 512-bit vectors.
[<Struct>]
type HasWideVectors =
    interface ISwitch with
        member _.IsOn = Vector512.IsHardwareAccelerated

let inline private isOn<'Switch when 'Switch: struct and 'Switch :> ISwitch> () : bool =
    Unchecked.defaultof<'Switch>.IsOn

let inline private twice (levels: Vector128<float32>) : Vector256<float32> = Vector256.Create(levels, levels)

/// Starts to load a cache line, as the processor cannot predict which column comes next.
let inline private prefetch (address: nativeint) : unit =
    if X86.Sse.IsSupported then
        X86.Sse.Prefetch0(address.ToPointer())

/// The rows that are read in whole blocks.
let inline private inBlocks (packing: #IPacking) (rows: int) : int =
    (if packing.IsPadded then rows + 31 else rows) &&& ~~~31

/// One pass over the rows. With 'Adds it does target += scale·moved. With 'Reads it returns Σ readᵢ·targetᵢ, and with
/// 'Weighted each term has its weight. Meanwhile it prefetches the column at `ahead`.
[<Sealed; AbstractClass>]
type Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted
    when 'Packing: struct
    and 'Packing :> IPacking
    and 'Wide: struct
    and 'Wide :> ISwitch
    and 'Adds: struct
    and 'Adds :> ISwitch
    and 'Reads: struct
    and 'Reads :> ISwitch
    and 'Weighted: struct
    and 'Weighted :> ISwitch> =

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member private Eight
        (
            scales: Vector256<float32>,
            moved: Vector256<float32>,
            read: Vector256<float32>,
            weights: byref<float32>,
            target: byref<float32>,
            at: unativeint,
            sum: Vector256<float32>
        ) : Vector256<float32> =
        let mutable cells = Vector256.LoadUnsafe(&target, at)

        if isOn<'Adds>() then
            cells <- Vector256.MultiplyAddEstimate(scales, moved, cells)
            cells.StoreUnsafe(&target, at)

        if isOn<'Weighted>() then
            cells <- cells * Vector256.LoadUnsafe(&weights, at)

        if isOn<'Reads>() then
            Vector256.MultiplyAddEstimate(read, cells, sum)
        else
            sum

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member private Sixteen
        (
            scales: Vector512<float32>,
            moved: Vector512<float32>,
            read: Vector512<float32>,
            weights: byref<float32>,
            target: byref<float32>,
            at: unativeint,
            sum: Vector512<float32>
        ) : Vector512<float32> =
        let mutable cells = Vector512.LoadUnsafe(&target, at)

        if isOn<'Adds>() then
            cells <- Vector512.MultiplyAddEstimate(scales, moved, cells)
            cells.StoreUnsafe(&target, at)

        if isOn<'Weighted>() then
            cells <- cells * Vector512.LoadUnsafe(&weights, at)

        if isOn<'Reads>() then
            Vector512.MultiplyAddEstimate(read, cells, sum)
        else
            sum

    [<MethodImpl(Lanes.Hot)>]
    static member Run
        (
            rows: int,
            scale: float32,
            moved: inref<PackedColumn>,
            read: inref<PackedColumn>,
            ahead: nativeint,
            weights: byref<float32>,
            target: byref<float32>
        ) : float =
        let mutable packing = Unchecked.defaultof<'Packing>
        let whole = unativeint (inBlocks packing rows)
        let movedLevels, readLevels = twice moved.Levels, twice read.Levels
        let mutable x = moved.Address
        let mutable y = read.Address
        let later = ahead - y
        let mutable at = 0un
        let mutable sum = 0f

        if isOn<'Wide>() then
            let scales = Vector512.Create scale

            let ofX, ofY =
                Vector512.Create(movedLevels, movedLevels), Vector512.Create(readLevels, readLevels)

            let mutable a = Vector512<float32>.Zero
            let mutable b = Vector512<float32>.Zero

            while at < whole do
                prefetch (y + later)
                let x0, x1 = packing.Sixteen(x, 0, ofX), packing.Sixteen(x, 1, ofX)
                let y0, y1 = packing.Sixteen(y, 0, ofY), packing.Sixteen(y, 1, ofY)
                a <- Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted>.Sixteen(scales, x0, y0, &weights, &target, at, a)

                b <-
                    Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted>
                        .Sixteen(scales, x1, y1, &weights, &target, at + 16un, b)

                x <- x + nativeint packing.BlockBytes
                y <- y + nativeint packing.BlockBytes
                at <- at + 32un

            sum <- Vector512.Sum(a + b)
        else
            let scales = Vector256.Create scale
            let mutable a = Vector256<float32>.Zero
            let mutable b = Vector256<float32>.Zero
            let mutable c = Vector256<float32>.Zero
            let mutable d = Vector256<float32>.Zero

            while at < whole do
                prefetch (y + later)
                let x0, x1 = packing.Eight(x, 0, movedLevels), packing.Eight(x, 1, movedLevels)
                let y0, y1 = packing.Eight(y, 0, readLevels), packing.Eight(y, 1, readLevels)
                let x2, x3 = packing.Eight(x, 2, movedLevels), packing.Eight(x, 3, movedLevels)
                let y2, y3 = packing.Eight(y, 2, readLevels), packing.Eight(y, 3, readLevels)
                a <- Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted>.Eight(scales, x0, y0, &weights, &target, at, a)

                b <-
                    Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted>
                        .Eight(scales, x1, y1, &weights, &target, at + 8un, b)

                c <-
                    Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted>
                        .Eight(scales, x2, y2, &weights, &target, at + 16un, c)

                d <-
                    Pass<'Packing, 'Wide, 'Adds, 'Reads, 'Weighted>
                        .Eight(scales, x3, y3, &weights, &target, at + 24un, d)

                x <- x + nativeint packing.BlockBytes
                y <- y + nativeint packing.BlockBytes
                at <- at + 32un

            sum <- Vector256.Sum((a + b) + (c + d))

        for row in int whole .. rows - 1 do
            let cell = &Unsafe.Add(&target, row)

            if isOn<'Adds>() then
                cell <- cell + scale * packing.One(x, row &&& 31, moved.Levels)

            if isOn<'Reads>() then
                let weight = if isOn<'Weighted>() then Unsafe.Add(&weights, row) else 1f
                sum <- sum + weight * cell * packing.One(y, row &&& 31, read.Levels)

        float sum

/// Σ wᵢ·x̃ᵢ and Σ wᵢ·x̃ᵢ². Meanwhile it prefetches the column at `ahead`.
[<MethodImpl(Lanes.Hot)>]
let moments<'Packing when 'Packing: struct and 'Packing :> IPacking>
    (rows: int)
    (column: inref<PackedColumn>)
    (ahead: nativeint)
    (weights: Singles)
    : struct (float * float) =
    let mutable packing = Unchecked.defaultof<'Packing>
    let whole = unativeint (inBlocks packing rows)
    let levels = twice column.Levels
    let w = &weights.First
    let mutable x = column.Address
    let later = ahead - x
    let mutable firsts = Vector256<float32>.Zero
    let mutable seconds = Vector256<float32>.Zero
    let mutable at = 0un

    while at < whole do
        prefetch (x + later)
        let a, b = packing.Eight(x, 0, levels), packing.Eight(x, 1, levels)
        let c, d = packing.Eight(x, 2, levels), packing.Eight(x, 3, levels)

        let wa, wb =
            a * Vector256.LoadUnsafe(&w, at), b * Vector256.LoadUnsafe(&w, at + 8un)

        let wc, wd =
            c * Vector256.LoadUnsafe(&w, at + 16un), d * Vector256.LoadUnsafe(&w, at + 24un)

        firsts <- firsts + ((wa + wb) + (wc + wd))

        seconds <-
            seconds
            + (Vector256.MultiplyAddEstimate(wa, a, wb * b)
               + Vector256.MultiplyAddEstimate(wc, c, wd * d))

        x <- x + nativeint packing.BlockBytes
        at <- at + 32un

    let mutable first = Vector256.Sum firsts
    let mutable second = Vector256.Sum seconds

    for row in int whole .. rows - 1 do
        let value = packing.One(x, row &&& 31, column.Levels)
        first <- first + weights.Span[row] * value
        second <- second + weights.Span[row] * value * value

    struct (float first, float second)
