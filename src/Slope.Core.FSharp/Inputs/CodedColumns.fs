namespace Slope.Core.Inputs

open System
open System.Buffers
open System.Runtime.Intrinsics
open System.Security.Cryptography
open Slope.Core.Numerics

/// The base of the stores that pack small whole numbers into a few bits each. They decode one column at a time, so that
/// the decoded values stay in the cache.
[<AbstractClass>]
type internal CodedColumns<'Packing when 'Packing: struct and 'Packing :> IPacking>(rows: int, count: int) as store =
    let zeros = Memory.pinned rows

    let pack (view: View) : PackedColumn =
        let codes =
            if view.Column < count then
                store.Codes view.Column
            else
                ReadOnlySpan zeros

        let origin =
            if view.Column < count then
                float (float32 view.Centre)
            else
                0.0

        {
            Address = Memory.addressOf codes
            Origin = origin
            Unit = 1.0
            Levels =
                if view.Column < count then
                    store.Levels(view.Column, origin)
                else
                    Vector128<float32>.Zero
        }

    let packed = PackedColumns<'Packing>(rows, Func<_, _> pack)

    /// Writes a column's values from a first row on, until the destination is full.
    abstract Decode: column: int * firstRow: int * destination: Span<float> -> unit

    /// The levels with which a column unpacks to its values less an origin.
    abstract Levels: column: int * origin: float -> Vector128<float32>

    /// Σ xᵢ·vectorᵢ.
    abstract Dot: column: int * vector: ReadOnlySpan<float> -> float

    /// target += scale·x.
    abstract AddScaled: column: int * scale: float * target: Span<float> -> unit

    abstract HasMissing: column: int -> bool
    abstract Filled: fills: (int * float)[] -> IColumns

    /// A column's packed bytes, in memory that does not move.
    abstract Codes: column: int -> ReadOnlySpan<byte>

    /// The time of a product with one row, in dense multiply-adds.
    abstract RowCost: float

    member this.Read(column: int, firstRow: int, destination: Span<float>) : unit =
        if column < count then
            this.Decode(column, firstRow, destination)
        else
            destination.Clear()

    interface IColumns with
        member _.Rows = rows
        member _.Count = count
        member _.StoredPerColumn = float rows
        member _.StoredIn _ = rows
        member _.StoredRows _ = ReadOnlySpan.Empty
        member this.Cost = this.RowCost * float rows
        member _.IsCompact = true
        member this.IsFinite column = not (this.HasMissing column)
        member _.HasInfinity _ = false
        member this.Fill fills = this.Filled fills

        member this.Read(column, firstRow, destination) =
            this.Read(column, firstRow, destination)

        member this.Item
            with get (row, column) =
                let mutable value = 0.0
                this.Read(column, row, Span &value)
                value

        member this.Stored column =
            let values = GC.AllocateUninitializedArray<float> rows
            this.Read(column, 0, Span values)
            ReadOnlySpan values

        member this.Digest(column: int, hash: IncrementalHash) =
            hash.AppendData(this.Codes column)
            GC.KeepAlive this

        member this.Moments(column, centre, weights, _) =
            let values = ArrayPool<float>.Shared.Rent rows
            this.Read(column, 0, Span(values, 0, rows))

            let sums =
                Kernels.moments (ReadOnlySpan(values, 0, rows)) centre (ReadOnlySpan weights)

            ArrayPool<float>.Shared.Return values
            sums

        member this.Dots(views, picked, vector, destination) =
            let total = Kernels.sum vector

            for i in 0 .. picked.Length - 1 do
                let view = views[picked[i]]

                let sum =
                    if view.Column < count then
                        this.Dot(view.Column, vector)
                    else
                        0.0

                destination[i] <- (sum - view.Centre * total) * view.Scale

        member this.Add(views, picked, coefficients, target) =
            let mutable shift = 0.0

            for i in 0 .. picked.Length - 1 do
                let view = views[picked[i]]
                let scale = coefficients[i] * view.Scale
                shift <- shift - scale * view.Centre

                if view.Column < count then
                    this.AddScaled(view.Column, scale, target)

            Kernels.addConstant shift target

        member _.Single(views, weights) = packed.Single(views, weights)

        member _.Estimate(views, picked, vector, destination) =
            packed.Estimate(views, picked, vector, destination)
