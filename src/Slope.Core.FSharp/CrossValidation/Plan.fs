namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Problems

/// The problems of one cross-validation, which all shapes and strengths share.
[<NoComparison; NoEquality>]
type internal Plan =
    {
        /// The problem of all rows.
        Whole: RowProblem
        Folds: Folds
        /// What each fold fits, and what it scores.
        Training: RowProblem[]
        Test: IHeldOut[]
        /// Whether the folds hold out rows of the fitted data itself. Only then can single rows and their order be examined.
        HoldsOutRows: bool
        /// The observations behind the scores of all folds.
        Observations: float
        Metric: Metric
        /// The relative gap of the folds' fits.
        Tolerance: float
        /// Whether the folds score relaxed fits.
        Relax: bool
    }

    member this.Settings: FitSettings = this.Whole.Settings

module internal Plan =
    /// The loosest gap of a fold's fit. On 12 real data sets, a gap of 1e-6 takes 1.13 times as long, and moves no best
    /// score by more than 0.003 of its standard error.
    [<Literal>]
    let FoldTolerance = 1e-4

    /// That gap over the default one. A tighter tolerance tightens the folds' fits in the same ratio. Relaxed fits use
    /// the user's own tolerance, because their scores jump when the selection changes.
    [<Literal>]
    let private Slack = 100.0

    /// Checks the settings against the data. Gives the metric, the number of outputs and the folds.
    let check (spec: TuningSpec) (data: Data) : Result<Metric * int * Folds, SlopeError> =
        result {
            do! FitChecks.check spec.Model data
            let! outputs = FamilyChecks.check spec.Model.Family data
            let! metric = Metrics.choose spec.Model.Family spec.Metric
            let! folds = Folds.create spec data
            return metric, outputs, folds
        }

    /// The plan of some problems that have been made, with rows held out of the data itself.
    let ofProblems
        (whole: RowProblem)
        (metric: Metric)
        (folds: Folds)
        (training: RowProblem[])
        (test: IHeldOut[])
        : Plan =
        let settings = whole.Settings

        {
            Whole = whole
            Folds = folds
            Training = training
            Test = test
            HoldsOutRows = true
            Observations = float (Data.sampleSize whole.Data)
            Metric = metric
            Tolerance =
                if settings.Relax then
                    settings.Tolerance
                else
                    max settings.Tolerance (min FoldTolerance (Slack * settings.Tolerance))
            Relax = settings.Relax
        }

    /// A fold's problem is the whole matrix with weights of zero on its held-out rows.
    let create
        (settings: FitSettings)
        (control: Control)
        (data: Data)
        (metric: Metric, outputs: int, folds: Folds)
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

            let test (fold: int) : IHeldOut =
                HeldOutRows(data, training[fold].Design.Store, settings.Family, outputs, folds.Rows[fold])

            return ofProblems whole metric folds training (Workers.init control count test)
        }

    /// The plan of only some of the folds.
    let ofFolds (folds: int[]) (plan: Plan) : Plan =
        let pick (values: 'T[]) : 'T[] = Array.map (Array.get values) folds

        { plan with
            Folds =
                { plan.Folds with
                    Rows = pick plan.Folds.Rows
                    Shares = Numerics.Vectors.normalized (pick plan.Folds.Shares)
                }
            Training = pick plan.Training
            Test = pick plan.Test
        }

    /// The folds of each distinct problem. Those of a validation cohort share one, and all others have their own.
    let foldsByProblem (plan: Plan) : int[][] =
        Array.init plan.Training.Length id
        |> Array.groupBy (fun fold ->
            Array.findIndex (LanguagePrimitives.PhysicalEquality plan.Training[fold]) plan.Training)
        |> Array.map snd
