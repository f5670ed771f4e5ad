namespace Slope.Core.CrossValidation

open Slope.Core

/// How far down its strengths each shape is followed. `Stopping` says when a path is exhausted, and when it overfits.
[<RequireQualifiedAccess>]
type internal Depth =
    /// Every path goes on until it is exhausted.
    | Thorough
    /// The lasso goes on until it is exhausted, and the other shapes until they overfit.
    | Usual
    /// Every path stops as soon as all folds agree that it overfits. A cheap pilot run checks the smaller strengths.
    | Fast

/// Rows with a response, on which a model of summary statistics is tuned. Its kept columns are regressed out of that.
[<NoComparison; NoEquality>]
type internal ValidationCohort =
    {
        Rows: Data
        Covariates: int list
        /// For each of the model's features: its column here, or −1, and −1 if that column counts the other allele, or 1.
        Columns: int[]
        Signs: float[]
    }

/// All the settings of one tuning. The fields that the public `TuningSettings` also has are explained there.
[<NoComparison; NoEquality>]
type internal TuningSpec =
    {
        Model: FitSettings
        Shape: Shape option
        Lambdas: float list
        Ratios: float list
        Splits: Split list
        Ridges: Ridges
        Folds: int
        FoldOf: int[] option
        Metric: Metric option
        Rule: Rule
        Seed: int
        /// None chooses the depth by the size of the problem.
        Depth: Depth option
        Cohort: ValidationCohort option
    }

    static member Of(ridges: Ridges, model: FitSettings, tuning: TuningSettings) : TuningSpec =
        {
            Model = model
            Shape = tuning.Shape
            Lambdas = tuning.Lambdas
            Ratios = tuning.Ratios
            Splits = tuning.Splits
            Ridges = ridges
            Folds = tuning.Folds
            FoldOf = tuning.FoldOf
            Metric = tuning.Metric
            Rule = tuning.Rule
            Seed = tuning.Seed
            Depth = None
            Cohort = None
        }

    /// Whether the lasso is scored at the default strengths. If the user lists some, its best may lie elsewhere.
    member this.TunesLasso: bool =
        not (this.Lambdas |> List.exists (fun lambda -> lambda > 0.0))
