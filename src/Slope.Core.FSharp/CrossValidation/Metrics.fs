/// Scores of predictions. Vectors hold one output after another, and the weights add up to 1.
module internal Slope.Core.CrossValidation.Metrics

open Slope.Core
open Slope.Core.Families

/// The given metric if it suits the family, or else the family's default.
let choose (family: Family) (metric: Metric option) : Result<Metric, SlopeError> =
    let refuse = invalid "metric"

    match metric, family.Kind with
    | None, ResponseKind.Numbers -> Ok Metric.Mse
    | None, _ -> Ok Metric.Deviance
    | Some(Metric.Deviance | Metric.Concordance as chosen), ResponseKind.Times -> Ok chosen
    | Some _, ResponseKind.Times -> refuse "A Cox model is scored by its deviance or its concordance."
    | Some Metric.Concordance, _ -> refuse "The concordance scores times to an event, so it needs the Cox family."
    | Some(Metric.Accuracy | Metric.Auc), kind when not kind.IsClasses ->
        refuse "Accuracy and AUC score classes, so they need the binomial or multinomial family."
    | Some chosen, _ -> Ok chosen

/// Whether a metric moves in steps, so that different models often tie.
let isStepwise (metric: Metric) : bool =
    metric = Metric.Accuracy || metric = Metric.Auc || metric = Metric.Concordance

/// A mean of row losses that can stand in for a metric: the deviance for a stepwise metric, and otherwise the metric.
let surrogate (metric: Metric) : Metric =
    if isStepwise metric then Metric.Deviance else metric

/// A score with its sign chosen so that lower is better. Higher is better for just the stepwise metrics.
let cost (metric: Metric) (score: float) : float =
    if isStepwise metric then -score else score

/// The chance that a positive row is ranked above a negative one, with a tie counting half. It needs both kinds.
let private auc (weights: float[]) (targets: float[]) (ranks: float[]) : float option =
    let mutable negatives = 0.0
    let mutable positives = 0.0
    let mutable area = 0.0

    for _, rows in
        Array.init ranks.Length id
        |> Array.groupBy (Array.get ranks)
        |> Array.sortBy fst do
        let positive = rows |> Array.sumBy (fun row -> weights[row] * targets[row])
        let negative = rows |> Array.sumBy (fun row -> weights[row] * (1.0 - targets[row]))
        area <- area + positive * (negatives + 0.5 * negative)
        negatives <- negatives + negative
        positives <- positives + positive

    if positives > 0.0 && negatives > 0.0 then
        Some(area / (positives * negatives))
    else
        None

/// The weighted share of rows whose likeliest class is the observed one.
let accuracy (weights: float[]) (targets: float[]) (means: float[]) : float =
    let rows = weights.Length

    let shareRight (row: int) : float =
        if means.Length > rows then
            targets[seq { row..rows .. means.Length - 1 } |> Seq.maxBy (Array.get means)]
        elif means[row] > 0.5 then
            targets[row]
        else
            1.0 - targets[row]

    (weights |> Array.mapi (fun row weight -> weight * shareRight row) |> Array.sum)
    / Array.sum weights

/// The AUC of several classes is the mean over those that the rows have.
let meanAuc (weights: float[]) (targets: float[]) (ranks: float[]) : float =
    Array.map2 (auc weights) (Array.chunkBySize weights.Length targets) (Array.chunkBySize weights.Length ranks)
    |> Array.choose id
    |> Array.average

/// Each row's error, summed over its outputs. A proportion y with the prediction μ has y·error(1 − μ) + (1 − y)·error(μ).
let errors (error: float -> float) (areProportions: bool) (rows: int) (targets: float[]) (means: float[]) : float[] =
    let sums = Array.zeroCreate<float> rows

    for cell in 0 .. means.Length - 1 do
        let target, mean = targets[cell], means[cell]

        let loss =
            if areProportions then
                target * error (1.0 - mean) + (1.0 - target) * error mean
            else
                error (target - mean)

        sums[cell % rows] <- sums[cell % rows] + loss

    sums
