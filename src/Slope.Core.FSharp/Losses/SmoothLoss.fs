namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// A Hessian H, as a product of two maps: coefficients to an *image*, and an image to one number for each variable.
/// The image is the weighted change of the predictions when H comes from the data, and Hb itself when H is stored.
type internal IHessian =
    abstract ImageLength: int

    /// The multiply-adds of adding one variable's image.
    abstract Cost: float

    /// Whether H is stored, so that reading a variable off an image is free.
    abstract IsGram: bool

    /// Images off which V is read, where H − VVᵀ is the Hessian of centred columns. None if they are centred.
    abstract MeanImages: float[][]

    /// Z and the diagonal of W, if H is ZᵀWZ for centred columns Z, or a little below it, apart from any ridge.
    abstract WeightedDesign: (DesignMatrix * float[]) option

    abstract AddImage: variables: ReadOnlySpan<int> * coefficients: ReadOnlySpan<float> * image: float[] -> unit
    abstract Read: image: float[] * variables: ReadOnlySpan<int> * destination: Span<float> -> unit

    /// Some entries of one column of H.
    abstract Column: variable: int * against: ReadOnlySpan<int> * destination: Span<float> -> unit

/// A quadratic model of a loss. Its negative gradient at b is read off Linear minus the image of b.
[<NoComparison; NoEquality>]
type internal QuadraticModel = { Hessian: IHessian; Linear: float[] }

/// A smooth loss of the solver's variables, at the point that it was last moved to. One solver owns it.
type internal ISmoothLoss =
    abstract Variables: int
    abstract IsQuadratic: bool

    /// The size below which the loss is rounding.
    abstract Rounding: float

    /// Moves to a point, and returns the loss there.
    abstract MoveTo: coefficients: float[] -> float

    /// The largest change of a linear predictor in the last move. Only losses that may have no minimum measure it.
    abstract LastMove: float

    /// Entries of the negative gradient, Xᵀr/n for least squares.
    abstract Gradient: variables: ReadOnlySpan<int> * destination: Span<float> -> unit

    /// Remembers the residual here.
    abstract SaveResidual: unit -> unit

    /// The root mean square of the residual's change since then, or infinity if that is not known.
    abstract ResidualChange: unit -> float

    /// The loss's share of the duality gap, when the dual point is the residual times `shrink`.
    abstract Divergence: shrink: float -> float

    /// The Hessian here.
    abstract Hessian: unit -> IHessian

    /// The model with the gradient here. Unless it is refreshed, its Hessian is that of the last model.
    abstract Expand: refresh: bool -> QuadraticModel

/// The nonzero entries of a vector, in buffers that are used again.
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

        for variable in 0 .. vector.Length - 1 do
            if vector[variable] <> 0.0 then
                this.Add(variable, factor * vector[variable])
