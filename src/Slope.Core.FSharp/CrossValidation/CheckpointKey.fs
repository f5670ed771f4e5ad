/// All that the paths of a tuning depend on, as exact text. A checkpoint that was saved under another text is stale.
module internal Slope.Core.CrossValidation.CheckpointKey

open System
open System.Runtime.InteropServices
open System.Security.Cryptography
open Slope.Core

let private digest (feed: IncrementalHash -> unit) : string =
    use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
    feed hash
    Convert.ToHexStringLower(hash.GetHashAndReset())

let private ofNumbers (values: float seq) : string =
    digest (fun hash -> hash.AppendData(MemoryMarshal.AsBytes(ReadOnlySpan(Array.ofSeq values))))

let private ofList (text: 'T -> string) (values: 'T seq) : string =
    "[" + String.Join(", ", Seq.map text values) + "]"

let private ofOption (text: 'T -> string) (value: 'T option) : string = ofList text (Option.toList value)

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

let private parameterOf (family: Family) : string =
    match family with
    | Family.Tweedie value
    | Family.NegativeBinomial value -> string value
    | Family.Cox ties -> string ties.IsEfron
    | Family.Gaussian
    | Family.Binomial
    | Family.Poisson
    | Family.Multinomial
    | Family.Gamma -> ""

let private ofColumns (data: Data) : string =
    let store = data.X.Store

    let contents =
        digest (fun hash ->
            for column in 0 .. store.Count - 1 do
                store.Digest(column, hash))

    $"{store.Rows} {store.Count} {store.GetType().Name} {contents}"

let private ofStatistics (statistics: Inputs.Marginals) : string =
    $"{ofNumbers statistics.Correlations} {statistics.SampleSize} {string statistics.Shrinkage}"

let private ofCohort (cohort: ValidationCohort) : string =
    $"{ofColumns cohort.Rows} {ofNumbers (Data.responseLessOffsets cohort.Rows)} {ofList string cohort.Covariates} {ofNumbers (Seq.map float cohort.Columns)} {ofNumbers cohort.Signs}"

/// A rule chooses among the finished paths, so it counts only by whether it adds ridges to the grid.
let describe (spec: TuningSpec) (wantsRidges: bool) (data: Data) : string =
    let model = spec.Model

    let ridges =
        match spec.Ridges with
        | Ridges.Auto -> "auto"
        | Ridges.Given listed -> ofList string listed

    String.concat
        "\n"
        [
            $"features {ofColumns data}"
            $"statistics {ofOption ofStatistics data.Statistics}, cohort {ofOption ofCohort spec.Cohort}"
            $"response {ofNumbers data.Y} {ofList ofNumbers data.MoreResponses}"
            $"weights {ofOption ofNumbers data.RowWeights}"
            $"offsets {ofOption ofNumbers data.RowOffsets}"
            $"order {ofOption ofNumbers data.Times}"
            $"events {ofOption (Array.map (fun had -> if had then 1.0 else 0.0) >> ofNumbers) data.Events}"
            $"entries {ofOption ofNumbers data.Entries}, strata {ofOption (Array.map float >> ofNumbers) data.Strata}"
            $"factors {ofOption ofNumbers data.Factors}"
            $"family {model.Family.Distribution.Title} {parameterOf model.Family}"
            $"intercept {model.Intercept}, standardize {model.Standardize}, non-negative {model.NonNegative}, relax {model.Relax}"
            $"keep {ofList string model.Keep}, groups {ofOption (Array.map float >> ofNumbers) model.Groups}"
            $"tolerance {string model.Tolerance}, iterations {model.MaxIterations}, FISTA {model.Method.IsFista}, ISTA {model.Method.IsIsta}"
            $"shape {ofOption ofShape spec.Shape}, ratios {ofList string spec.Ratios}, splits {ofList ofSplit spec.Splits}"
            $"strengths {ofList string spec.Lambdas}, ridges {ridges} {wantsRidges}"
            $"folds {spec.Folds} {ofOption (Array.map float >> ofNumbers) spec.FoldOf}, seed {spec.Seed}"
            $"metric {ofOption (fun (metric: Metric) -> metric.Name) spec.Metric}"
            ""
        ]
