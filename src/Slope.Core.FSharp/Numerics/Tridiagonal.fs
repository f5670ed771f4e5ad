/// Eigenvalues of symmetric matrices, through their tridiagonal form (Golub and Van Loan, sections 8.3 and 10.1).
/// Math.NET's decomposition always builds the eigenvectors too, at many times the cost.
module internal Slope.Core.Numerics.Tridiagonal

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Threading
open Slope.Core.Numerics.Lanes

[<Literal>]
let private MaxQrSteps = 100

/// An off-diagonal entry below this share of the matrix's size is zero.
[<Literal>]
let private Rounding = 1e-16

/// Lanczos ends when a new direction is shorter than this fraction of the matrix's size: the Krylov space is exhausted.
[<Literal>]
let private Breakdown = 1e-11

/// A symmetric tridiagonal matrix. OffDiagonal[i] is the entry (i, i + 1), and the last one is 0.
[<NoComparison>]
type Diagonals =
    {
        Diagonal: float[]
        OffDiagonal: float[]
    }

/// A Householder reflection, as the update A − v·qᵀ − q·vᵀ that it makes.
[<NoComparison>]
type private Reflection = { V: float[]; Q: float[] }

/// Applies the last reflection to one row of the lower triangle, and adds that row's part of A·next to the product.
/// Doing both at once takes one pass over memory.
[<MethodImpl(Hot)>]
let private reflectAndMultiply
    (last: Reflection)
    (next: float[])
    (product: float[])
    (index: int)
    (row: float[])
    : unit =
    let v, q, x = last.V[index], last.Q[index], next[index]
    let mutable sums = Vector<float>.Zero
    let mutable j = 0

    while j <= index - width () do
        let once =
            multiplyAdd (Vector -v) (load (ReadOnlySpan last.Q) j) (load (ReadOnlySpan row) j)

        let entries = multiplyAdd (Vector -q) (load (ReadOnlySpan last.V) j) once
        store entries (Span row) j
        sums <- multiplyAdd entries (load (ReadOnlySpan next) j) sums
        store (multiplyAdd entries (Vector x) (load (ReadOnlySpan product) j)) (Span product) j
        j <- j + width ()

    let mutable sum = Vector.Sum sums

    for rest in j..index do
        row[rest] <- row[rest] - v * last.Q[rest] - q * last.V[rest]
        sum <- sum + row[rest] * next[rest]
        product[rest] <- product[rest] + row[rest] * x

    product[index] <- sum

/// Householder's reduction of the leading rows of a symmetric matrix, whose lower triangle it overwrites.
let reduce (cancellation: CancellationToken) (size: int) (matrix: float[][]) : Diagonals =
    let diagonal, offDiagonal =
        Array.zeroCreate<float> size, Array.zeroCreate<float> size

    let mutable last =
        {
            V = Array.zeroCreate size
            Q = Array.zeroCreate size
        }

    for i in size - 1 .. -1 .. 0 do
        cancellation.ThrowIfCancellationRequested()
        let row = Span(matrix[i], 0, i + 1)
        Kernels.addScaled -last.V[i] (ReadOnlySpan(last.Q, 0, i + 1)) 0.0 row
        Kernels.addScaled -last.Q[i] (ReadOnlySpan(last.V, 0, i + 1)) 0.0 row
        diagonal[i] <- row[i]

        if i > 0 then
            let v, q = row.Slice(0, i).ToArray(), Array.zeroCreate<float> i
            let length = Vectors.norm v
            offDiagonal[i - 1] <- -Double.CopySign(length, v[i - 1])
            v[i - 1] <- v[i - 1] - offDiagonal[i - 1]

            // With ‖v‖² = 2 the reflection is I − v·vᵀ, and q = A·v − (vᵀA·v/2)·v.
            let scale =
                if length > 0.0 then
                    1.0 / sqrt (length * abs v[i - 1])
                else
                    0.0

            for j in 0 .. i - 1 do
                v[j] <- v[j] * scale

            for j in 0 .. i - 1 do
                reflectAndMultiply last v q j matrix[j]

            Vectors.add (-0.5 * Vectors.dot v q) v q
            last <- { V = v; Q = q }

    {
        Diagonal = diagonal
        OffDiagonal = offDiagonal
    }

