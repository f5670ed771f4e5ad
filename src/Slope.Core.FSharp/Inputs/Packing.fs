namespace Slope.Core.Inputs

open System
open System.Buffers
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open Slope.Core.Numerics

/// A column of few bits a value, in memory that does not move. It unpacks to singles x̃, which stand for Origin + Unit·x̃.
[<Struct>]
type internal PackedColumn =
    {
        Address: nativeint
        Origin: float
        Unit: float
        /// Four numbers that the packing needs to unpack this column.
        Levels: Vector128<float32>
    }

/// How a column's bits become singles, in blocks of 32 rows. Each packing is a struct, so that the JIT compiles a copy of
/// each kernel with the unpacking inside its loop.
type internal IPacking =
    abstract BlockBytes: int

    /// Whether the last block is filled up with zeros. If not, its rows are read one by one.
    abstract IsPadded: bool

    /// A bound on |x̃|.
    abstract Largest: float

    /// The step to which x̃ is rounded, or 0 if it is exact.
    abstract Step: float

    abstract Eight: block: nativeint * quarter: int * levels: Vector256<float32> -> Vector256<float32>
    abstract Sixteen: block: nativeint * half: int * levels: Vector512<float32> -> Vector512<float32>
    abstract One: block: nativeint * row: int * levels: Vector128<float32> -> float32

module internal Memory =
    /// The value at an address.
    let inline at<'T> (address: nativeint) : 'T =
        Unsafe.ReadUnaligned<'T>(address.ToPointer())

    /// The address of bytes that are pinned, or outside the managed heap.
    let addressOf (bytes: ReadOnlySpan<byte>) : nativeint =
        IntPtr(Unsafe.AsPointer(&MemoryMarshal.GetReference bytes))

    /// Zeros that the garbage collector will not move.
    let pinned (length: int) : byte[] = GC.AllocateArray<byte>(length, true)

/// Any numbers, rounded to 16 bits. A block is 16 words, and word i has row i in its lower half and row i + 16 in its
/// upper. So one shift unpacks the first, and the second needs none, as it was rounded with the lower half in place.
[<Struct>]
type internal HalfWords =
    /// A column rounded to the finest step at which it fits, and the pinned words that hold it.
    [<MethodImpl(Lanes.Hot)>]
    static member Pack(column: ReadOnlySpan<float>) : struct (PackedColumn * obj) =
        let origin = Kernels.sum column / float column.Length
        let largest = Kernels.largestDeviation column origin
        // One step is spare, for the rounding of the upper halves. The least step keeps its reciprocal finite.
        let step = max 1e-300 (largest / (float Int16.MaxValue - 1.0))
        let blocks = (column.Length + 31) / 32
        let values = ArrayPool<float32>.Shared.Rent(32 * blocks)
        SingleKernels.narrow column origin (1.0 / step) (Span values) |> ignore
        Array.Clear(values, column.Length, 32 * blocks - column.Length)
        let words = Aligned<int>.Create(16 * blocks, true)

        for block in 0 .. blocks - 1 do
            for half in 0..1 do
                let row = unativeint (32 * block + 8 * half)

                let lower =
                    Vector256.ConvertToInt32Native(Vector256.Round(Vector256.LoadUnsafe(&values[0], row)))
                    &&& Vector256.Create 0xFFFF

                let rest =
                    Vector256.LoadUnsafe(&values[0], row + 16un)
                    - Vector256.ConvertToSingle lower * (1f / 65536f)

                (Vector256.ConvertToInt32Native(Vector256.Round rest) <<< 16 ||| lower)
                    .StoreUnsafe(&words.First, unativeint (16 * block + 8 * half))

        ArrayPool<float32>.Shared.Return values

        let packed =
            {
                Address = words.Address
                Origin = origin
                Unit = step / 65536.0
                Levels = Vector128<float32>.Zero
            }

        struct (packed, words :> obj)

    interface IPacking with
        member _.BlockBytes = 64
        member _.IsPadded = true
        member _.Largest = float Int32.MaxValue
        member _.Step = 65536.0

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.Eight(block, quarter, _) =
            let words = Memory.at<Vector256<int>>(block + nativeint (32 * (quarter &&& 1)))
            Vector256.ConvertToSingle(if quarter < 2 then words <<< 16 else words)

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.Sixteen(block, half, _) =
            let words = Memory.at<Vector512<int>> block
            Vector512.ConvertToSingle(if half = 0 then words <<< 16 else words)

        member _.One(block, row, _) =
            let word = Memory.at<int>(block + nativeint (4 * (row &&& 15)))
            float32 (if row < 16 then word <<< 16 else word)

