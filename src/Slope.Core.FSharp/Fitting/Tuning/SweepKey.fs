/// All that the sweeps of a tuning depend on, as text. Saved sweeps under another text are stale.
module internal Slope.Core.SweepKey

open System
open System.Runtime.InteropServices
open System.Security.Cryptography
open Microsoft.FSharp.Reflection

let private digest (feed: IncrementalHash -> unit) : string =
    use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
    feed hash
    Convert.ToHexStringLower(hash.GetHashAndReset())

let private ofNumbers (values: float seq) : string =
    digest (fun hash -> hash.AppendData(MemoryMarshal.AsBytes(ReadOnlySpan(Array.ofSeq values))))

let private ofOptional (values: float[] option) : string =
    values |> Option.map ofNumbers |> Option.defaultValue "none"

/// A value with its numbers in full, which %A would round to ten digits and cut off after a hundred.
let private exactly (value: objnull) : string =
    let pending = Collections.Generic.Stack [ value ]
    let words = ResizeArray<string>()

    while pending.Count > 0 do
        match pending.Pop() with
        | null -> words.Add "none"
        | :? float as number -> words.Add(number.ToString("R", Globalization.CultureInfo.InvariantCulture))
        | :? Collections.IEnumerable as items ->
            let all = items |> Seq.cast<objnull> |> Array.ofSeq
            words.Add $"[{all.Length}]"
            all |> Array.rev |> Array.iter pending.Push
        | record when FSharpType.IsRecord(record.GetType()) ->
            FSharpValue.GetRecordFields record |> Array.rev |> Array.iter pending.Push
        | union when FSharpType.IsUnion(union.GetType()) ->
            let case, fields = FSharpValue.GetUnionFields(union, union.GetType())
            words.Add case.Name
            fields |> Array.rev |> Array.iter pending.Push
        | other -> words.Add(string other)

    String.Join(' ', words)

/// The rule is left out, because it only chooses among the scores.
let describe (settings: FitSettings) (tuning: TuningSettings) (data: Data) : string =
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
            $"form {exactly settings}"
            $"search {exactly { tuning with Rule = Rule.Min }}"
            ""
        ]
    )
