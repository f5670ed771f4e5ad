namespace Slope.Core.Numerics

open System
open System.Buffers
open System.Runtime.CompilerServices
open Slope.Core.Numerics.Kernels

/// The Cholesky factor U of H + ridge = UᵀU, updated as columns of H are added and removed. U is upper triangular and
/// stored by rows, so that both triangular solves and the Givens rotations of a removal read memory in order.
[<Sealed>]
type internal Cholesky() =
    /// Larger factors are not pooled: they last long, and the pool would hold on to their memory.
    [<Literal>]
    let PooledCells = 524_288

    let mutable stride = 0
    let mutable cells = Array.empty<float>
    let mutable carry = Array.empty<float>
    let mutable size = 0
    let uncentred = Four(0.0, 0.0, 0.0, 0.0)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let row (index: int) (first: int) : ReadOnlySpan<float> =
        ReadOnlySpan(cells, index * stride + first, size - first)

    let allocate (count: int) : float[] =
        if count <= PooledCells then
            ArrayPool<float>.Shared.Rent count
        else
            GC.AllocateUninitializedArray<float> count

    let returnToPool () : unit =
        if cells.Length <= PooledCells then
            ArrayPool<float>.Shared.Return cells

    let reserve (needed: int) : unit =
        if needed > stride then
            // An odd number of cache lines keeps the rows from competing for one cache set.
            let wider = 8 * ((needed + needed / 4 + 32) / 8 + 1 ||| 1)
            let moved = allocate (wider * wider)

            for index in 0 .. size - 1 do
                (row index index).CopyTo(moved.AsSpan(index * wider + index))

            returnToPool ()
            cells <- moved
            stride <- wider
            carry <- Array.zeroCreate wider

    /// Solves Uᵀx = v in place for each vector, given that v is zero before `first`. Four rows of U serve all of the
    /// vectors while they are in the cache.
    [<MethodImpl(Lanes.Hot)>]
    let forward (vectors: float[][]) (first: int) : unit =
        let mutable i = first

        while i < size do
            let next = min size (i + 4)

            for v in vectors do
                for r in i .. next - 1 do
                    let x = v[r] / cells[r * stride + r]
                    v[r] <- x

                    for c in r + 1 .. next - 1 do
                        v[c] <- v[c] - x * cells[r * stride + c]

                if next < size then
                    let scales = Four(-v[i], -v[i + 1], -v[i + 2], -v[i + 3])

                    addFour
                        (row i next)
                        (row (i + 1) next)
                        (row (i + 2) next)
                        (row (i + 3) next)
                        &uncentred
                        &scales
                        (Span(v, next, size - next))

            i <- next

    member _.Size: int = size

    /// Empties the factor, and keeps its memory.
    member _.Clear() : unit = size <- 0

    /// Empties the factor, and returns its memory to the pool. Otherwise the garbage collector would often pause all
    /// threads to free large factors.
    member _.Release() : unit =
        returnToPool ()
        cells <- Array.empty
        stride <- 0
        size <- 0

    /// Makes room for this many columns at once, where appending them would grow it several times.
    member _.Reserve(columns: int) : unit = reserve columns

    member _.Pivot(index: int) : float = cells[index * stride + index]

    /// Appends columns of H, and overwrites the given arrays. Each holds its column from the top to the diagonal entry,
    /// to which its ridge is added.
    [<MethodImpl(Lanes.Hot)>]
    member _.Append(columns: float[][], ridges: float[]) : unit =
        reserve (size + columns.Length)
        forward columns 0

        for c in 0 .. columns.Length - 1 do
            let column = columns[c]

            for r in 0 .. c - 1 do
                let at = size + r

                column[at] <-
                    (column[at] - dot (ReadOnlySpan(columns[r], 0, at)) (ReadOnlySpan column))
                    / columns[r][at]

            let above = ReadOnlySpan(column, 0, size + c)
            column[size + c] <- sqrt (max 0.0 (column[size + c] - dot above above) + ridges[c])

        for r in 0 .. size + columns.Length - 1 do
            for c in max 0 (r - size) .. columns.Length - 1 do
                cells[r * stride + size + c] <- columns[c][r]

        size <- size + columns.Length

    /// Solves Uᵀx = v in place, given that v is zero before `first`.
    member _.Forward(v: float[], first: int) : unit = forward [| v |] first

    /// Solves Ux = y for the entries of x from `first` on.
    [<MethodImpl(Lanes.Hot)>]
    member _.Backward(y: float[], x: float[], first: int) : unit =
        let mutable known = size

        while known > first do
            let top = max first (known - 4)
            let last = known - 1

            // A short block repeats its last row.
            let sums =
                dotFour
                    (row top known)
                    (row (min last (top + 1)) known)
                    (row (min last (top + 2)) known)
                    (row (min last (top + 3)) known)
                    &uncentred
                    (ReadOnlySpan(x, known, size - known))

            x[min last (top + 3)] <- sums.D
            x[min last (top + 2)] <- sums.C
            x[min last (top + 1)] <- sums.B
            x[top] <- sums.A

            for r = last downto top do
                let mutable rest = y[r] - x[r]

                for c in r + 1 .. last do
                    rest <- rest - cells[r * stride + c] * x[c]

                x[r] <- rest / cells[r * stride + r]

            known <- top

    /// Solves UᵀUx = v.
    member this.Solve(v: float[]) : float[] =
        let halfway, solution = Array.copy v, Array.zeroCreate v.Length
        this.Forward(halfway, 0)
        this.Backward(halfway, solution, 0)
        solution

    /// Adds `factor` times an earlier column of U to a later one, which merges the two variables. U⁻ᵀv does not change
    /// when v is merged likewise.
    member _.Merge(earlier: int, factor: float, later: int) : unit =
        for r in 0..earlier do
            cells[r * stride + later] <- cells[r * stride + later] + factor * cells[r * stride + earlier]

    /// Removes a column, and restores the triangle by Givens rotations. They also update `solved` = U⁻ᵀv for the
    /// smaller system.
    [<MethodImpl(Lanes.Hot)>]
    member _.Remove(index: int, solved: float[]) : unit =
        for r in 0 .. index - 1 do
            (row r (index + 1)).CopyTo(Span(cells, r * stride + index, size - index - 1))

        (row index (index + 1)).CopyTo(carry.AsSpan(index + 1))
        let mutable carried = solved[index]

        for r in index + 1 .. size - 1 do
            let upper = carry[r]
            let lower = cells[r * stride + r]
            let length = sqrt (upper * upper + lower * lower)
            let cos = upper / length
            let sin = lower / length
            let rest = size - r - 1
            cells[(r - 1) * stride + r - 1] <- length
            rotate cos sin (Span(carry, r + 1, rest)) (row r (r + 1)) (Span(cells, (r - 1) * stride + r, rest))
            solved[r - 1] <- cos * carried + sin * solved[r]
            carried <- cos * solved[r] - sin * carried

        size <- size - 1

    member _.RemoveLast() : unit = size <- size - 1
