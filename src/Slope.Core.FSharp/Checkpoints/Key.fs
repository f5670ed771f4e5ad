/// The data and the model behind a run, as exact text. A checkpoint that was saved under another text is stale.
module internal Slope.Core.Checkpoints.Key

open System
open System.Runtime.InteropServices
open System.Security.Cryptography
open Slope.Core

let private digest (feed: IncrementalHash -> unit) : string =
    use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
    feed hash
    Convert.ToHexStringLower(hash.GetHashAndReset())

let ofNumbers (values: float seq) : string =
    digest (fun hash -> hash.AppendData(MemoryMarshal.AsBytes(ReadOnlySpan(Array.ofSeq values))))

let ofList (text: 'T -> string) (values: 'T seq) : string =
    "[" + String.Join(", ", Seq.map text values) + "]"

let ofOption (text: 'T -> string) (value: 'T option) : string = ofList text (Option.toList value)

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

let ofColumns (data: Data) : string =
    let store = data.X.Store

    let contents =
        digest (fun hash ->
            for column in 0 .. store.Count - 1 do
                store.Digest(column, hash))

    $"{store.Rows} {store.Count} {store.GetType().Name} {contents}"

let private ofStatistics (statistics: Inputs.Marginals) : string =
    let numbers =
        [
            statistics.Correlations
            statistics.SampleSizes
            Array.map float statistics.Blocks
        ]

    $"{ofList ofNumbers numbers} {statistics.SampleSize} {string statistics.Between} {string statistics.Shrinkage}"

/// The lines of the data and the model, and then the run's own.
let describe (model: FitSettings) (data: Data) (own: string list) : string =
    String.concat
        "\n"
        [
            $"features {ofColumns data}"
            $"statistics {ofOption ofStatistics data.Statistics}"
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
            yield! own
            ""
        ]