/// Genotypes in two bits. The levels are the values of the four codes.
[<Struct>]
type internal TwoBits =
    interface IPacking with
        member _.BlockBytes = 8
        member _.IsPadded = false
        member _.Largest = 2.0
        member _.Step = 0.0

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.Eight(block, quarter, levels) =
            let word =
                Vector256.Create(Memory.at<uint32>(block + nativeint (4 * (quarter >>> 1))))

            let shifts =
                if quarter &&& 1 = 0 then
                    Vector256.Create(0u, 2u, 4u, 6u, 8u, 10u, 12u, 14u)
                else
                    Vector256.Create(16u, 18u, 20u, 22u, 24u, 26u, 28u, 30u)

            if X86.Avx2.IsSupported then
                // This permutation looks at only the two lowest bits of each index.
                X86.Avx.PermuteVar(levels, X86.Avx2.ShiftRightLogicalVariable(word, shifts).AsInt32())
            else
                let lowBits =
                    Vector256.Create(1u, 4u, 16u, 64u, 256u, 1024u, 4096u, 16384u)
                    <<< 16 * (quarter &&& 1)

                let isEven = Vector256.Equals(word &&& lowBits, Vector256<uint32>.Zero).AsSingle()

                let isLow =
                    Vector256.Equals(word &&& (lowBits <<< 1), Vector256<uint32>.Zero).AsSingle()

                Vector256.ConditionalSelect(
                    isLow,
                    Vector256.ConditionalSelect(isEven, Vector256.Create levels[0], Vector256.Create levels[1]),
                    Vector256.ConditionalSelect(isEven, Vector256.Create levels[2], Vector256.Create levels[3])
                )

        /// A multiplication moves each element's own code into its top two bits.
        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.Sixteen(block, half, levels) =
            let lifts =
                Vector512.Create(
                    1u <<< 30,
                    1u <<< 28,
                    1u <<< 26,
                    1u <<< 24,
                    1u <<< 22,
                    1u <<< 20,
                    1u <<< 18,
                    1u <<< 16,
                    1u <<< 14,
                    1u <<< 12,
                    1u <<< 10,
                    1u <<< 8,
                    1u <<< 6,
                    1u <<< 4,
                    1u <<< 2,
                    1u
                )

            let word = Vector512.Create(Memory.at<uint32>(block + nativeint (4 * half)))
            Vector512.ShuffleNative(levels, Vector512.ShiftRightLogical(word * lifts, 30).AsInt32())

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.One(block, row, levels) =
            levels.GetElement(int (Memory.at<byte>(block + nativeint (row >>> 2))) >>> 2 * (row &&& 3) &&& 3)

/// Whole numbers in a byte each. The levels all hold the origin.
[<Struct>]
type internal Bytes =
    /// The eight bytes of a word.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member Widen(word: uint64) : Vector256<float32> =
        let bytes = Vector128.CreateScalarUnsafe(word).AsByte()

        if X86.Avx2.IsSupported then
            Vector256.ConvertToSingle(X86.Avx2.ConvertToVector256Int32 bytes)
        else
            Vector256.ConvertToSingle(Vector256.WidenLower(Vector128.WidenLower(bytes).ToVector256Unsafe()).AsInt32())

    interface IPacking with
        member _.BlockBytes = 32
        member _.IsPadded = false
        member _.Largest = float Byte.MaxValue
        member _.Step = 0.0

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.Eight(block, quarter, levels) =
            Bytes.Widen(Memory.at<uint64>(block + nativeint (8 * quarter))) - levels

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.Sixteen(block, half, levels) =
            let bytes = Memory.at<Vector128<byte>>(block + nativeint (16 * half))
            let shorts = Vector256.WidenLower(bytes.ToVector256Unsafe())

            Vector512.ConvertToSingle(Vector512.WidenLower(shorts.ToVector512Unsafe()).AsInt32())
            - levels

        [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
        member _.One(block, row, levels) =
            float32 (Memory.at<byte>(block + nativeint row)) - levels.ToScalar()
