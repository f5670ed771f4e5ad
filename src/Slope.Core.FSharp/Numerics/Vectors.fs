/// Linear algebra on plain arrays, for code that is not hot enough to manage spans and buffers.
module internal Slope.Core.Numerics.Vectors

open System

/// Columns that are appended to a factor together, to share one pass over it.
[<Literal>]
let private Batch = 32

/// A ridge of this share of the diagonal keeps a factor's pivots positive, and changes nothing else.
[<Literal>]
let Rounding = 1e-13

let dot (x: float[]) (y: float[]) : float =
    Kernels.dot (ReadOnlySpan x) (ReadOnlySpan y)

let norm (x: float[]) : float = sqrt (dot x x)

/// x over its sum.
let normalized (x: float[]) : float[] =
    let total = Array.sum x
    x |> Array.map (fun value -> value / total)

/// x·y, element by element.
let times (x: float[]) (y: float[]) : float[] =
    let product = Array.zeroCreate x.Length
    Kernels.addProduct (ReadOnlySpan x) (ReadOnlySpan y) (Span product)
    product

/// target += scale·x.
let add (scale: float) (x: float[]) (target: float[]) : unit =
    Kernels.addScaled scale (ReadOnlySpan x) 0.0 (Span target)

/// start + scale·x.
let plus (scale: float) (x: float[]) (start: float[]) : float[] =
    let sum = Array.copy start
    add scale x sum
    sum

/// start + scale·Σ coefficientsₖ·columnsₖ.
let combine (start: float[]) (scale: float) (columns: float[][]) (coefficients: float[]) : float[] =
    let sum = Array.copy start
    Array.iter2 (fun column coefficient -> add (scale * coefficient) column sum) columns coefficients
    sum

/// The Cholesky factor of a positive semidefinite matrix, given each column down to its diagonal, plus a ridge.
let factorize (size: int) (column: int -> float[]) (ridge: int -> float) : Cholesky =
    let factor = Cholesky()
    factor.Reserve size

    for batch in Array.chunkBySize Batch (Array.init size id) do
        factor.Append(Array.map column batch, Array.map ridge batch)

    factor

/// The factor of the symmetric matrix leftᵀ·right + ridge.
let factorizeProducts (left: float[][]) (right: float[][]) (ridge: int -> float) : Cholesky =
    factorize left.Length (fun k -> Array.init (k + 1) (fun j -> dot left[j] right[k])) ridge

let logDeterminant (factor: Cholesky) : float =
    Seq.init factor.Size factor.Pivot |> Seq.sumBy (fun pivot -> 2.0 * log pivot)
