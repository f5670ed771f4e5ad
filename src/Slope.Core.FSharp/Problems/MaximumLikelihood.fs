/// The problem of some rows under any family but the Gaussian. Its intercepts are variables of the solver, and its null
/// model has no maximum-likelihood fit if the unpenalized columns separate the response.
module internal Slope.Core.Problems.MaximumLikelihood

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Losses

/// Where Newton's method starts: the intercepts that would be right if all offsets were at their mean. With a
/// logarithmic link it takes their largest, so that no mean overflows.
let private firstIntercepts
    (distribution: Distribution)
    (weights: float[])
    (offsets: float[])
    (targets: float[])
    : float[] =
    let used = Data.usedRows weights |> Array.map (Array.get offsets)

    let offset =
        if distribution.Kind.IsAmounts then
            Array.max used
        else
            Array.average used

    Array.chunkBySize weights.Length targets
    |> Array.map (fun output -> distribution.Link(Vectors.dot weights output) - offset)

/// Separation in the whole data is an error. A fold must have a fit all the same, so its targets are smoothed.
let create (settings: FitSettings) (outputs: int) (data: Data) (design: DesignMatrix) : Result<Problem, SlopeError> =
    let distribution = settings.Family.Distribution
    let observed = distribution.Targets(outputs, data)
    let isFold = data.WholeOutputs.IsSome
    let smooth = Separation.smooth distribution.Kind design.Weights

    let offsets =
        data.RowOffsets
        |> Option.defaultWith (fun () -> Array.zeroCreate observed.Length)

    let problemOf (targets: float[]) : Problem =
        let intercepts =
            if FitChecks.hasInterceptColumn settings then
                firstIntercepts distribution design.Weights offsets targets
            else
                [||]

        RowLoss.dataFit distribution data design targets offsets
        |> Problem.create settings design.Scaling intercepts

    let targets =
        if isFold then
            smooth (Separation.constantCells design.Weights observed) observed
        else
            observed

    let first = problemOf targets

    let separated () : bool[] =
        if distribution.Kind.IsTimes then
            Array.map not (Data.eventsOf data)
        else
            Separation.cellsOf design distribution targets offsets first.NullFit

    if not (Double.IsFinite first.NullLoss) then
        invalid
            "offsets"
            "The offsets overflow the model's means. For counts, an offset is the logarithm of the exposure."
    elif not first.NullFitDiverges then
        Ok first
    elif not isFold then
        Error(NoAnswer(Separation.describe data design (separated ()) first.NullFit))
    elif distribution.Kind.IsTimes then
        // Survival times cannot be smoothed, so the fold keeps the large coefficients at which Newton's method stopped.
        Ok first
    else
        match problemOf (smooth (separated ()) targets) with
        | second when second.NullFitDiverges -> Ok(problemOf (smooth (Array.create targets.Length true) targets))
        | second -> Ok second
