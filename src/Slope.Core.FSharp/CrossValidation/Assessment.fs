namespace Slope.Core

open Slope.Core.Numerics
open Slope.Core.Problems
open Slope.Core.CrossValidation

/// A mean over folds, with its standard error.
[<Struct>]
type FoldMean =
    {
        /// The mean, with each fold weighted by its rows.
        Mean: float
        /// Its standard error.
        StandardError: float
    }

/// The held-out score of the whole tuning procedure, on rows that had no say in the choice of penalty.
[<StructuredFormatDisplay("{Printed}")>]
type Assessment =
    {
        /// The metric.
        Metric: Metric
        /// The score of the tuned penalty.
        Tuned: FoldMean
        /// The score of the tuned lasso.
        Lasso: FoldMean
        /// The first less the second, paired by fold.
        Difference: FoldMean
        /// Whether the difference is more than noise, by a paired t-test at 5%.
        DiffersFromLasso: bool
    }

    member internal this.Printed: string =
        let difference =
            if this.DiffersFromLasso then
                "difference"
            else
                "difference, within the noise"

        [ "tuned", this.Tuned; "lasso", this.Lasso; difference, this.Difference ]
        |> List.map (fun (name, score) -> name, score.Mean, score.StandardError)
        |> ScoreTable.format "nested cross-validation" this.Metric
        |> Summary.lines

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Nested cross-validation.
[<RequireQualifiedAccess>]
module Assessment =
    let internal ofSpec (spec: TuningSpec) (control: Control) (data: Data) : Result<Assessment, SlopeError> =
        let assess (metric: Metric) (outputs: int) (folds: Folds) (fold: int) : Result<float * float, SlopeError> =
            let rows, count = folds.Rows[fold], float folds.Rows.Length
            let training = Data.part outputs (Folds.isTraining data rows) data

            let inner =
                { spec with
                    Seed = SeededRandom.derive spec.Seed (fold + 1)
                }

            Tuner.tune inner None (Workers.during (float fold / count) (float (fold + 1) / count) control) training
            |> Result.mapError (fun error -> NoAnswer $"Tuning without the rows of fold {fold + 1}: {error.Message}")
            |> Result.map (fun tuned ->
                let test: IHeldOut =
                    HeldOutRows(data, Data.filled training, spec.Model.Family, outputs, rows)

                test.Score(metric, test.Linear tuned.Chosen.Fit), test.Score(metric, test.Linear tuned.Lasso.Fit))

        result {
            do! Data.requireRows "Nested cross-validation" data
            do! require spec.Cohort.IsNone "validation" "Nested cross-validation takes no validation cohort."
            let! metric, outputs, folds = Plan.check spec data
            // Data that has no fit is refused here. A fold would not show it, as it adjusts its responses to have one.
            let! _ = RowProblem.create spec.Model System.Int32.MaxValue control data
            let shares = folds.Shares
            let! scores = Array.init shares.Length (assess metric outputs folds) |> allOk

            do!
                scores
                |> requireEach (fun (tuned, lasso) -> System.Double.IsFinite(tuned + lasso)) "data" (fun fold ->
                    $"The predictions for fold {fold + 1} overflow: some of its rows are far outside the others' range.")

            let over (value: float * float -> float) : FoldMean =
                let struct (mean, error) = Folds.summarize shares (Array.map value scores)
                { Mean = mean; StandardError = error }

            let difference = over (fun (tuned, lasso) -> tuned - lasso)

            return
                {
                    Metric = metric
                    Tuned = over fst
                    Lasso = over snd
                    Difference = difference
                    DiffersFromLasso =
                        Significance.passesTTest shares.Length (over snd).Mean difference.Mean difference.StandardError
                }
        }

    /// As `run`, with each shape at each of some ridges.
    let runRidges
        (ridges: Ridges)
        (settings: FitSettings)
        (tuning: TuningSettings)
        (control: Control)
        (data: Data)
        : Result<Assessment, SlopeError> =
        ofSpec (TuningSpec.Of(ridges, settings, tuning)) control data

    /// Tunes without each fold in turn, and scores the result on that fold. Given folds serve both levels.
    let run
        (settings: FitSettings)
        (tuning: TuningSettings)
        (control: Control)
        (data: Data)
        : Result<Assessment, SlopeError> =
        runRidges (Ridges.Given []) settings tuning control data
