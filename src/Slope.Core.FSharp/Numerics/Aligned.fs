namespace Slope.Core.Numerics

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// A vector that starts on a cache line, and is padded with zeros to a multiple of 32 cells. So its loops need no
/// tail, and no load spans two lines. Should the collector move it, only the speed changes.
[<Struct; NoComparison; NoEquality>]
type internal Aligned<'T> private (cells: 'T[], start: int, length: int) =
    /// Zeros. A vector that is to last is pinned.
    static member Create(least: int, lasts: bool) : Aligned<'T> =
        let line, length = 64, (least + 31) / 32 * 32
        let cells = GC.AllocateArray<'T>(length + line / sizeof<'T>, lasts)
        let address = Marshal.UnsafeAddrOfPinnedArrayElement(cells, 0)
        Aligned(cells, int (-address &&& nativeint (line - 1)) / sizeof<'T>, length)

    /// The length with the padding.
    member _.Length: int = length

    member _.Span: Span<'T> = Span(cells, start, length)

    member _.First: byref<'T> =
        &Unsafe.Add(&MemoryMarshal.GetArrayDataReference cells, start)

type internal Singles = Aligned<float32>
type internal Shorts = Aligned<int16>
