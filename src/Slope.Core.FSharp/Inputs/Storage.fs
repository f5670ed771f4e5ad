/// Chooses each column's storage from its values: sparse for mostly zeros, two bits for genotypes, a byte for small
/// counts, and otherwise doubles. Every choice is exact.
module internal Slope.Core.Inputs.Storage

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics.Lanes

/// A matrix with fewer cells than this fits in the cache, so it stays dense.
[<Literal>]
let private MinCells = 1_000_000L

/// A column is stored sparse if at most this fraction of it is nonzero. In a product, a sparse entry takes about eight
/// times as long as a dense one.
[<Literal>]
let private MaxNonzero = 0.05

/// If less than this fraction of the columns is not sparse, all of them are stored sparse.
[<Literal>]
let private MaxDenseColumns = 0.01

/// Columns shorter than this are not packed, as the overhead of decoding them would outweigh the gain.
[<Literal>]
let private MinCodedRows = 256

[<RequireQualifiedAccess>]
type Kind =
    | Dense
    | Sparse
    | TwoBits
    | Byte

/// A column that is already sparse.
[<NoComparison; NoEquality>]
type Nonzeros = { Rows: int[]; Values: float[] }

/// The most compact exact storage for a column. The scan stops as soon as the column is known to be neither sparse nor
/// made of small whole numbers.
[<MethodImpl(Hot)>]
let kindOf (values: ReadOnlySpan<float>) : Kind =
    let mostNonzero = int64 (MaxNonzero * float values.Length)
    let block = 16 * width ()
    let mutable nonzero = 0L
    let mutable largest = 0.0
    let mutable isWhole = values.Length >= MinCodedRows
    let mutable hasMissing = false
    let mutable start = 0

    while start < values.Length && (isWhole || nonzero <= mostNonzero) do
        let part = values.Slice(start, min block (values.Length - start))
        let mutable zeros = Vector<int64>.Zero
        let mutable small = Vector<int64>.AllBitsSet
        let mutable i = 0

        while i <= part.Length - width () do
            let lanes = load part i
            let isZero = Vector.Equals(lanes, Vector<float>.Zero)
            zeros <- zeros - isZero

            small <-
                small
                &&& (isZero ||| Vector.Equals(lanes, Vector 1.0) ||| Vector.Equals(lanes, Vector 2.0))

            i <- i + width ()

        // If the SIMD loop saw only 0, 1 and 2, the scalar loop skips those values.
        let seen = if small = Vector<int64>.AllBitsSet then i else 0

        if seen > 0 then
            nonzero <- nonzero + int64 seen - Vector.Sum zeros

        for value in part.Slice seen do
            nonzero <- nonzero + (if value <> 0.0 then 1L else 0L)
            hasMissing <- hasMissing || Double.IsNaN value

            if not (Double.IsNaN value) then
                isWhole <- isWhole && value >= 0.0 && value <= 255.0 && floor value = value
                largest <- Double.MaxNative(largest, value)

        start <- start + block

    if nonzero <= mostNonzero then Kind.Sparse
    elif isWhole && largest <= 2.0 then Kind.TwoBits
    elif isWhole && not hasMissing then Kind.Byte
    else Kind.Dense

[<MethodImpl(Hot)>]
let entriesOf (values: ReadOnlySpan<float>) : Nonzeros =
    let rows = ResizeArray<int>()
    let kept = ResizeArray<float>()

    for row in 0 .. values.Length - 1 do
        if values[row] <> 0.0 then
            rows.Add row
            kept.Add values[row]

    {
        Rows = rows.ToArray()
        Values = kept.ToArray()
    }

let sparse (rows: int) (columns: Nonzeros[]) : IColumns =
    SparseColumns(
        rows,
        columns |> Array.scan (fun start column -> start + column.Rows.Length) 0,
        columns |> Array.collect _.Rows,
        columns |> Array.collect _.Values
    )

[<MethodImpl(Hot)>]
let bytesOf (values: ReadOnlySpan<float>) : byte[] =
    let bytes = Memory.pinned values.Length

    for row in 0 .. values.Length - 1 do
        bytes[row] <- byte (Double.ConvertToIntegerNative<int> values[row])

    bytes

/// Whether a column with this many nonzeros is stored sparse, in a matrix of this size.
let isSparse (rows: int) (width: int64) (nonzero: int) : bool =
    int64 rows * width >= MinCells && float nonzero <= MaxNonzero * float rows

/// Puts each column of a dense matrix into its most compact storage. A column whose nonzeros are given is not read.
let assemble (store: DenseColumns) (given: Nonzeros option[]) : IColumns =
    let columns: IColumns = store
    let rows = columns.Rows
    let all = Array.init columns.Count id
    let isSmall = int64 rows * int64 columns.Count < MinCells

    let kinds =
        all
        |> Array.map (fun column ->
            if given[column].IsSome then Kind.Sparse
            elif isSmall then Kind.Dense
            else kindOf (columns.Stored column))

    let entries (column: int) : Nonzeros =
        given[column]
        |> Option.defaultWith (fun () -> entriesOf (columns.Stored column))

    let genotypes (column: int) : byte[] =
        Genotypes.encode (columns.Stored column)

    let bytes (column: int) : byte[] = bytesOf (columns.Stored column)

    let part (kind: Kind) (build: int[] -> IColumns) : IColumns * int[] =
        let own = all |> Array.filter (fun column -> kinds[column] = kind)
        build own, own

    if kinds |> Array.forall _.IsDense then
        store
    elif
        float (kinds |> Array.sumBy (fun kind -> if kind.IsSparse then 0 else 1)) < MaxDenseColumns * float kinds.Length
    then
        sparse rows (Array.map entries all)
    else
        JoinedColumns.Create
            [|
                part Kind.Dense store.Only
                part Kind.Sparse (Array.map entries >> sparse rows)
                part Kind.TwoBits (fun own -> GenotypeColumns.OfArrays(rows, Array.map genotypes own))
                part Kind.Byte (fun own -> ByteColumns(rows, Array.map bytes own))
            |]
