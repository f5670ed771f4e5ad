namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// Describes a column x̃ in low precision, which stands for x = Origin + Unit·x̃. Sum is Σ wᵢ·x̃ᵢ, and Squares is Σ
/// wᵢ·x̃ᵢ².
[<Struct>]
type internal SingleColumn =
    {
        Origin: float
        Unit: float
        Sum: float
        Squares: float
        /// The variance of the rounding error in one value of x̃.
        Noise: float
    }

/// Some of a matrix's columns in low precision, with row weights, for coordinate descent on one thread. A `place` is an
/// index into these columns, and an `image` is a vector with a value for each row.
type internal ISingleColumns =
    abstract Describe: place: int -> SingleColumn

    /// image += scale·x̃.
    abstract Add: place: int * scale: float * image: Singles -> unit

    /// Does `Add`, unless the place is −1, and returns Σ wᵢ·x̃ᵢ·imageᵢ for the column `next`. `ahead` is the column
    /// after that, which is prefetched.
    abstract AddThenDot: place: int * scale: float * next: int * ahead: int * image: Singles -> float

/// Columns that are stored as 16-bit integers, each with its origin and unit. Rounding to an integer adds an error of
/// variance 1/12.
[<Sealed>]
type internal HeldSingleColumns(columns: Shorts[], scalings: struct (float * float)[], rows: int, weights: Singles) =
    let isWeighted = not (SingleKernels.areOnes rows weights)

    interface ISingleColumns with
        member _.Describe place =
            let struct (origin, unit) = scalings[place]

            let struct (sum, squares) =
                SingleKernels.moments weights columns[place] columns[min (place + 1) (columns.Length - 1)]

            {
                Origin = origin
                Unit = unit
                Sum = sum
                Squares = squares
                Noise = 1.0 / 12.0
            }

        member _.Add(place, scale, image) =
            SingleKernels.addColumn (float32 scale) columns[place] image

        [<MethodImpl(Lanes.Hot)>]
        member _.AddThenDot(place, scale, next, ahead, image) =
            let step = if place < 0 then 0f else float32 scale
            SingleKernels.addThenDot isWeighted step columns[max 0 place] weights columns[next] columns[ahead] image

/// Columns that `decode` writes as 16-bit integers on demand, without rounding error, in a common unit and with their
/// origins subtracted. Two buffers alternate, because the column that was just read is the next to be added.
[<Sealed>]
type internal DecodedSingleColumns
    (decode: Action<int, Shorts>, origins: int16[], unit: float, rows: int, weights: Singles) =
    let buffers = Array.init 2 (fun _ -> Shorts.Create(weights.Length, false))

    let held =
        HeldSingleColumns(buffers, Array.create 2 (struct (0.0, unit)), rows, weights) :> ISingleColumns

    let mutable last = 0
    let mutable lastPlace = -1

    let bufferOf (place: int) : int =
        if lastPlace <> place then
            last <- 1 - last
            lastPlace <- place
            decode.Invoke(place, buffers[last])

        last

    interface ISingleColumns with
        member _.Describe place =
            { held.Describe(bufferOf place) with
                Origin = unit * float origins[place]
                Noise = 0.0
            }

        member _.Add(place, scale, image) = held.Add(bufferOf place, scale, image)

        member _.AddThenDot(place, scale, next, _, image) =
            let moved = if place < 0 then -1 else bufferOf place
            let read = bufferOf next
            held.AddThenDot(moved, scale, read, read, image)
