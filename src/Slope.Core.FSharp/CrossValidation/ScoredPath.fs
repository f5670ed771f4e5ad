namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Fitting

/// One shape's path, scored in all folds. It keeps the folds' fits at its best points only.
[<NoComparison; NoEquality>]
type internal ScoredPath =
    {
        /// Every penalty that was tried, whether or not its score is finite.
        Candidates: Candidate[]
        /// The index of the candidate with the least held-out loss.
        Best: int
        /// For each fold, the index of the candidate with the least loss in the other folds.
        BestWithout: int[]
        /// The folds' fits at each of those indices.
        FoldFits: Map<int, Fit[]>
        /// Of the penalties that have an outlier, that of the one with the least trimmed deviance.
        Outlier: Outliers.Outlier option
    }

    member this.BestFits: Fit[] = this.FoldFits[this.Best]

    member this.Finite: Candidate[] = this.Candidates |> Array.filter _.IsFinite

module internal ScoredPath =
    /// Scores penalties of one shape, from the largest down, until the stopping rule holds. `saved` gives any
    /// first points of a fold that are already known.
    let follow
        (plan: Plan)
        (control: Control)
        (saved: int -> FoldPoint[])
        (stops: Stopping.StoppingRule)
        (penalties: Penalty[])
        : Result<ScoredPath, SlopeError> =
        // The loss in all folds, and then the loss without each fold.
        let criteria =
            Array.init plan.Test.Length (Candidate.lossWithout plan)
            |> Array.insertAt 0 (Candidate.loss plan.Metric)

        let least, best =
            Array.create criteria.Length infinity, Array.zeroCreate<int> criteria.Length

        let foldFits, outliers = ref Map.empty, ResizeArray()

        let record (index: int) (candidate: Candidate, folds: FoldScore[]) : Candidate =
            for criterion in 0 .. criteria.Length - 1 do
                let loss = criteria[criterion] candidate

                if loss < least[criterion] then
                    least[criterion] <- loss
                    best[criterion] <- index

            foldFits.Value <-
                foldFits.Value.Add(index, folds |> Array.map _.Fit)
                |> Map.filter (fun point _ -> Array.contains point best)

            if plan.HoldsOutRows then
                Outliers.ofFolds plan folds |> Option.iter outliers.Add

            control.Progress(float (index + 1) / float penalties.Length)
            candidate

        FoldPath.together plan control saved penalties
        |> Result.map (Seq.mapi record >> Path.until stops)
        |> Result.map (fun candidates ->
            {
                Candidates = candidates
                Best = best[0]
                BestWithout = Array.tail best
                FoldFits = foldFits.Value
                Outlier = outliers |> Seq.sortBy _.TrimmedDeviance |> Seq.tryHead
            })

    /// A path of one penalty.
    let at (plan: Plan) (control: Control) (penalty: Penalty) : Result<ScoredPath, SlopeError> =
        follow plan control (fun _ -> [||]) (fun _ -> true) [| penalty |]
