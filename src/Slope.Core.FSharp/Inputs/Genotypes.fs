/// SIMD loops on genotypes in PLINK's code, which packs four calls into a byte from its low bits up. The code 0 is two
/// copies of the counted allele, 1 is missing, 2 is one copy and 3 is none. A lookup table turns each byte into a
/// vector of its four values.
module internal Slope.Core.Inputs.Genotypes

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open Slope.Core.Numerics

[<Literal>]
let Missing = 1

let bytesFor (rows: int) : int = (rows + 3) / 4

let inline codeAt (calls: ReadOnlySpan<byte>) (row: int) : int =
    int calls[row >>> 2] >>> 2 * (row &&& 3) &&& 3

/// The number of copies, or `fill` for a missing call.
let inline valueOf (fill: float) (code: int) : float =
    if code = Missing then fill else float ((4 - code) / 2)

/// Eight numbers for each byte: its four allele counts (0 if missing), and then four indicators of a missing call.
let private table: Aligned<float> =
    let cells = Aligned<float>.Create(256 * 8, true)

    for cell in 0 .. cells.Length - 1 do
        let code = cell / 8 >>> 2 * (cell % 4) &&& 3

        cells.Span[cell] <-
            if cell % 8 < 4 then valueOf 0.0 code
            elif code = Missing then 1.0
            else 0.0

    cells

/// With AVX-512 no table is needed, as one permutation picks each element's value by the low bits of its code.
let inline private hasAvx512 () : bool =
    Vector512.IsHardwareAccelerated && X86.Avx512BW.IsSupported

let inline private valuesOf (fill: float) : Vector512<float> =
    Vector512.Create(2.0, fill, 1.0, 0.0, 2.0, fill, 1.0, 0.0)

/// The first eight of a word's 32 calls, each in the low bits of one element.
let inline private spread (word: uint64) : Vector512<uint64> =
    X86.Avx512F.ShiftRightLogicalVariable(
        Vector512.Create word,
        Vector512.Create(0UL, 2UL, 4UL, 6UL, 8UL, 10UL, 12UL, 14UL)
    )

let inline private eight (values: Vector512<float>) (codes: Vector512<uint64>) : Vector512<float> =
    X86.Avx512F.PermuteVar8x64(values, codes.AsInt64())

let inline private wordsOf (calls: ReadOnlySpan<byte>) (rows: int) : ReadOnlySpan<uint64> =
    MemoryMarshal.Cast<byte, uint64>(calls.Slice(0, rows / 4))

let inline private multiplyAdd (x: Vector256<float>) (y: Vector256<float>) (sum: Vector256<float>) : Vector256<float> =
    Vector256.MultiplyAddEstimate(x, y, sum)

/// The four values of the byte at an index that the caller has checked.
let inline private four
    (cells: byref<float>)
    (calls: ReadOnlySpan<byte>)
    (index: int)
    (isFilled: bool)
    (fills: Vector256<float>)
    : Vector256<float> =
    let at = 8un * unativeint (Unsafe.Add(&MemoryMarshal.GetReference calls, index))

    if isFilled then
        Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(&cells, at + 4un), fills, Vector256.LoadUnsafe(&cells, at))
    else
        Vector256.LoadUnsafe(&cells, at)

[<MethodImpl(Lanes.Hot)>]
let hasMissing (rows: int) (calls: ReadOnlySpan<byte>) : bool =
    let words = wordsOf calls rows
    let mutable found = 0UL

    for word in words do
        found <- found ||| (word &&& ~~~(word >>> 1) &&& 0x5555555555555555UL)

    for row in 32 * words.Length .. rows - 1 do
        if codeAt calls row = Missing then
            found <- 1UL

    found <> 0UL

/// Writes the values from a first row on. The fill may be NaN.
[<MethodImpl(Lanes.Hot)>]
let decode (calls: ReadOnlySpan<byte>) (fill: float) (firstRow: int) (destination: Span<float>) : unit =
    let lead = min destination.Length (-firstRow &&& 3)
    let whole = calls.Slice((firstRow + lead) / 4, (destination.Length - lead) / 4)
    let cells = &table.First
    let fills = Vector256.Create fill

    for i in 0 .. lead - 1 do
        destination[i] <- valueOf fill (codeAt calls (firstRow + i))

    for index in 0 .. whole.Length - 1 do
        let at = 8un * unativeint whole[index]

        let isKnown =
            Vector256.Equals(Vector256.LoadUnsafe(&cells, at + 4un), Vector256<float>.Zero)

        Vector256
            .ConditionalSelect(isKnown, Vector256.LoadUnsafe(&cells, at), fills)
            .StoreUnsafe(&MemoryMarshal.GetReference destination, unativeint (lead + 4 * index))

    for i in lead + 4 * whole.Length .. destination.Length - 1 do
        destination[i] <- valueOf fill (codeAt calls (firstRow + i))

