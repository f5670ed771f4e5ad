namespace Slope.Core.Numerics

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// A vector that starts on a cache line, and is padded with zeros to a multiple of 32 elements. Loops over it need no
/// remainder, and no load spans two cache lines. If the garbage collector moves it, it is slower but still correct.
[<Struct; NoComparison; NoEquality>]
type internal Aligned<'T> private (cells: 'T[], start: int, length: int) =
    /// A vector of zeros. A long-lived one should be pinned, so that it stays aligned.
    static member Create(minLength: int, isPinned: bool) : Aligned<'T> =
        let line, length = 64, (minLength + 31) / 32 * 32
        let cells = GC.AllocateArray<'T>(length + line / sizeof<'T>, isPinned)
        let address = Marshal.UnsafeAddrOfPinnedArrayElement(cells, 0)
        Aligned(cells, int (-address &&& nativeint (line - 1)) / sizeof<'T>, length)

    /// The length with the padding.
    member _.Length: int = length

    member _.Span: Span<'T> = Span(cells, start, length)

    member _.First: byref<'T> =
        &Unsafe.Add(&MemoryMarshal.GetArrayDataReference cells, start)

    /// Where a pinned vector starts.
    member _.Address: nativeint = Marshal.UnsafeAddrOfPinnedArrayElement(cells, start)

type internal Singles = Aligned<float32>
