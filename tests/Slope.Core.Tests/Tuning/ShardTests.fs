/// Tuning whose paths are split into folds, saved, and merged.
module Slope.Core.Tests.ShardTests

open System
open Expecto
open Slope.Core
open Slope.Core.Checkpoints
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases
open Slope.Core.Tests.HardSignals

let private shards = 5

let private dataOf (family: Family) : Data =
    HardSignals.table
        {
            Seed = 3
            Rows = 48
            Features = 60
            Family = family
            Signal = Sparse 3
            Noise = 1.0
        }
    |> dense

let private plain =
    specOf
        FitSettings.Default
        { TuningSettings.Default with
            Shape = Some(Shape.TwoLevel(0.3, Split.Top 3))
        }

let private sharded (spec: TuningSpec) (data: Data) : MemoryStore =
    let store = MemoryStore()

    for number in 1..shards do
        let counts =
            ok (Tuner.saveShard spec store { Number = number; Count = shards } Control.Default data)

        Expect.isGreaterThan counts.Computed 0 "every shard has work"
        Expect.equal (counts.Missing = 0) (number = shards) "the last shard leaves nothing"

    store

/// The bits of the whole paths that tuning adds to a store.
let private merged (spec: TuningSpec) (data: Data) (store: MemoryStore) : int64[][] =
    let folds = store.Indices
    ok (Tuner.tune spec (Some store) Control.Default data) |> ignore

    Array.except folds store.Indices
    |> Array.map ((store :> IStore).Read >> Array.map BitConverter.DoubleToInt64Bits)

let private cases: (string * TuningSpec) list =
    [
        "least squares", plain
        "a fast search", { plain with Depth = Some Depth.Fast }
        "listed strengths", { plain with Lambdas = [ 0.5; 0.1 ] }
        "folds that move in batches",
        { plain with
            Folds = 21
            Depth = Some Depth.Fast
        }
        "relaxed fits that cease to exist",
        { plain with
            Model.Family = Family.Binomial
            Model.Relax = true
        }
    ]

[<Tests>]
let tests =
    testList
        "shards of tuning"
        [
            for name, spec in cases do
                test $"merged folds give a single run's paths: {name}" {
                    let data = dataOf spec.Model.Family
                    let single = merged spec data (MemoryStore())
                    Expect.isNonEmpty single "paths"
                    Expect.equal (merged spec data (sharded spec data)) single "bits"
                }

            test "a fold's saved points are used, and it is fitted again if they are too few" {
                let data = dataOf Family.Gaussian
                let codec = Checkpoint.ofFold (planOf plain data) Shape.Lasso
                let single = merged plain data (MemoryStore())

                let after (change: FoldPoint[] -> FoldPoint[]) : int64[][] =
                    let store = sharded plain data

                    for index in store.Indices[..1] do
                        Codec.load codec store index
                        |> Option.iter (change >> Codec.save codec store index)

                    merged plain data store

                Expect.equal (after (Array.take 3)) single "too short"
                Expect.notEqual (after (Array.map (fun point -> { point with Unexplained = 1.0 }))) single "changed"
            }
        ]
