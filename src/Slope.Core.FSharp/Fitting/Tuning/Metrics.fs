/// Scores of predictions. Vectors hold one output after another, and the weights add up to 1.
module internal Slope.Core.Metrics

let choose (family: Family) (metric: Metric option) : Result<Metric, SlopeError> =
    match metric with
    | None ->
        Ok(
            if family = Family.Gaussian then
                Metric.Mse
            else
                Metric.Deviance
        )
    | Some(Metric.Accuracy | Metric.Auc) when not (Families.hasClasses family) ->
        Error(
            InvalidArgument(
                "metric",
                "Accuracy and AUC score classes, so they need the binomial or multinomial family."
            )
        )
    | Some chosen -> Ok chosen

/// Whether a metric moves in steps, so that different models often tie.
let isStepwise (metric: Metric) : bool =
    metric = Metric.Accuracy || metric = Metric.Auc

/// The mean of row losses that stands behind a metric: itself, or the deviance.
let smooth (metric: Metric) : Metric =
    if isStepwise metric then Metric.Deviance else metric

/// A score turned so that lower is better.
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

let private accuracy (weights: float[]) (targets: float[]) (means: float[]) : float =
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

let means (likelihood: ILikelihood) (linear: float[]) : float[] =
    let values = Array.zeroCreate linear.Length
    likelihood.Means(linear, values)
    values

let private deviances (family: Family) (likelihood: ILikelihood) (targets: float[]) (linear: float[]) : float[] =
    let outputs = likelihood.Outputs
    let losses = Array.zeroCreate<float>(targets.Length / outputs)

    let one, target, predictor =
        [| 1.0 |], Array.zeroCreate outputs, Array.zeroCreate outputs

    for row in 0 .. losses.Length - 1 do
        for output in 0 .. outputs - 1 do
            target[output] <- targets[output * losses.Length + row]
            predictor[output] <- linear[output * losses.Length + row]

        losses[row] <-
            2.0
            * (likelihood.Divergence(one, target, predictor)
               + Families.leastLoss family target[0])

    losses

/// Each row's loss in the metric's smooth form. A proportion's is the mean over its trials.
let losses (metric: Metric) (family: Family) (likelihood: ILikelihood) (targets: float[]) (linear: float[]) : float[] =
    let sumOver (error: float -> float) : float[] =
        let fitted = means likelihood linear
        let sums = Array.zeroCreate<float>(targets.Length / likelihood.Outputs)

        for cell in 0 .. fitted.Length - 1 do
            let target, mean = targets[cell], fitted[cell]

            let loss =
                if family = Family.Binomial then
                    target * error (1.0 - mean) + (1.0 - target) * error mean
                else
                    error (target - mean)

            sums[cell % sums.Length] <- sums[cell % sums.Length] + loss

        sums

    match smooth metric with
    | Metric.Mse when family <> Family.Gaussian -> sumOver (fun residual -> residual * residual)
    | Metric.Mae -> sumOver abs
    | _ -> deviances family likelihood targets linear

/// The AUC of several classes is the mean over those that the rows have.
let score
    (metric: Metric)
    (family: Family)
    (likelihood: ILikelihood)
    (weights: float[])
    (targets: float[])
    (linear: float[])
    : float =
    match metric with
    | Metric.Accuracy -> accuracy weights targets (means likelihood linear)
    | Metric.Auc ->
        // A probability rounds to 1 long before its logit stops telling rows apart.
        let ranks =
            if family = Family.Binomial then
                linear
            else
                means likelihood linear

        Array.map2 (auc weights) (Array.chunkBySize weights.Length targets) (Array.chunkBySize weights.Length ranks)
        |> Array.choose id
        |> Array.average
    | _ ->
        Array.map2 (*) weights (losses metric family likelihood targets linear)
        |> Array.sum
