/// Shorthand for SIMD vectors of doubles. Loads and stores do not check bounds, so a kernel first slices all of its
/// spans to the same length.
module internal Slope.Core.Numerics.Lanes

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// Makes the JIT optimize a kernel at its first call, as unoptimized vector code is very slow.
[<Literal>]
let Hot = MethodImplOptions.AggressiveOptimization

let inline width () : int = Vector<float>.Count

let inline load (values: ReadOnlySpan<float>) (index: int) : Vector<float> =
    Vector.LoadUnsafe(&MemoryMarshal.GetReference values, unativeint index)

/// `load` from a span that is also written to.
let inline reload (values: Span<float>) (index: int) : Vector<float> =
    Vector.LoadUnsafe(&MemoryMarshal.GetReference values, unativeint index)

let inline store (lanes: Vector<float>) (values: Span<float>) (index: int) : unit =
    Vector.StoreUnsafe(lanes, &MemoryMarshal.GetReference values, unativeint index)

/// left·right + addend, fused where the hardware can.
let inline multiplyAdd (left: Vector<float>) (right: Vector<float>) (addend: Vector<float>) : Vector<float> =
    Vector.MultiplyAddEstimate(left, right, addend)

/// The elements of `values` where the comparison held, and zero elsewhere.
let inline where (mask: Vector<int64>) (values: Vector<float>) : Vector<float> =
    Vector.BitwiseAnd(Vector.AsVectorDouble mask, values)
