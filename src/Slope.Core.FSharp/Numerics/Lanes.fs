/// The hardware's vector of doubles. Loads and stores are unchecked: a kernel slices its spans to one length first.
module internal Slope.Core.Numerics.Lanes

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// Kernels skip the unoptimized first tier, in which vector code is very slow.
[<Literal>]
let Hot = MethodImplOptions.AggressiveOptimization

let inline width () : int = Vector<float>.Count

let inline load (values: ReadOnlySpan<float>) (index: int) : Vector<float> =
    Vector.LoadUnsafe(&MemoryMarshal.GetReference values, unativeint index)

let inline reload (values: Span<float>) (index: int) : Vector<float> =
    Vector.LoadUnsafe(&MemoryMarshal.GetReference values, unativeint index)

let inline store (lanes: Vector<float>) (values: Span<float>) (index: int) : unit =
    Vector.StoreUnsafe(lanes, &MemoryMarshal.GetReference values, unativeint index)

/// left·right + addend, fused where the hardware can.
let inline multiplyAdd (left: Vector<float>) (right: Vector<float>) (addend: Vector<float>) : Vector<float> =
    Vector.MultiplyAddEstimate(left, right, addend)

/// The lanes of `values` where the comparison held, and zero elsewhere.
let inline where (mask: Vector<int64>) (values: Vector<float>) : Vector<float> =
    Vector.BitwiseAnd(Vector.AsVectorDouble mask, values)
