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
    /// The lazy path of each penalty's candidate and its folds' scored fits. From the first penalty at which some fold
    /// has no relaxed fit, the penalized fits are scored instead.
    let private points
        (plan: Plan)
        (control: Control)
        (penalties: Penalty[])
        : Result<(Candidate * FoldScore[]) seq, SlopeError> =
        let relaxes = ref plan.Relax

        // This runs on the fold's own thread.
        let score (fold: int) (solution: Solution) : Solution * bool * FoldScore =
            match
                (if relaxes.Value then
                     Result.toOption solution.Model.Value
                 else
                     None)
            with
            | Some relaxed -> solution, true, FoldScore.create plan fold relaxed
            | None -> solution, false, FoldScore.create plan fold solution.Penalized

        let combine (folds: (Solution * bool * FoldScore)[]) : Candidate * FoldScore[] =
            let solutions, areRelaxed, _ = Array.unzip3 folds
            relaxes.Value <- relaxes.Value && Array.forall id areRelaxed

            let scored =
                folds
                |> Array.mapi (fun fold (solution, isRelaxed, scored) ->
                    if isRelaxed = relaxes.Value then
                        scored
                    else
                        FoldScore.create plan fold solution.Penalized)

            let trainingLoss =
                Array.map2 (fun share (solution: Solution) -> share * solution.Unexplained) plan.Folds.Shares solutions

            Candidate.create plan (Array.sum trainingLoss) relaxes.Value scored, scored

        // Folds that share a problem, as those of a validation cohort do, share its fits.
        let problems, folds =
            Array.init plan.Training.Length id
            |> Array.groupBy (fun fold ->
                Array.findIndex (LanguagePrimitives.PhysicalEquality plan.Training[fold]) plan.Training)
            |> Array.unzip

        problems
        |> Array.map (fun first -> plan.Training[first].Problem)
        |> Path.followEach
            control
            plan.Tolerance
            (fun index solution -> folds[index] |> Array.map (fun fold -> score fold solution))
            penalties
        |> Result.map (Seq.map (Array.concat >> combine))

    /// Scores penalties of one shape, from the largest down, until the stopping rule holds.
    let follow
        (plan: Plan)
        (control: Control)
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

            candidate

        points plan control penalties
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
        follow plan control (fun _ -> true) [| penalty |]
