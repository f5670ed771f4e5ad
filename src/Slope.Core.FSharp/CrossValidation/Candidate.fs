namespace Slope.Core.CrossValidation

open System
open Slope.Core

/// A fit to one fold's training rows, and how it did on the held-out ones.
[<NoComparison; NoEquality>]
type internal FoldScore =
    {
        Fit: Fit
        Score: float
        /// The sum of the held-out rows' deviances, each times its share of the weight of all folds. It may be infinite.
        Deviance: float
        /// The largest terms of that sum.
        Largest: LargestDeviances
    }

/// One penalty, and how its fits did in all folds.
type internal Candidate =
    {
        Score: Score
        /// Each fold's part of the held-out deviance.
        FoldDeviances: float[]
        /// The training loss of the penalized fits, as a share of the null model's.
        TrainingLoss: float
        IsRelaxed: bool
        Unconverged: int
    }

    member this.Penalty: Penalty = this.Score.Penalty

    member this.IsLasso: bool =
        this.Penalty.Shape = Shape.Lasso && this.Penalty.Ridge = 0.0

    /// The mean deviance of the held-out rows.
    member this.Deviance: float = Array.sum this.FoldDeviances

    member this.IsFinite: bool =
        Double.IsFinite(this.Score.Mean + this.Score.StandardError + this.Deviance)

module internal FoldScore =
    let create (plan: Plan) (fold: int) (fit: Fit) : FoldScore =
        let test, share = plan.Test[fold], plan.Folds.Shares[fold]
        let linear = test.Linear fit
        let deviances = test.Losses(Metric.Deviance, linear)

        for row in 0 .. deviances.Length - 1 do
            let weighted = share * test.Weights[row] * deviances[row]
            deviances[row] <- if Double.IsNaN weighted then infinity else weighted

        let deviance = Array.sum deviances

        let isDeviance =
            plan.Metric = Metric.Deviance
            || (plan.Metric = Metric.Mse && fit.Family.Kind.IsNumbers)

        {
            Fit = fit
            Score =
                if isDeviance then
                    deviance / share
                else
                    test.Score(plan.Metric, linear)
            Deviance = deviance
            Largest = LargestDeviances.find deviances
        }

module internal Candidate =
    /// The mean is NaN if some fold has no finite score.
    let create (plan: Plan) (trainingLoss: float) (isRelaxed: bool) (folds: FoldScore[]) : Candidate =
        let scores = folds |> Array.map _.Score

        let struct (mean, error) =
            if Array.forall Double.IsFinite scores then
                Folds.summarize plan.Folds.Shares scores
            else
                struct (nan, nan)

        // A fit that misses a tighter tolerance, but meets the folds' usual one, still has an exact enough score.
        let isUnconverged (scored: FoldScore) : bool =
            let gap = scored.Fit.RelativeGap
            not (scored.Fit.Converged || (gap > plan.Tolerance && gap <= Plan.FoldTolerance))

        {
            Score =
                {
                    Penalty = folds[0].Fit.Penalty
                    Mean = mean
                    StandardError = error
                    Folds = scores
                    Nonzeros = folds |> Array.averageBy (fun scored -> float scored.Fit.Terms.Length)
                }
            FoldDeviances = folds |> Array.map _.Deviance
            TrainingLoss = trainingLoss
            IsRelaxed = isRelaxed
            Unconverged = (Array.filter isUnconverged folds).Length
        }

    /// The score, with its sign chosen so that lower is better.
    let cost (metric: Metric) (candidate: Candidate) : float =
        Metrics.cost metric candidate.Score.Mean

    /// The held-out loss: the score by the metric's surrogate.
    let loss (metric: Metric) (candidate: Candidate) : float =
        if not candidate.IsFinite then infinity
        elif Metrics.isStepwise metric then candidate.Deviance
        else candidate.Score.Mean

    /// The part of that loss that all folds but one contribute.
    let lossWithout (plan: Plan) (fold: int) (candidate: Candidate) : float =
        let byFold =
            if Metrics.isStepwise plan.Metric then
                candidate.FoldDeviances
            else
                Array.map2 (*) plan.Folds.Shares candidate.Score.Folds

        let loss = byFold |> Array.removeAt fold |> Array.sum
        if Double.IsNaN loss then infinity else loss
