/// The least-squares problem of some rows. Its intercept is found by centring the response, and its loss comes from the
/// Gram matrix where that is cheaper than the rows (the "covariance updates" of Friedman, Hastie and Tibshirani, 2010).
module internal Slope.Core.Problems.LeastSquares

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Losses

/// The Gram matrix saves time while it is at most this many times as large as the data.
[<Literal>]
let private MaxGramRatio = 2.5

/// One Gram matrix of this many columns takes 50 MB.
[<Literal>]
let private MaxGramColumns = 2500.0

/// The numbers that the Gram matrices of one job may take together: 400 MB.
[<Literal>]
let private MaxGramCells = 5e7

/// The Gram matrix of a design, with all of its columns computed at the start.
[<Sealed>]
type private StoredGram(design: DesignMatrix, gram: float[][]) =
    inherit GramMatrix(design.Views.Length, float design.Views.Length)

    let columns: IColumns =
        DenseColumns(design.Views.Length, gram, Array.zeroCreate gram.Length)

    let views = Array.init design.Views.Length (fun slot -> View.create slot 0.0 1.0)

    override _.Design = Some design

    override _.AddColumns(variables, coefficients, target) =
        columns.Add(views, variables, coefficients, Span target)

    override _.Column(variable, against, destination) =
        GramMatrix.Pick(gram[variable], against, destination)

/// The Gram matrix, if it saves time and there is room for one in each of this many problems.
let gramOf (problems: int) (cancellation: CancellationToken) (design: DesignMatrix) : GramMatrix option =
    let columns = float design.Views.Length

    if
        columns > 0.0
        && columns <= min MaxGramColumns (MaxGramRatio * design.Store.StoredPerColumn)
        && float problems * columns * columns <= MaxGramCells
    then
        Some(StoredGram(design, Gram.compute cancellation design))
    else
        None

let private gramLoss (design: DesignMatrix) (targets: float[]) (gram: GramMatrix) : unit -> ISmoothLoss =
    let squares = Vectors.dot (Array.map2 (*) design.Weights targets) targets

    let correlations =
        DesignMatrix.correlations design (Array.init design.Views.Length id) targets

    let fromResiduals (negated: Support) : float =
        let residuals = Array.copy targets
        DesignMatrix.add design negated.Variables negated.Values (Span residuals)

        let struct (_, sum) =
            Kernels.moments (ReadOnlySpan residuals) 0.0 (ReadOnlySpan design.Weights)

        0.5 * sum

    fun () -> GramLoss(gram, correlations, squares, Some fromResiduals)

/// Whether the squares of numbers of this size stay well within the range of doubles during a fit.
let isSafeToSquare (size: float) : bool = size < 1e70 && size > 1e-70

let create
    (settings: FitSettings)
    (gram: GramMatrix option)
    (data: Data)
    (design: DesignMatrix)
    : Result<Problem, SlopeError> =
    let response = Data.responseLessOffsets data

    let struct (mean, deviation) =
        DesignMatrix.meanAndDeviationOf design.Weights response

    let centre = if settings.Intercept then mean else 0.0
    let isConstant = settings.Intercept && deviation = 0.0

    let targets =
        Array.map2
            (fun value weight -> if weight = 0.0 || isConstant then 0.0 else value - centre)
            response
            design.Weights

    let size = Kernels.largestMagnitude (ReadOnlySpan targets)

    require
        (size = 0.0 || isSafeToSquare size)
        "response"
        $"The response, of size {show size}, is too extreme to square. Rescale it."
    |> Result.map (fun () ->
        let ofRows =
            RowLoss.dataFit (GaussianDistribution()) data design targets (Array.zeroCreate targets.Length)

        let newLoss =
            gram
            |> Option.map (gramLoss design targets)
            |> Option.defaultValue ofRows.NewLoss

        { ofRows with
            NewLoss = newLoss
            ResponseCentres = [| centre |]
        }
        |> Problem.create settings design.Scaling [||])
