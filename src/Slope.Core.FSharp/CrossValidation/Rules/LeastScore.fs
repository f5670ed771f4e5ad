/// The rule that chooses the candidate with the best score.
module internal Slope.Core.CrossValidation.LeastScore

open Slope.Core

/// Losses that differ by less than this share are a tie, which the simpler model wins. It is a tenth of the gap that the
/// folds' fits may have, so a smaller difference may be the solver's error.
[<Literal>]
let Tie = 1e-5

/// Scores this close differ only by rounding, as those of relaxed fits with the same selection do.
[<Literal>]
let private Rounding = 1e-8

/// The candidates with the least value, but for rounding, and then the others from the least up.
let private splitBest (value: Candidate -> float) (candidates: Candidate list) : Candidate list * Candidate list =
    let least = candidates |> List.map value |> List.min

    candidates
    |> List.sortBy value
    |> List.partition (fun candidate -> value candidate <= least + Rounding * abs least)

/// The paths' finite candidates, from the best down. Ties in accuracy or AUC go to the lower deviance. Then ties go to
/// the null model, to the lasso, and to fewer features.
let rank (scores: Scores) (paths: ScoredPath[]) : Candidate list =
    let metric = scores.Plan.Metric
    let nullLoss = Candidate.loss metric scores.Null.Candidates[0]
    let candidates = paths |> Array.collect _.Finite |> List.ofArray

    // A candidate must beat each simpler kind of model by more than a tie.
    let handicapped (candidate: Candidate) : float =
        let loss = Candidate.loss metric candidate

        let againstNull =
            if abs (loss - nullLoss) <= Rounding * nullLoss then
                0.0
            else
                Tie

        let againstLasso = if candidate.IsLasso then 0.0 else Tie
        loss * (1.0 + againstNull + againstLasso)

    let leading, behind =
        if Metrics.isStepwise metric then
            splitBest (Candidate.cost metric) candidates
        else
            candidates, []

    let tied, rest = splitBest handicapped leading

    List.sortBy (fun (one: Candidate) -> not one.IsLasso, one.Score.Nonzeros, -one.Penalty.Lambda) tied
    @ rest
    @ behind

let rule: IRule =
    { new IRule with
        member _.WantsRidges = false
        member _.SuggestsSmaller = true

        member _.Choose(control, scores) =
            Choice.byRank (rank scores) control scores
    }