/// Lanczos steps from a unit vector, for a positive semidefinite matrix that is given by its product.
let lanczos (steps: int) (multiply: float[] -> float[]) (start: float[]) : Diagonals =
    let basis = ResizeArray<float[]> [ start ]
    let diagonal, offDiagonal = ResizeArray<float>(), ResizeArray<float>()

    while diagonal.Count < basis.Count do
        let image = multiply basis[diagonal.Count]
        diagonal.Add(Vectors.dot image basis[diagonal.Count])

        // Full reorthogonalization, done twice, keeps rounding errors from duplicating an eigenvalue.
        for earlier in Seq.append basis basis do
            Vectors.add -(Vectors.dot image earlier) earlier image

        let length = Vectors.norm image
        let goesOn = basis.Count < steps && length > Breakdown * Seq.max diagonal
        offDiagonal.Add(if goesOn then length else 0.0)

        if goesOn then
            basis.Add(image |> Array.map (fun entry -> entry / length))

    {
        Diagonal = diagonal.ToArray()
        OffDiagonal = offDiagonal.ToArray()
    }

/// One implicit QR step with Wilkinson's shift, on the rows from low to high. `first` is the eigenvectors' first row.
let private qrStep (matrix: Diagonals) (first: float[]) (low: int) (high: int) : unit =
    let d, e = matrix.Diagonal, matrix.OffDiagonal
    let half = 0.5 * (d[high - 1] - d[high])

    let shift =
        d[high]
        - e[high - 1] * e[high - 1]
          / (half + Double.CopySign(Double.Hypot(half, e[high - 1]), half))

    let mutable along = d[low] - shift
    let mutable bulge = e[low]

    for k in low .. high - 1 do
        let radius = sqrt (along * along + bulge * bulge)
        let cos = if radius > 0.0 then along / radius else 1.0
        let sin = if radius > 0.0 then bulge / radius else 0.0

        if k > low then
            e[k - 1] <- radius

        let mixed = sin * (d[k + 1] - d[k]) + 2.0 * cos * e[k]
        d[k] <- d[k] + sin * mixed
        d[k + 1] <- d[k + 1] - sin * mixed
        e[k] <- cos * mixed - e[k]
        along <- e[k]
        bulge <- sin * e[k + 1]
        e[k + 1] <- cos * e[k + 1]
        let upper = first[k]
        first[k] <- cos * upper + sin * first[k + 1]
        first[k + 1] <- cos * first[k + 1] - sin * upper

/// The eigenvalues from the largest down, each with the squared first entry of its eigenvector. After Lanczos steps,
/// these are the nodes and weights of a Gauss rule. The matrix is overwritten.
let eigenvalues (matrix: Diagonals) : (float * float)[] =
    let first = Array.init matrix.Diagonal.Length (fun i -> if i = 0 then 1.0 else 0.0)

    let negligible =
        Rounding
        * Kernels.largestMagnitude (ReadOnlySpan(Array.append matrix.Diagonal matrix.OffDiagonal))

    for high in first.Length - 1 .. -1 .. 1 do
        let mutable steps = 0

        while abs matrix.OffDiagonal[high - 1] > negligible && steps < MaxQrSteps do
            let mutable low = high - 1

            while low > 0 && abs matrix.OffDiagonal[low - 1] > negligible do
                low <- low - 1

            qrStep matrix first low high
            steps <- steps + 1

        matrix.OffDiagonal[high - 1] <- 0.0

    Array.Sort(matrix.Diagonal, first)

    Array.map2 (fun value entry -> value, entry * entry) matrix.Diagonal first
    |> Array.rev
