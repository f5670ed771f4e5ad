namespace Slope.Core.CrossValidation

open System
open Slope.Core

/// One fit in one fold, and how it did on the fold's rows.
[<NoComparison; NoEquality>]
type internal Trial =
    {
        Fit: Fit
        Score: float
        /// The deviance of each row, times its share of the weight of all folds. It may be infinite.
        Deviances: float[]
    }

/// One penalty's trials in all folds, summed up.
type internal Candidate =
    {
        Score: Score
        /// Each fold's part of the held-out deviance.
        FoldDeviances: float[]
        /// The share of the null loss that the penalized fits leave in their training rows.
        Unexplained: float
        IsRelaxed: bool
        Unconverged: int
    }

    member this.Deviance: float = Array.sum this.FoldDeviances

module internal Trial =
    let create (plan: Plan) (fold: int) (fit: Fit) : Trial =
        let test = plan.Test[fold]
        let linear = test.Linear fit
        let deviances = test.Losses(Metric.Deviance, linear)
        let share = plan.Folds.Shares[fold]

        for row in 0 .. deviances.Length - 1 do
            let deviance =
                if Double.IsNaN deviances[row] then
                    infinity
                else
                    deviances[row]

            deviances[row] <- share * test.Weights[row] * deviance

        let isDeviance =
            plan.Metric = Metric.Deviance
            || (plan.Metric = Metric.Mse && fit.Family.Kind.IsNumbers)

        {
            Fit = fit
            Score =
                if isDeviance then
                    Array.sum deviances / share
                else
                    test.Score(plan.Metric, linear)
            Deviances = deviances
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Candidate =
    /// The mean is NaN if some fold has no finite score.
    let create (plan: Plan) (unexplained: float[]) (isRelaxed: bool) (trials: Trial[]) : Candidate =
        let scores = trials |> Array.map _.Score

        let struct (mean, error) =
            if Array.forall Double.IsFinite scores then
                Folds.summarize plan.Folds.Shares scores
            else
                struct (nan, nan)

        // A fit that only misses a tolerance below the folds' usual one still has an exact enough score.
        let fallsShort (trial: Trial) : bool =
            let gap = trial.Fit.RelativeGap
            not (trial.Fit.Converged || (gap > plan.Tolerance && gap <= Plan.FoldTolerance))

        {
            Score =
                {
                    Penalty = trials[0].Fit.Penalty
                    Mean = mean
                    StandardError = error
                    Folds = scores
                    Nonzeros = trials |> Array.averageBy (fun trial -> float trial.Fit.Terms.Length)
                }
            FoldDeviances = trials |> Array.map (fun trial -> Array.sum trial.Deviances)
            Unexplained = Array.map2 (*) plan.Folds.Shares unexplained |> Array.sum
            IsRelaxed = isRelaxed
            Unconverged = (Array.filter fallsShort trials).Length
        }

    let isFinite (candidate: Candidate) : bool =
        Double.IsFinite(candidate.Score.Mean + candidate.Score.StandardError + candidate.Deviance)

    /// The score in the metric's smooth form, where lower is better.
    let loss (metric: Metric) (candidate: Candidate) : float =
        if not (isFinite candidate) then infinity
        elif Metrics.isStepwise metric then candidate.Deviance
        else candidate.Score.Mean

    /// The same loss in each fold, times the fold's share.
    let foldLosses (plan: Plan) (candidate: Candidate) : float[] =
        if Metrics.isStepwise plan.Metric then
            candidate.FoldDeviances
        else
            Array.map2 (*) plan.Folds.Shares candidate.Score.Folds

    /// The sum of those over all folds but one, or infinity.
    let lossWithout (plan: Plan) (fold: int) (candidate: Candidate) : float =
        let loss = foldLosses plan candidate |> Array.removeAt fold |> Array.sum
        if Double.IsNaN loss then infinity else loss
