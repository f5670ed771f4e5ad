namespace Slope.Core.CrossValidation

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs

/// What one fold holds out, to score the fits that were made without it.
type internal IHeldOut =
    abstract Rows: int[]

    /// The rows' weights, which add up to 1.
    abstract Weights: float[]

    /// All that the scores need of a fit. It is linear in the coefficients, so that a blend's is the mean of its members'.
    abstract Linear: fit: Fit -> float[]

    /// Each row's loss by the metric's surrogate.
    abstract Losses: metric: Metric * linear: float[] -> float[]

    abstract Score: metric: Metric * linear: float[] -> float

    /// The losses of a perfect fit, which are 0 unless the targets are proportions.
    abstract LeastLosses: metric: Metric -> float[]

    /// For each row, the observed less the predicted mean of each output.
    abstract Residuals: linear: float[] -> float[][]

/// The held-out rows of one fold, which score the fits to its training rows. In `store`, missing values are filled with
/// the training rows' means.
[<Sealed>]
type internal HeldOutRows(data: Data, store: IColumns, family: Family, outputs: int, rows: int[]) =
    /// Predictions come from the whole matrix, which costs n for each nonzero coefficient. With this many rows for each
    /// column, that is more than a fit from the Gram matrix costs. The held-out rows are then copied, which for all folds
    /// together makes one copy of the matrix.
    [<Literal>]
    let Tall = 4.0

    /// A matrix of up to this many cells, or 32 MB, is copied whatever its shape.
    [<Literal>]
    let SmallCells = 4e6

    let distribution = family.Distribution
    let scorer = distribution.Scorer(data, outputs, rows, Folds.isTraining data rows)
    let areProportions = distribution.Kind.IsClasses && outputs = 1
    let held (values: 'T[]) : 'T[] = Array.map (Array.get values) rows

    let pick (values: float[]) : float[] =
        Array.map (Array.get values) scorer.Rows

    let weights = Vectors.normalized (held (Data.weightsOf data))
    let targets = distribution.Targets(outputs, data) |> Data.pickRows rows data

    let concordance =
        lazy (Concordance.score (FollowUp.pick rows (FollowUp.ofData data)) weights)

    let means (linear: float[]) : float[] = distribution.MeansOf(outputs, linear)

    let copy () : IColumns =
        let whole = Array.zeroCreate<float> store.Rows

        let column (index: int) : float[] =
            store.Read(index, 0, Span whole)
            pick whole

        DenseColumns(scorer.Rows.Length, Array.init store.Count column, Array.zeroCreate store.Count)

    let copied =
        let isSmall = store.StoredPerColumn * float store.Count <= SmallCells

        if
            (isSmall || store.StoredPerColumn >= Tall * float store.Count)
            && not store.IsCompact
            && scorer.Rows.Length = rows.Length
        then
            Some(copy ())
        else
            None

    interface IHeldOut with
        member _.Rows = rows

        member _.Weights = weights

        member _.Linear fit =
            match copied with
            | Some columns -> Fit.linear columns id (Option.map pick data.RowOffsets) fit
            | None -> Fit.linear store id data.RowOffsets fit |> Data.pickRows scorer.Rows data

        member _.Losses(metric, linear) =
            match Metrics.surrogate metric with
            | Metric.Mse when not distribution.Kind.IsNumbers ->
                Metrics.errors (fun error -> error * error) areProportions rows.Length targets (means linear)
            | Metric.Mae -> Metrics.errors abs areProportions rows.Length targets (means linear)
            | _ -> scorer.Deviances linear

        member this.Score(metric, linear) =
            match metric with
            | Metric.Accuracy -> Metrics.accuracy weights targets (means linear)
            // A probability rounds to 1 long before its logit stops telling rows apart.
            | Metric.Auc -> Metrics.meanAuc weights targets (if outputs = 1 then linear else means linear)
            | Metric.Concordance -> concordance.Value linear
            | _ -> Vectors.dot weights ((this :> IHeldOut).Losses(metric, linear))

        member this.LeastLosses metric =
            if areProportions && metric <> Metric.Mae then
                (this :> IHeldOut)
                    .Losses(
                        metric,
                        targets
                        |> Array.map (fun share -> distribution.Link(Math.Clamp(share, 1e-16, 1.0 - 1e-16)))
                    )
            else
                Array.zeroCreate rows.Length

        member _.Residuals linear =
            scorer.Residuals linear |> Array.chunkBySize rows.Length |> Array.transpose
