/// Decides whether columns are too correlated for the paper's debiased estimates, and gives `MixedEstimates` in their place.
module internal Slope.Core.Intervals.CorrelatedEstimates

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Posterior

/// The least |correlation| of a close pair.
[<Literal>]
let private Close = 0.5

/// The chance that independent normal columns show a close pair.
[<Literal>]
let private FalseAlarm = 0.01

/// Least squares needs no prior. With this many rows for each column, it has at most twice the variance of an estimate
/// that knows all other coefficients, if the columns are independent.
[<Literal>]
let private RowsPerColumn = 2

/// The variance that every feature has beyond its own, as a multiple of their mean. Effects on close columns can cancel
/// and so escape the posterior. On planted signals, 95% intervals cover 0.7 to 0.9 of the true ones with no background,
/// and 0.9 to 0.95 with this one, at which they are 1.7 times as wide.
[<Literal>]
let private Background = 3.0

/// The true signals' errors have heavier tails than the others'. This widening takes the coverage of all coefficients from
/// 0.95 to 0.97, and keeps that of the signals above 0.9.
[<Literal>]
let Margin = 1.1

/// The scale of the errors starts from 1 with the weight of this many features, which steadies it where there are few.
[<Literal>]
let private PriorFeatures = 10.0

let private standardized (control: Control) (settings: FitSettings) (data: Data) : DesignMatrix =
    DesignMatrix.createOn (Workers.threads control) { settings with Standardize = true } false data

/// Whether any two columns are close, other than the levels of one category. A few such pairs among thousands of columns
/// hardly change the mean correlation, but their own intervals would be wrong.
let hasClosePair (control: Control) (settings: FitSettings) (data: Data) : bool =
    let design =
        standardized
            control
            { settings with
                Keep = []
                Intercept = true
            }
            data

    let rows, pairs =
        (Data.usedRows design.Weights).Length, pown (float design.Views.Length) 2
    // Fisher's z has the deviation 1/√(n − 3).
    let least =
        max
            Close
            (tanh (
                StandardNormal.tailQuantile (FalseAlarm / max 1.0 pairs)
                / sqrt (max 1.0 (float rows - 3.0))
            ))

    let category =
        dict
            [
                for index, levels in Array.indexed data.Categories do
                    for level in levels -> level, -1 - index
            ]

    let owner (slot: int) : int =
        match category.TryGetValue design.Views[slot].Column with
        | true, index -> index
        | _ -> slot

    Neighbours.find control design
    |> Array.indexed
    |> Array.exists (fun (slot, near) ->
        let others =
            near |> Array.filter (fun other -> other > slot && owner other <> owner slot)

        others.Length > 0
        && DesignMatrix.correlations design others (DesignMatrix.column design slot)
           |> Array.exists (fun r -> abs r > least))

/// Each feature's variance is its mean square under the learned signal, plus a background. A likelihood's noise is 1.
let variancesOf (design: DesignMatrix) (signal: LearnedSignal) : MixedEstimates.Variances =
    let posterior = signal.Posterior

    let meanSquares =
        Array.take design.PenalizedSlots design.Views
        |> Array.map (fun view ->
            (pown posterior.Means[view.Column] 2 + posterior.Variances[view.Column])
            / pown view.Scale 2)

    let background = Background * Array.average meanSquares

    {
        Noise = signal.Sigma |> Option.fold (fun _ sigma -> pown sigma.Estimate 2) 1.0
        Effects =
            Array.init design.Views.Length (fun slot ->
                if slot < meanSquares.Length then
                    meanSquares[slot] + background
                else
                    infinity)
    }

/// The mixed model overstates its errors, because its variances hold a background and were fitted to the same rows. So the
/// errors are scaled until (estimate − coefficient)/error has a mean square of 1 over the features and the posterior.
/// A kept feature has no prior to shrink it, so its posterior gives its estimate directly.
let calibrate
    (signal: LearnedSignal)
    (isContrast: int -> bool)
    (estimates: (int * float * float)[])
    : (int * float * float)[] =
    let posterior = signal.Posterior
    let isDetermined (error: float) : bool = Double.IsFinite error

    let squares =
        [|
            for column, estimate, error in estimates do
                if posterior.IsCandidate column && not (isContrast column) && isDetermined error then
                    (pown (estimate - posterior.Means[column]) 2 + posterior.Variances[column])
                    / (error * error)
        |]

    let scale =
        Margin
        * sqrt ((Array.sum squares + PriorFeatures) / (float squares.Length + PriorFeatures))

    estimates
    |> Array.map (fun (column, estimate, error) ->
        if posterior.IsCandidate column then
            column, estimate, scale * error
        elif isDetermined error then
            column, posterior.Means[column], sqrt posterior.Variances[column]
        else
            column, estimate, error)

/// The column, the estimate and the standard error of each slot, in the data's units. An estimate that the data leave
/// open has an infinite error. A level in `references` is compared with the level that it is paired with.
let under
    (control: Control)
    (references: Map<int, int>)
    (design: DesignMatrix)
    (equations: MixedEstimates.NormalEquations)
    (variances: MixedEstimates.Variances option)
    : (int * float * float)[] =
    let views = design.Views
    let slots = views |> Array.mapi (fun slot view -> view.Column, slot) |> dict

    let compared =
        Array.init views.Length id
        |> Array.filter (fun slot -> references.ContainsKey views[slot].Column)
        |> Set.ofArray

    let model = MixedEstimates.RandomEffects(control, equations, variances, compared)

    let inDataUnits (slot: int) (alone: (float * float) option) : (int * float * float) option =
        let view = views[slot]

        let entry (scale: float) (found: (float * float) option) : (int * float * float) option =
            let value, error = defaultArg found (0.0, infinity)
            Some(view.Column, scale * value, scale * error)

        match references.TryFind view.Column |> Option.map (fun column -> slots[column]) with
        | None when view.Column = design.Store.Count -> None
        | None -> entry view.Scale alone
        | Some other when other <> slot ->
            entry 1.0 (model.Combination [| slot, view.Scale; other, -views[other].Scale |])
        | Some _ -> None

    model.All() |> Array.mapi inDataUnits |> Array.choose id

/// Least squares if the rows allow it, and otherwise the mixed model that the signal sets. Only then is the signal learned.
let estimates
    (control: Control)
    (settings: FitSettings)
    (data: Data)
    (isUnpenalized: bool)
    (references: Map<int, int>)
    (signal: Lazy<Result<LearnedSignal, SlopeError>>)
    : Result<(int * float * float)[], SlopeError> =
    let design = standardized control settings data
    let rows, columns = (Data.usedRows design.Weights).Length, design.Views.Length

    let isTall =
        RowsPerColumn * columns <= rows && columns <= MixedEstimates.MostColumns

    let on (design: DesignMatrix) : MixedEstimates.Variances option -> (int * float * float)[] =
        let values = Data.responseLessOffsets data

        (if design.IsCentred then
             KeptBasis.residual design.Weights [] values
         else
             values)
        |> MixedEstimates.leastSquares control design
        |> under control references design

    if isUnpenalized || isTall || design.PenalizedSlots = 0 then
        Ok(on design None)
    else
        // The signal always has an intercept, so the model that takes its variances needs one too.
        let centred =
            if settings.Intercept then
                design
            else
                standardized control { settings with Intercept = true } data

        signal.Value
        |> Result.map (fun learned ->
            on centred (Some(variancesOf centred learned))
            |> calibrate learned references.ContainsKey)
