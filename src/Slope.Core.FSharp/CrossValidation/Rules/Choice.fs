namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Fitting

/// What a rule chooses from.
[<NoComparison; NoEquality>]
type internal Scores =
    {
        Plan: Plan
        /// The null model, as a path of one penalty.
        Null: ScoredPath
        /// The plain lasso's path, which is always scored for comparison.
        Lasso: ScoredPath
        /// The paths that may be chosen from. The lasso's is the first of them, unless the user has ruled it out.
        Eligible: ScoredPath[]
    }

/// A model of all rows, and its score in the folds.
[<NoComparison; NoEquality>]
type internal Choice =
    {
        Candidate: Candidate
        Fit: Fit
        /// The fits that a blend averages. A single fit has none.
        Members: WeightedFit[]
        /// The models that the folds scored, if they are not simply the folds' fits at the candidate's penalty.
        FoldFits: Fit[] option
    }

/// A way to make one model from the scored paths.
type internal IRule =
    /// Whether the default grid should also have an elastic net and ridge regression.
    abstract WantsRidges: bool

    /// Whether to look for a much smaller model whose score is within the noise of the chosen one's.
    abstract SuggestsSmaller: bool

    /// The chosen model, and the lasso to compare it with.
    abstract Choose: Control * Scores -> Result<Choice * Choice, SlopeError>

module internal Choice =
    /// The first candidate that has a fit to all rows. Only relaxed fits can lack one.
    let refit (plan: Plan) (control: Control) (ranked: Candidate list) : Result<Choice, SlopeError> =
        let attempt (candidate: Candidate) : Choice option =
            Fitter.solve plan.Whole.Problem control.Cancellation candidate.Penalty
            |> Result.bind (fun solution ->
                if candidate.IsRelaxed then
                    solution.Model.Value
                else
                    Ok solution.Penalized)
            |> Result.toOption
            |> Option.map (fun fit ->
                {
                    Candidate = candidate
                    Fit = fit
                    Members = [||]
                    FoldFits = None
                })

        match List.tryPick attempt ranked with
        | Some found -> Ok found
        | None ->
            noAnswer
                "No penalty of the grid has a relaxed fit: the selected features separate the response. Use larger strengths, or do not relax."

    /// For a rule that ranks the candidates of some paths: its first choice among the eligible paths, and on the lasso's.
    let byRank
        (rank: ScoredPath[] -> Candidate list)
        (control: Control)
        (scores: Scores)
        : Result<Choice * Choice, SlopeError> =
        let rankings =
            [| rank scores.Eligible; rank [| scores.Lasso |] |]
            |> Array.distinctBy List.head

        Workers.map control (refit scores.Plan control) rankings
        |> allOk
        |> Result.map (fun choices -> Array.head choices, Array.last choices)
