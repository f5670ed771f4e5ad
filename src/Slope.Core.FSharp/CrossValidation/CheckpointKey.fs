/// All that the paths of a tuning depend on, as exact text.
module internal Slope.Core.CrossValidation.CheckpointKey

open Slope.Core
open Slope.Core.Checkpoints.Key

let private ofSplit (split: Split) : string =
    match split with
    | Split.Top count -> $"top {count}"
    | Split.Fraction fraction -> $"fraction {string fraction}"

let private ofShape (shape: Shape) : string =
    match shape with
    | Shape.Lasso -> "lasso"
    | Shape.TwoLevel(ratio, split) -> $"two levels {string ratio} {ofSplit split}"
    | Shape.Levels(levels, rest) ->
        $"levels {ofList (fst >> string) levels} {ofList (snd >> ofSplit) levels} {string rest}"
    | Shape.Bh q -> $"bh {string q}"
    | Shape.Gaussian(q, rows) -> $"gaussian {string q} {ofOption string rows}"
    | Shape.Uniform -> "uniform"
    | Shape.Oscar(first, second) -> $"oscar {string first} {string second}"
    | Shape.Custom weights -> $"custom {ofNumbers weights}"

let private ofCohort (cohort: ValidationCohort) : string =
    $"{ofColumns cohort.Rows} {ofNumbers (Data.responseLessOffsets cohort.Rows)} {ofList string cohort.Covariates} {ofNumbers (Seq.map float cohort.Columns)} {ofNumbers cohort.Signs}"

/// A rule chooses among the finished paths, so it counts only by whether it adds ridges to the grid.
let ofTuning (spec: TuningSpec) (wantsRidges: bool) (data: Data) : string =
    let ridges =
        match spec.Ridges with
        | Ridges.Auto -> "auto"
        | Ridges.Given listed -> ofList string listed

    describe
        spec.Model
        data
        [
            $"cohort {ofOption ofCohort spec.Cohort}"
            $"shape {ofOption ofShape spec.Shape}, ratios {ofList string spec.Ratios}, splits {ofList ofSplit spec.Splits}"
            $"strengths {ofList string spec.Lambdas}, ridges {ridges} {wantsRidges}"
            $"folds {spec.Folds} {ofOption (Array.map float >> ofNumbers) spec.FoldOf}, seed {spec.Seed}"
            $"metric {ofOption (fun (metric: Metric) -> metric.Name) spec.Metric}"
        ]
