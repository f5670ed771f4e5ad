namespace Slope.Core

open System
open Slope.Core.Inputs

/// Rows of observations by columns of features, dense or sparse. The Matrix module builds one.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Matrix private (store: IColumns, isCompact: bool) =
    let compact =
        lazy
            (match store with
             | :? DenseColumns as dense when not isCompact ->
                 Some(Matrix(Storage.assemble dense (Array.create store.Count None), true))
             | _ -> None)

    internal new(store: IColumns) = Matrix(store, false)

    member internal _.Store: IColumns = store

    /// The same values, with each column in its most compact storage.
    member internal this.Compact: Matrix = defaultArg compact.Value this

    /// The number of observations, n.
    member _.Rows: int = store.Rows

    /// The number of features, p.
    member _.Columns: int = store.Count

    /// A copy of one column.
    member _.Column(column: int) : float[] =
        ArgumentOutOfRangeException.ThrowIfNegative column
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(column, store.Count)
        let values = Array.zeroCreate store.Rows
        store.Read(column, 0, Span values)
        values

    member internal _.Printed: string =
        $"""{Summary.counted store.Rows "row"} by {Summary.counted store.Count "column"}"""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds matrices. Those that are given by columns share the caller's arrays, which must then stay unchanged.
[<RequireQualifiedAccess>]
module Matrix =
    let private dense (rows: int) (columns: float[][]) : Matrix =
        Matrix(DenseColumns(rows, columns, Array.zeroCreate columns.Length))

    let private requireEven (part: string) (parts: float[][]) : Result<int, SlopeError> =
        let length = if parts.Length = 0 then 0 else parts[0].Length

        parts
        |> requireEach (fun values -> values.Length = length) $"{part}s" (fun index ->
            $"The {part} at index {index} has {parts[index].Length} values, but the first has {length}.")
        |> Result.map (fun () -> length)

    /// Some columns of a matrix in any order, with no copy. A negative index stands for a column of zeros.
    let internal pick (columns: int[]) (matrix: Matrix) : Matrix =
        let zeros = SparseColumns(matrix.Rows, [| 0; 0 |], [||], [||])
        let owners = columns |> Array.map (fun column -> if column < 0 then 1uy else 0uy)
        Matrix(JoinedColumns([| matrix.Store; zeros |], owners, Array.map (max 0) columns))

    /// From values[row, column].
    let ofArray2D (values: float[,]) : Matrix =
        let rows = Array2D.length1 values
        let firstRow, firstColumn = Array2D.base1 values, Array2D.base2 values

        let column (index: int) : float[] =
            let copy = GC.AllocateUninitializedArray<float> rows

            for row in 0 .. rows - 1 do
                copy[row] <- values[firstRow + row, firstColumn + index]

            copy

        dense rows (Array.init (Array2D.length2 values) column)

    /// From an array for each row.
    let ofRows (rows: float[][]) : Result<Matrix, SlopeError> =
        requireEven "row" rows
        |> Result.map (fun _ -> dense rows.Length (Array.transpose rows))

    /// From an array for each column, each with this many rows.
    let ofColumns (rows: int) (columns: float[][]) : Result<Matrix, SlopeError> =
        result {
            do! require (rows >= 0) "rows" $"The number of rows is {rows}."

            do!
                columns
                |> requireEach (fun values -> values.Length = rows) "columns" (fun index ->
                    $"The column at index {index} has {columns[index].Length} values, but there are {rows} rows.")

            return dense rows (Array.copy columns)
        }

    /// From one array that holds the columns end to end.
    let ofColumnMajor (rows: int) (values: float[]) : Result<Matrix, SlopeError> =
        require
            (rows > 0 && values.Length % rows = 0)
            "values"
            $"{values.Length} values do not make whole columns of {rows} rows."
        |> Result.map (fun () ->
            let count = values.Length / rows
            Matrix(DenseColumns(rows, Array.create count values, Array.init count (fun column -> column * rows))))

    /// From compressed columns: column j has the entries from columnStarts[j] up to columnStarts[j + 1], with their
    /// row indices rising from 0.
    let ofSparseColumns
        (rows: int)
        (columnStarts: int[])
        (rowIndices: int[])
        (values: float[])
        : Result<Matrix, SlopeError> =
        let inOrder (column: int) : bool =
            let mutable previous = -1

            for entry in columnStarts[column] .. columnStarts[column + 1] - 1 do
                previous <-
                    if rowIndices[entry] > previous then
                        rowIndices[entry]
                    else
                        Int32.MaxValue

            previous < rows

        result {
            do! require (rows >= 0) "rows" $"The number of rows is {rows}."

            do!
                require
                    (rowIndices.Length = values.Length)
                    "rowIndices"
                    $"There are {rowIndices.Length} row indices for {values.Length} values."

            let columns = Array.init (max 0 (columnStarts.Length - 1)) id

            do!
                require
                    (Array.tryHead columnStarts = Some 0
                     && Array.last columnStarts = values.Length
                     && columns
                        |> Array.forall (fun column -> columnStarts[column] <= columnStarts[column + 1]))
                    "columnStarts"
                    $"The column starts must run from 0 to the number of values, {values.Length}, and never fall."

            do!
                columns
                |> requireEach inOrder "rowIndices" (fun column ->
                    $"The row indices of the column at index {column} must rise, and lie from 0 to {rows - 1}.")

            return Matrix(SparseColumns(rows, columnStarts, rowIndices, values))
        }
