/// All that the sweeps of a tuning depend on, as text. Saved sweeps under another text are stale.
module internal Slope.Core.CrossValidation.SweepKey

open System
open System.Runtime.InteropServices
open System.Security.Cryptography
open Microsoft.FSharp.Reflection
open Slope.Core

let private digest (feed: IncrementalHash -> unit) : string =
    use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
    feed hash
    Convert.ToHexStringLower(hash.GetHashAndReset())

let private ofNumbers (values: float seq) : string =
    digest (fun hash -> hash.AppendData(MemoryMarshal.AsBytes(ReadOnlySpan(Array.ofSeq values))))

let private ofOptional (values: float[] option) : string =
    values |> Option.map ofNumbers |> Option.defaultValue "none"

/// A value's own word, and its parts.
let private openUp (value: objnull) : string * objnull list =
    match value with
    | null -> "none", []
    | :? float as number -> number.ToString("R", Globalization.CultureInfo.InvariantCulture), []
    | :? Collections.IEnumerable as items ->
        let all = items |> Seq.cast<objnull> |> List.ofSeq
        $"[{all.Length}]", all
    | record when FSharpType.IsRecord(record.GetType()) -> "with", List.ofArray (FSharpValue.GetRecordFields record)
    | union when FSharpType.IsUnion(union.GetType()) ->
        let case, fields = FSharpValue.GetUnionFields(union, union.GetType())
        case.Name, List.ofArray fields
    | other -> string other, []

/// A value with its numbers in full, which %A would round to ten digits and cut off after a hundred.
let private exactly (value: objnull) : string =
    [ value ]
    |> Seq.unfold (function
        | [] -> None
        | next :: rest ->
            let word, parts = openUp next
            Some(word, parts @ rest))
    |> String.concat " "

/// A rule that only chooses among the scores is left out.
let describe (ridges: Ridges) (settings: FitSettings) (tuning: TuningSettings) (data: Data) : string =
    let store = data.X.Store

    let columns =
        digest (fun hash ->
            for column in 0 .. store.Count - 1 do
                store.Digest(column, hash))

    String.Join(
        '\n',
        [
            $"features {store.Rows} {store.Count} {store.GetType().Name} {columns}"
            $"response {ofNumbers data.Y}"
            $"weights {ofOptional data.RowWeights}"
            $"offsets {ofOptional data.RowOffsets}"
            $"order {ofOptional data.Times}"
            $"events {ofOptional (data.Events |> Option.map (Array.map Convert.ToDouble))}"
            $"factors {ofOptional data.Factors}"
            $"ridges {exactly ridges} {tuning.Rule.IsBlend}"
            $"form {exactly settings}"
            $"search {exactly { tuning with Rule = Rule.Min }}"
            ""
        ]
    )
