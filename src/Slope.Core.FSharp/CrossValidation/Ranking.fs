/// Puts candidates in the order of a rule's preference.
module internal Slope.Core.CrossValidation.Ranking

open Slope.Core

/// Scores that differ by less than this share are a tie.
[<Literal>]
let Tie = 1e-5

/// Scores this close differ by rounding, as those of relaxed fits with one selection do.
[<Literal>]
let private Rounding = 1e-8

let private isOther (candidate: Candidate) : bool =
    candidate.Score.Penalty.Shape <> Shape.Lasso
    || candidate.Score.Penalty.Ridge > 0.0

/// The candidates with the least value, but for rounding, and then the others from the least up.
let private splitBest (value: Candidate -> float) (candidates: Candidate list) : Candidate list * Candidate list =
    let least =
        candidates |> List.fold (fun least one -> min least (value one)) infinity

    candidates
    |> List.sortBy value
    |> List.partition (fun one -> value one <= least + Rounding * abs least)

/// Ties in accuracy or AUC go to the lower deviance. Then they go to the null model, the lasso, and fewer features.
let private byScore (metric: Metric) (nullLoss: float) (candidates: Candidate list) : Candidate list =
    let burden (candidate: Candidate) : float =
        let loss = Candidate.loss metric candidate
        let isNull = abs (loss - nullLoss) <= Rounding * nullLoss

        loss
        * (1.0 + (if isNull then 0.0 else Tie) + (if isOther candidate then Tie else 0.0))

    let leading, behind =
        if Metrics.isStepwise metric then
            splitBest (fun candidate -> Metrics.cost metric candidate.Score.Mean) candidates
        else
            candidates, []

    let tied, rest = splitBest burden leading

    List.sortBy (fun one -> isOther one, one.Score.Nonzeros, -one.Score.Penalty.Lambda) tied
    @ rest
    @ behind

/// `nullLoss` is the null model's score in the metric's smooth form.
let rank (metric: Metric) (rule: Rule) (nullLoss: float) (candidates: Candidate[]) : Candidate list =
    let cost (candidate: Candidate) : float =
        Metrics.cost metric candidate.Score.Mean

    match rule, byScore metric nullLoss (List.ofArray candidates) with
    | Rule.OneStandardError, (best :: _ as ranked) ->
        let within, beyond =
            ranked
            |> List.partition (fun one -> cost one <= cost best + best.Score.StandardError)

        List.sortBy (fun one -> one.Score.Nonzeros, isOther one, -one.Score.Penalty.Lambda) within
        @ beyond
    | _, ranked -> ranked
