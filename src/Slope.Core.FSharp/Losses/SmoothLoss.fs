namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// A Hessian H, applied in two stages so that it need not be formed. `AddImage` maps coefficients b to their *image*,
/// and `Read` gives entries of Hb from that. If H = ZᵀWZ comes from columns, the image is WZb, and each entry costs a
/// product with a column. If H is a Gram matrix, the image is Hb itself. Images are linear in b, so they can be updated
/// as a few coefficients move.
type internal IHessian =
    abstract ImageLength: int

    /// The multiply-adds of adding one variable's image.
    abstract Cost: float

    /// Whether the image is Hb itself, so that reading it is free.
    abstract IsGram: bool

    /// If the columns are not centred, images that `Read` turns into the columns of V, where H − VVᵀ is the Hessian of
    /// the centred columns. Otherwise there are none.
    abstract MeanImages: float[][]

    /// The centred columns Z and the diagonal of W, if ZᵀWZ is H without any ridge, or a close upper bound on it.
    abstract WeightedDesign: (DesignMatrix * float[]) option

    /// Adds the image of the coefficients of some variables.
    abstract AddImage: variables: ReadOnlySpan<int> * coefficients: ReadOnlySpan<float> * image: float[] -> unit
    /// Some entries of Hb, from the image of b.
    abstract Read: image: float[] * variables: ReadOnlySpan<int> * destination: Span<float> -> unit

    /// As `Read`, in low precision where that is faster. Returns a bound on the error of any entry.
    abstract Estimate: image: float[] * variables: ReadOnlySpan<int> * destination: Span<float> -> float

    /// The same entries of each of some columns of H.
    abstract Columns: variables: ReadOnlySpan<int> * against: ReadOnlySpan<int> * destinations: float[][] -> unit

module internal Hessian =
    /// Some entries of one column.
    let column (hessian: IHessian) (variable: int) (against: int[]) : float[] =
        let entries = Array.zeroCreate<float> against.Length
        hessian.Columns(ReadOnlySpan [| variable |], ReadOnlySpan against, [| entries |])
        entries

    /// One entry of the diagonal.
    let diagonal (hessian: IHessian) (variable: int) : float =
        (column hessian variable [| variable |])[0]

/// A quadratic model of a loss. Its negative gradient at b is `Read` from Linear minus the image of b.
[<NoComparison; NoEquality>]
type internal QuadraticModel = { Hessian: IHessian; Linear: float[] }

/// A smooth loss of the solver's variables, at the point that it was last moved to. One solver owns it.
type internal ISmoothLoss =
    abstract IsQuadratic: bool

    /// The size of the rounding error in the loss.
    abstract Rounding: float

    /// Moves to a point, and returns the loss there.
    abstract MoveTo: coefficients: float[] -> float

    /// The largest change of a linear predictor in the last move. A quadratic loss always has a minimum, and gives 0.
    abstract LastMove: float

    /// Some entries of the negative gradient, which is XᵀWr for the residuals r.
    abstract Gradient: variables: ReadOnlySpan<int> * destination: Span<float> -> unit

    /// The same in low precision, where that is faster. Returns a bound on the error of any entry.
    abstract Estimate: variables: ReadOnlySpan<int> * destination: Span<float> -> float

    /// Saves the present residual.
    abstract SaveResidual: unit -> unit

    /// The root mean square of the residual minus the saved one, or infinity if that is not known.
    abstract ResidualChange: unit -> float

    /// The loss's part of the duality gap, when the dual point is the residual times `shrink`.
    abstract Divergence: shrink: float -> float

    /// The Hessian here.
    abstract Hessian: unit -> IHessian

    /// The second-order Taylor expansion here. Unless `refresh` is set, it keeps the Hessian of the last one.
    abstract Expand: refresh: bool -> QuadraticModel

/// A sparse vector, as lists of indices and values whose buffers are used again.
[<Sealed>]
type internal Support() =
    let mutable variables = Array.zeroCreate<int> 16
    let mutable values = Array.zeroCreate<float> 16
    let mutable count = 0

    member _.Count: int = count
    member _.Variables: ReadOnlySpan<int> = ReadOnlySpan(variables, 0, count)
    member _.Values: ReadOnlySpan<float> = ReadOnlySpan(values, 0, count)
    member _.Clear() : unit = count <- 0

    member private _.Grow() : unit =
        Array.Resize(&variables, 2 * count)
        Array.Resize(&values, 2 * count)

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Add(variable: int, value: float) : unit =
        if count = variables.Length then
            this.Grow()

        variables[count] <- variable
        values[count] <- value
        count <- count + 1

    member this.Matches(other: Support) : bool =
        this.Variables.SequenceEqual other.Variables
        && this.Values.SequenceEqual other.Values

    /// Takes the nonzeros of a vector, times a factor.
    [<MethodImpl(Lanes.Hot)>]
    member this.Gather(vector: ReadOnlySpan<float>, factor: float) : unit =
        count <- 0

        for variable in Scans.indicesAbove 0.0 vector do
            this.Add(variable, factor * vector[variable])

    /// Writes the whole vector.
    member _.Scatter(destination: Span<float>) : unit =
        destination.Clear()

        for i in 0 .. count - 1 do
            destination[variables[i]] <- values[i]
