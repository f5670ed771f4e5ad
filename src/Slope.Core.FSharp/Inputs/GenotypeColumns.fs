namespace Slope.Core.Inputs

open System
open System.Runtime.Intrinsics

/// The source of packed genotypes: pinned arrays, or a memory-mapped file. A span is valid only while this object is alive.
type internal IGenotypeCalls =
    abstract Calls: column: int -> ReadOnlySpan<byte>

/// Counts of 0, 1 or 2 in two bits each. `fills` has the value of each column's missing calls, and 0 if it has none.
[<Sealed>]
type internal GenotypeColumns(rows: int, source: IGenotypeCalls, fills: float[]) =
    inherit CodedColumns<TwoBits>(rows, fills.Length)

    /// Missing calls are NaN.
    static member Create(rows: int, count: int, source: IGenotypeCalls) : IColumns =
        let fills =
            Array.init count (fun column ->
                if Genotypes.hasMissing rows (source.Calls column) then
                    nan
                else
                    0.0)

        GenotypeColumns(rows, source, fills)

    static member OfArrays(rows: int, columns: byte[][]) : IColumns =
        let source =
            { new IGenotypeCalls with
                member _.Calls column = ReadOnlySpan columns[column]
            }

        GenotypeColumns.Create(rows, columns.Length, source)

    override _.RowCost = 1.0
    override _.HasMissing column = Double.IsNaN fills[column]
    override _.Codes column = source.Calls column

    override _.Filled changes =
        let filled = Array.copy fills

        for column, fill in changes do
            if Double.IsNaN filled[column] then
                filled[column] <- fill

        GenotypeColumns(rows, source, filled)

    override _.Decode(column, firstRow, destination) =
        Genotypes.decode (source.Calls column) fills[column] firstRow destination
        GC.KeepAlive source

    override _.Levels(column, origin) =
        Vector128.Create(2f, float32 fills[column], 1f, 0f)
        - Vector128.Create(float32 origin)

    override _.Dot(column, vector) =
        let sum = Genotypes.dot (source.Calls column) fills[column] vector
        GC.KeepAlive source
        sum

    override _.AddScaled(column, scale, target) =
        Genotypes.addScaled (source.Calls column) fills[column] scale target
        GC.KeepAlive source
