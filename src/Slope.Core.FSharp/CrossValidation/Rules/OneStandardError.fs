/// The one-standard-error rule of Breiman and others (1984): among the candidates whose score is within one standard
/// error of the best, it chooses the one with the fewest features.
module internal Slope.Core.CrossValidation.OneStandardError

/// The paths' finite candidates, in the order of the rule's preference. Ties go to the lasso, and then to the larger λ.
let rank (scores: Scores) (paths: ScoredPath[]) : Candidate list =
    let ranked, cost = LeastScore.rank scores paths, Candidate.cost scores.Plan.Metric
    let bound = cost ranked.Head + ranked.Head.Score.StandardError

    let within, beyond =
        ranked |> List.partition (fun candidate -> cost candidate <= bound)

    List.sortBy (fun (one: Candidate) -> one.Score.Nonzeros, not one.IsLasso, -one.Penalty.Lambda) within
    @ beyond

let rule: IRule =
    { new IRule with
        member _.WantsRidges = false
        member _.SuggestsSmaller = false

        member _.Choose(control, scores) =
            Choice.byRank (rank scores) control scores
    }
