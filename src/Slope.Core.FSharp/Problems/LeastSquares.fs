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

let private gramLoss (design: DesignMatrix) (responses: float[][]) (gram: GramMatrix) : unit -> ISmoothLoss =
    let weights = Array.concat (Array.create responses.Length design.Weights)

    let squaresOf (values: float[]) : float =
        let struct (_, sum) =
            Kernels.moments (ReadOnlySpan values) 0.0 (ReadOnlySpan weights)

        sum

    let correlations =
        responses
        |> Array.map (DesignMatrix.correlations design (Array.init design.Views.Length id))
        |> Array.transpose
        |> Array.concat

    let fromResiduals (negated: Support) : float =
        let residuals = Array.concat responses
        Predictor(design, responses.Length).Add(negated.Variables, negated.Values, residuals)
        0.5 * squaresOf residuals

    let squares = squaresOf (Array.concat responses)

    fun () ->
        let hessian: GramMatrix =
            if responses.Length = 1 then
                gram
            else
                SharedGram(gram, design.Views.Length, responses.Length)

        GramLoss(hessian, correlations, squares, Some fromResiduals)

/// Whether the squares of numbers of this size stay well within the range of doubles during a fit.
let isSafeToSquare (size: float) : bool = size < 1e70 && size > 1e-70

/// A response's centre, and what is left of it in the rows that have any weight.
let private centred (settings: FitSettings) (weights: float[]) (response: float[]) : float * float[] =
    let struct (mean, deviation) = DesignMatrix.meanAndDeviationOf weights response
    let centre = if settings.Intercept then mean else 0.0
    let isConstant = settings.Intercept && deviation = 0.0

    centre, Array.map2 (fun value weight -> if weight = 0.0 || isConstant then 0.0 else value - centre) response weights

let create
    (settings: FitSettings)
    (gram: GramMatrix option)
    (data: Data)
    (design: DesignMatrix)
    : Result<Problem, SlopeError> =
    let centres, responses =
        Array.insertAt 0 (Data.responseLessOffsets data) data.MoreResponses
        |> Array.map (centred settings design.Weights)
        |> Array.unzip

    let sizes =
        responses
        |> Array.map (fun values -> Kernels.largestMagnitude (ReadOnlySpan values))

    sizes
    |> requireEach (fun size -> size = 0.0 || isSafeToSquare size) "response" (fun index ->
        $"The response, of size {show sizes[index]}, is too extreme to square. Rescale it.")
    |> Result.map (fun () ->
        let targets = Array.concat responses

        let ofRows =
            RowLoss.dataFit (GaussianDistribution()) data design targets (Array.zeroCreate targets.Length)

        let newLoss =
            gram
            |> Option.map (gramLoss design responses)
            |> Option.defaultValue ofRows.NewLoss

        { ofRows with
            NewLoss = newLoss
            ResponseCentres = centres
        }
        |> Problem.create settings design.Scaling [||])