let inline private dotWith (isFilled: bool) (calls: ReadOnlySpan<byte>) (fill: float) (v: ReadOnlySpan<float>) : float =
    let whole = calls.Slice(0, v.Length / 4)
    let cells = &table.First
    let rows = &MemoryMarshal.GetReference v
    let fills = Vector256.Create fill
    let mutable a = Vector256<float>.Zero
    let mutable b = Vector256<float>.Zero
    let mutable c = Vector256<float>.Zero
    let mutable d = Vector256<float>.Zero
    let mutable i = 0

    while i <= whole.Length - 4 do
        let at = 4un * unativeint i
        a <- multiplyAdd (four &cells whole i isFilled fills) (Vector256.LoadUnsafe(&rows, at)) a
        b <- multiplyAdd (four &cells whole (i + 1) isFilled fills) (Vector256.LoadUnsafe(&rows, at + 4un)) b
        c <- multiplyAdd (four &cells whole (i + 2) isFilled fills) (Vector256.LoadUnsafe(&rows, at + 8un)) c
        d <- multiplyAdd (four &cells whole (i + 3) isFilled fills) (Vector256.LoadUnsafe(&rows, at + 12un)) d
        i <- i + 4

    let mutable sum = Vector256.Sum((a + b) + (c + d))

    for row in 4 * i .. v.Length - 1 do
        sum <- sum + valueOf fill (codeAt calls row) * v[row]

    sum

let inline private dot512 (calls: ReadOnlySpan<byte>) (fill: float) (v: ReadOnlySpan<float>) : float =
    let words = wordsOf calls v.Length
    let values = valuesOf fill
    let rows = &MemoryMarshal.GetReference v
    let mutable a = Vector512<float>.Zero
    let mutable b = Vector512<float>.Zero
    let mutable c = Vector512<float>.Zero
    let mutable d = Vector512<float>.Zero

    for i in 0 .. words.Length - 1 do
        let at = 32un * unativeint i
        let codes = spread words[i]
        a <- Vector512.MultiplyAddEstimate(eight values codes, Vector512.LoadUnsafe(&rows, at), a)
        b <- Vector512.MultiplyAddEstimate(eight values (codes >>> 16), Vector512.LoadUnsafe(&rows, at + 8un), b)
        c <- Vector512.MultiplyAddEstimate(eight values (codes >>> 32), Vector512.LoadUnsafe(&rows, at + 16un), c)
        d <- Vector512.MultiplyAddEstimate(eight values (codes >>> 48), Vector512.LoadUnsafe(&rows, at + 24un), d)

    Vector512.Sum((a + b) + (c + d))
    + dotWith true (calls.Slice(8 * words.Length)) fill (v.Slice(32 * words.Length))

/// Σ xᵢ·vᵢ. With a fill of 0, the indicators of missing calls need not be read.
[<MethodImpl(Lanes.Hot)>]
let dot (calls: ReadOnlySpan<byte>) (fill: float) (v: ReadOnlySpan<float>) : float =
    if hasAvx512 () then dot512 calls fill v
    elif fill = 0.0 then dotWith false calls fill v
    else dotWith true calls fill v

/// target += scale·x.
[<MethodImpl(Lanes.Hot)>]
let addScaled (calls: ReadOnlySpan<byte>) (fill: float) (scale: float) (target: Span<float>) : unit =
    let whole = calls.Slice(0, target.Length / 4)
    let cells = &table.First
    let rows = &MemoryMarshal.GetReference target
    let fills, scales = Vector256.Create fill, Vector256.Create scale
    let isFilled = fill <> 0.0

    let pairs =
        MemoryMarshal.Cast<byte, uint16>(if hasAvx512 () then whole else ReadOnlySpan.Empty)

    let scaled = valuesOf fill * scale

    for i in 0 .. pairs.Length - 1 do
        let at = 8un * unativeint i
        (Vector512.LoadUnsafe(&rows, at) + eight scaled (spread (uint64 pairs[i]))).StoreUnsafe(&rows, at)

    for i in 2 * pairs.Length .. whole.Length - 1 do
        let at = 4un * unativeint i
        let sums = Vector256.LoadUnsafe(&rows, at)
        (multiplyAdd (four &cells whole i isFilled fills) scales sums).StoreUnsafe(&rows, at)

    for row in 4 * whole.Length .. target.Length - 1 do
        target[row] <- target[row] + scale * valueOf fill (codeAt calls row)

/// Packs values that are all 0, 1, 2 or NaN into PLINK's code, in a pinned array.
[<MethodImpl(Lanes.Hot)>]
let encode (values: ReadOnlySpan<float>) : byte[] =
    let calls = Memory.pinned (bytesFor values.Length)

    for row in 0 .. values.Length - 1 do
        // The codes of 0, 1 and 2 are the digits of this number in base 4.
        let code =
            if Double.IsNaN values[row] then
                Missing
            else
                0b001011 >>> 2 * Double.ConvertToIntegerNative<int> values[row] &&& 3

        calls[row >>> 2] <- calls[row >>> 2] ||| byte (code <<< 2 * (row &&& 3))

    calls
