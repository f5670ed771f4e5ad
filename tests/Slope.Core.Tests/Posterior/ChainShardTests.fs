/// Chains that run apart, and are merged.
module Slope.Core.Tests.Posterior.ChainShardTests

open Expecto
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Checkpoints
open Slope.Core.Posterior
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private model: Lazy<SignalModel> =
    lazy
        (let columns = Columns.draw 1 30 8 0.5 0.0
         let data = dataOf columns (noisy 1 columns [ 3, 5.0 ])
         let design = DesignMatrix.create FitSettings.Default false data
         let kept = KeptBasis.create design

         ok (StudentRows.response [| StudentRows.rowSizes oneThread design |] design kept data)
         |> SignalModel.create design kept (Neighbours.find oneThread design))

let private limits = 32, 256

let private contents (sample: Sample) : int * Agreement * float[][] * float32[][] =
    sample.Iterations,
    sample.Agreement,
    sample.Segments |> Array.map _.Probabilities,
    sample.Segments |> Array.collect _.Draws |> Array.map _.Effects

[<Tests>]
let tests =
    test "chains that are saved by shards give a single run's sample, whichever stages are lost" {
        // The run ends at its third stage of four, after 128 iterations.
        let single = Sampler.run oneThread None 1 (32, 128) (fun _ -> false) model.Value
        let isPrecise, store = (=) single.Agreement, MemoryStore()

        let shard (number: int) : int * int * int =
            let counts =
                Sampler.saveShard oneThread store { Number = number; Count = 3 } 1 limits isPrecise model.Value

            counts.Computed, counts.Reused, counts.Missing

        Expect.equal (List.map shard [ 1; 2; 1; 3 ]) [ 2, 0, 2; 1, 0, 1; 0, 2, 1; 1, 0, 0 ] "computed, reused, missing"
        Expect.equal store.Indices.Length 15 "the last chain to run sees that three stages are enough"

        for lost in [ []; [ 0 ]; [ 5; 9; 13 ] ] do
            List.iter store.Remove lost
            let merged = Sampler.run oneThread (Some store) 1 limits isPrecise model.Value
            Expect.equal (contents merged) (contents single) $"without {lost}"

        // The first chain runs again. The second's third stage arrives only while the first is on its way to its fourth.
        let late = (store :> IStore).Read 9
        List.iter store.Remove [ 9; 12 ]

        let control =
            { oneThread with
                Progress =
                    fun share ->
                        if share > 0.6 then
                            (store :> IStore).Write(9, late)
            }

        let counts =
            Sampler.saveShard control store { Number = 1; Count = 4 } 1 limits isPrecise model.Value

        Expect.equal (counts.Computed, counts.Missing) (1, 0) "it ran, and saw the end"
        Expect.isFalse (Array.contains 12 store.Indices) "it broke off its round"
    }
