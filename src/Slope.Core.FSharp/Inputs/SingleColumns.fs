namespace Slope.Core.Inputs

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// A column in low precision, x̃, stands for Origin + Unit·x̃. The sums are Σ wᵢ·x̃ᵢ and Σ wᵢ·x̃ᵢ².
[<Struct>]
type internal SingleColumn =
    {
        Origin: float
        Unit: float
        Sum: float
        Squares: float
        /// The variance of the error in a cell of x̃.
        Noise: float
    }

/// Some columns in single precision, with row weights, for one thread. Each is known by its place among them.
type internal ISingleColumns =
    abstract Describe: place: int -> SingleColumn

    /// image += scale·x̃.
    abstract Add: place: int * scale: float * image: Singles -> unit

    /// Adds one column, unless its place is −1, and returns Σ wᵢ·x̃ᵢ·imageᵢ for the next. `ahead` will follow that.
    abstract AddThenDot: place: int * scale: float * next: int * ahead: int * image: Singles -> float

/// Columns that are held in 16 bits, with the origin and the unit of each.
[<Sealed>]
type internal HeldSingleColumns(columns: Shorts[], frames: struct (float * float)[], rows: int, weights: Singles) =
    let weighs = not (SingleKernels.areOnes rows weights)

    interface ISingleColumns with
        member _.Describe place =
            let struct (origin, unit) = frames[place]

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
            SingleKernels.addThenDot weighs step columns[max 0 place] weights columns[next] columns[ahead] image

/// Columns that `decode` writes exactly, in one unit and less their origins. Two buffers take turns, because a column
/// that was just read is the next to be added.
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
