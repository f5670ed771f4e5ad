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
        let row (name: string) (score: FoldMean) : string[] =
            [| name; Summary.number score.Mean; Summary.rough score.StandardError |]

        Summary.table
            [
                [|
                    "nested cross-validation"
                    (string this.Metric).ToLowerInvariant()
                    "std. error"
                |]
                row "tuned" this.Tuned
                row "lasso" this.Lasso
                row
                    (if this.DiffersFromLasso then
                         "difference"
                     else
                         "difference, within the noise")
                    this.Difference
            ]
        |> Summary.lines

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Nested cross-validation.
[<RequireQualifiedAccess>]
module Assessment =
    /// As `run`, with each shape at each of some ridges.
    let runRidges
        (ridges: Ridges)
        (settings: FitSettings)
        (tuning: TuningSettings)
        (control: Control)
        (data: Data)
        : Result<Assessment, SlopeError> =
        let assess (metric: Metric) (outputs: int) (folds: Folds) (fold: int) : Result<float * float, SlopeError> =
            let rows = folds.Rows[fold]
            let training = Data.part outputs (Folds.isTraining data rows) data

            let inner =
                { tuning with
                    Seed = SeededRandom.derive tuning.Seed (fold + 1)
                }

            let progress =
                { control with
                    Progress = fun share -> control.Progress((float fold + share) / float folds.Rows.Length)
                }

            Tuning.validateRidges ridges settings inner progress training
            |> Result.map _.Tuned
            |> Result.mapError (fun error -> NoAnswer $"Tuning without the rows of fold {fold + 1}: {error.Message}")
            |> Result.map (fun tuned ->
                let test = HeldOut(data, Data.filled training, settings.Family, outputs, rows)
                test.Score(metric, test.Linear tuned.Fit), test.Score(metric, test.Linear tuned.LassoFit))

        result {
            do! FitChecks.check settings data
            let! outputs = FamilyChecks.check settings.Family data
            let! metric = Metrics.choose settings.Family tuning.Metric
            let! folds = Folds.create settings.Family tuning data
            // The parts would be softened where the whole has no fit.
            let! _ = RowProblem.create settings System.Int32.MaxValue control data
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
                        abs difference.Mean >
                            max (Ranking.Tie * abs (over snd).Mean) (Folds.noise shares.Length difference.StandardError)
                }
        }

    /// Tunes without each fold in turn, and scores the result on that fold. Given folds serve both levels.
    let run
        (settings: FitSettings)
        (tuning: TuningSettings)
        (control: Control)
        (data: Data)
        : Result<Assessment, SlopeError> =
        runRidges (Ridges.Given []) settings tuning control data
