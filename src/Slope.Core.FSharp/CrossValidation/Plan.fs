namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Problems

/// The problems of one cross-validation, which all shapes and strengths share.
[<NoComparison; NoEquality>]
type internal Plan =
    {
        Whole: RowProblem
        Folds: Folds
        /// What each fold fits, and what it scores.
        Training: RowProblem[]
        Test: HeldOut[]
        Metric: Metric
        /// The relative gap of the folds' fits.
        Tolerance: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Plan =
    /// The effect of this gap on a score is far below the folds' noise.
    [<Literal>]
    let FoldTolerance = 1e-4

    /// The folds' gap is at most this many times the final fit's. Relaxed fits get no slack, because their scores
    /// jump with the selection.
    [<Literal>]
    let private Slack = 100.0

    let create
        (settings: FitSettings)
        (control: Control)
        (metric: Metric)
        (outputs: int)
        (data: Data)
        (folds: Folds)
        : Result<Plan, SlopeError> =
        let count = folds.Rows.Length

        let problem (fold: int) : Result<RowProblem, SlopeError> =
            let create = RowProblem.create settings (count + 1)

            if fold = count then
                create control data
            else
                create (Workers.part control) (Data.part outputs (Folds.isTraining data folds.Rows[fold]) data)
                |> Result.mapError (fun error -> NoAnswer $"Without the rows of fold {fold + 1}: {error.Message}")

        result {
            let problems = Workers.init control (count + 1) problem
            let! whole = problems[count]
            let! training = allOk problems[.. count - 1]

            let test (fold: int) : HeldOut =
                HeldOut(data, training[fold].Design.Store, settings.Family, outputs, folds.Rows[fold])

            return
                {
                    Whole = whole
                    Folds = folds
                    Training = training
                    Test = Workers.init control count test
                    Metric = metric
                    Tolerance =
                        if settings.Relax then
                            settings.Tolerance
                        else
                            max settings.Tolerance (min FoldTolerance (Slack * settings.Tolerance))
                }
        }
