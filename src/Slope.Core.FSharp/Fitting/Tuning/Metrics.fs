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

/// A score turned so that lower is better.
let cost (metric: Metric) (score: float) : float =
    match metric with
    | Metric.Accuracy
    | Metric.Auc -> -score
    | _ -> score

/// The chance that a positive row is ranked above a negative one, with a tie counting half.
let private auc (weights: float[]) (targets: float[]) (ranks: float[]) : float =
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

    area / (positives * negatives)

let private accuracy (weights: float[]) (targets: float[]) (means: float[]) : float =
    let rows = weights.Length

    let isRight (row: int) : bool =
        if means.Length = rows then
            (means[row] > 0.5) = (targets[row] = 1.0)
        else
            targets[seq { row..rows .. means.Length - 1 } |> Seq.maxBy (Array.get means)] = 1.0

    (weights
     |> Array.mapi (fun row weight -> if isRight row then weight else 0.0)
     |> Array.sum)
    / Array.sum weights

let score (metric: Metric) (likelihood: ILikelihood) (weights: float[]) (targets: float[]) (linear: float[]) : float =
    let means = Array.zeroCreate linear.Length
    likelihood.Means(linear, means)

    let meanOf (error: float -> float) : float =
        let mutable sum = 0.0

        for cell in 0 .. means.Length - 1 do
            sum <- sum + weights[cell % weights.Length] * error (targets[cell] - means[cell])

        sum

    match metric with
    | Metric.Mse -> meanOf (fun residual -> residual * residual)
    | Metric.Mae -> meanOf abs
    | Metric.Deviance -> 2.0 * likelihood.Divergence(weights, targets, linear)
    | Metric.Accuracy -> accuracy weights targets means
    | Metric.Auc ->
        Array.map2 (auc weights) (Array.chunkBySize weights.Length targets) (Array.chunkBySize weights.Length means)
        |> Array.average
