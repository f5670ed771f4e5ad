namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// A change of the linear predictors, held as Rows + Shift. The constant is kept apart, so that centring a sparse
/// column does not make it dense. WeightedSum is Σ wᵢ·Rowsᵢ.
[<Sealed>]
type internal SinglePrecisionImage(length: int) =
    member val Rows: Singles = Singles.Create(length, false)
    member val Shift: float = 0.0 with get, set
    member val WeightedSum: float = 0.0 with get, set

    member this.Clear() : unit =
        this.Rows.Span.Clear()
        this.Shift <- 0.0
        this.WeightedSum <- 0.0

    member this.Add(scale: float, other: SinglePrecisionImage) : unit =
        SingleKernels.addScaled (float32 scale) other.Rows this.Rows
        this.Shift <- this.Shift + scale * other.Shift
        this.WeightedSum <- this.WeightedSum + scale * other.WeightedSum

    /// Adds scale·(a − b). The difference comes first, so that close images keep their digits.
    member this.AddDifference(scale: float, a: SinglePrecisionImage, b: SinglePrecisionImage) : unit =
        SingleKernels.addDifference (float32 scale) a.Rows b.Rows this.Rows
        this.Shift <- this.Shift + scale * (a.Shift - b.Shift)
        this.WeightedSum <- this.WeightedSum + scale * (a.WeightedSum - b.WeightedSum)

/// A standardized column as Slope·x̃ + Offset, where x̃ is its low-precision copy. Sum is Σ wᵢ·x̃ᵢ, and Curvature is
/// Hⱼⱼ.
[<Struct>]
type private AffineColumn =
    {
        Slope: float
        Offset: float
        Sum: float
        Curvature: float
    }

/// The quadratic model −gᵀΔ + ΔᵀZᵀWZΔ/2 of a move Δ from a base point, on some variables and in single precision. Its
/// rounding error is relative to Δ and not to the coefficients, so a new model at the next base point corrects it.
/// `size` is the square root of the loss. Images are in units of it, which keeps them within the range of singles.
[<Sealed>]
type internal SinglePrecisionModel
    (store: IColumns, views: View[], rowWeights: float[], gradient: float[], size: float, threads: int) =
    /// Lighter rows, relative to the heaviest, are left out: their products would be denormal, and slow.
    [<Literal>]
    let LeastWeight = 1e-12f

    /// The variance of a column's rounding error may be this share of its own, which is 0.3% in standard deviations.
    [<Literal>]
    let MostError = 1e-5

    /// The variance of the rounding error of a sum in single precision, relative to its square.
    [<Literal>]
    let SingleRounding = 1e-10

    let heaviest = Kernels.largestMagnitude (ReadOnlySpan rowWeights)
    let weights = Singles.Create(rowWeights.Length, false)

    let total =
        let cells = weights.Span
        let mutable sum = 0.0

        for row in 0 .. rowWeights.Length - 1 do
            let weight = float32 (rowWeights[row] / heaviest)
            cells[row] <- if weight < LeastWeight then 0f else weight
            sum <- sum + float cells[row]

        sum

    let columns = store.Single(views, weights)

    /// Images are in units of `size`, and weights in units of the heaviest.
    let toGradient = heaviest * size * size

    /// The largest variance of a column's rounding error, as a share of the column's own.
    let mutable noise = 0.0

    /// Calls `work first length` on stretches of this many columns, which the threads share.
    let share (count: int) (work: int -> int -> unit) : unit =
        Workers.stretches threads (if threads > 1 then DesignMatrix.partsOf store count else 1) count (fun _ -> work)

    let affine =
        let described = Array.zeroCreate<SingleColumn> views.Length

        share views.Length (fun first length ->
            for place in first .. first + length - 1 do
                described[place] <- columns.Describe place)

        described
        |> Array.mapi (fun place column ->
            let slope = column.Unit * views[place].Scale / size
            let offset = (column.Origin - views[place].Centre) * views[place].Scale / size

            let variance = column.Squares - column.Sum * column.Sum / total

            if column.Squares > 0.0 then
                let own = (column.Noise * total + SingleRounding * column.Squares) / variance
                noise <- max noise (if variance > 0.0 then own else infinity)

            {
                Slope = slope
                Offset = offset
                Sum = column.Sum
                Curvature =
                    toGradient
                    * (slope * (slope * column.Squares + 2.0 * offset * column.Sum)
                       + offset * offset * total)
            })

    let image = SinglePrecisionImage weights.Length
    let rows = image.Rows

    /// The last move is added to the rows only with the next product, so that both take one pass.
    let mutable pending = -1
    let mutable pendingScale = 0.0

    let flush () : unit =
        if pending >= 0 then
            columns.Add(pending, pendingScale, rows)
            pending <- -1

    /// An entry of H times the moves so far, from its column's product with the image's rows.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let fromDot (place: int) (dot: float) : float =
        let own = &affine[place]

        toGradient
        * (own.Slope * (dot + image.Shift * own.Sum)
           + own.Offset * (image.WeightedSum + image.Shift * total))

    /// False if low precision cannot hold some column, because of a far outlier in a row of weight zero or a huge mean.
    member _.IsAccurate: bool = noise < MostError

    /// The relative error of a product with the Hessian.
    member _.Precision: float = sqrt noise

    /// The negative gradient at the base point.
    member _.BaseGradient: float[] = gradient

    /// The image of the move from the base point.
    member _.Image: SinglePrecisionImage =
        flush ()
        image

    member _.Curvature(place: int) : float = affine[place].Curvature

    /// One entry of H times the moves so far. `ahead` is the place that will be asked for next.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Product(place: int, ahead: int) : float =
        let dot = columns.AddThenDot(pending, pendingScale, place, ahead, rows)
        pending <- -1
        fromDot place dot

    /// The same entries for several places, each written at its place.
    member _.Products(places: int[], count: int, destination: float[]) : unit =
        flush ()

        share count (fun first length ->
            for i in first .. first + length - 1 do
                let dot =
                    columns.AddThenDot(-1, 0.0, places[i], places[min (i + 1) (count - 1)], rows)

                destination[places[i]] <- fromDot places[i] dot)

    /// Moves the variable whose product was taken last.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Move(place: int, change: float) : unit =
        let own = &affine[place]
        pending <- place
        pendingScale <- change * own.Slope
        image.Shift <- image.Shift + change * own.Offset
        image.WeightedSum <- image.WeightedSum + pendingScale * own.Sum

    /// Adds a multiple of a variable's column to any image.
    member _.Add(place: int, change: float, target: SinglePrecisionImage) : unit =
        let own = &affine[place]
        columns.Add(place, change * own.Slope, target.Rows)
        target.Shift <- target.Shift + change * own.Offset
        target.WeightedSum <- target.WeightedSum + change * own.Slope * own.Sum

    /// aᵀHb, from the images of a and b.
    member _.Product(a: SinglePrecisionImage, b: SinglePrecisionImage) : float =
        toGradient
        * (SingleKernels.dot weights a.Rows b.Rows
           + a.Shift * b.WeightedSum
           + b.Shift * (a.WeightedSum + a.Shift * total))
