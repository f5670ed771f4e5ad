namespace Slope.Core.Tests

open System.Collections.Concurrent
open Slope.Core.Checkpoints

type internal MemoryStore() =
    let pieces = ConcurrentDictionary<int, float[]>()

    member _.Indices: int[] = Array.sort (Array.ofSeq pieces.Keys)

    member _.Remove(index: int) : unit = pieces.TryRemove index |> ignore

    interface IStore with
        member _.Has index = pieces.ContainsKey index
        member _.Write(index, numbers) = pieces[index] <- numbers

        member _.Read index =
            match pieces.TryGetValue index with
            | true, numbers -> numbers
            | _ -> [||]
