/// Seeded simulations of the false discovery rate. Each bound is q and two standard errors.
module Slope.Core.Tests.Discovery.RateTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Simulation
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Discovery.Planted

let private correlated = Columns.draw 1 150 180 0.8 0.3
let private words = counts 1 150 120

let private simulate runs settings (columns: float[][]) signals size (respond: Random -> float[] -> float[]) =
    let fdp, power =
        Array.init runs (fun run ->
            let random = SeededRandom.stream 1 run
            let truth = [| 0 .. columns.Length - 1 |] |> Array.randomSampleWith random signals

            let effects =
                truth |> Array.map (fun column -> column, size * float (2 * random.Next 2 - 1))

            let found =
                (signal columns effects |> respond random |> selectQuickly settings columns).Found

            let hits =
                found
                |> Array.map (fun cluster -> (Set.intersect (set truth) (set cluster.Features)).Count)

            float (Array.filter ((=) 0) hits).Length / float (max 1 found.Length),
            float (Array.sum hits) / float (max 1 signals))
        |> Array.unzip

    { Values = fdp }, { Values = power }

let private expectControlled (fdp: Measured) =
    Expect.isLessThan fdp.Mean (0.1 + 2.0 * fdp.StandardError.Value) "FDR"

let private normal (random: Random) =
    Array.map (fun mean -> Normal.Sample(random, mean, 1.0))

[<Tests>]
let tests =
    testList
        "selection's rates"
        [
            test "the rate holds with power on correlated columns, and the check measures the same" {
                let fdp, power = simulate 40 FitSettings.Default correlated 6 6.0 normal
                expectControlled fdp
                Expect.isGreaterThan power.Mean 0.6 "power"

                let check =
                    select correlated (noisy 1 correlated [ 9, 9.0 ])
                    |> PlantedCheck.run Control.Default 20 1
                    |> ok

                let error (first: Measured) (second: Measured) =
                    sqrt (pown first.StandardError.Value 2 + pown second.StandardError.Value 2)

                Expect.equal (check.Signals, check.IsAboveTarget) (6, false) "check"
                near (3.0 * error power check.Power) power.Mean check.Power.Mean
                near (3.0 * error fdp check.Fdr) fdp.Mean check.Fdr.Mean
            }

            test "the rate holds with power for two classes" {
                let fdp, power = simulate 30 binomial correlated 3 16.0 classes
                expectControlled fdp
                Expect.isGreaterThan power.Mean 0.5 "power"
            }

            test "the rate holds among many weak signals" {
                simulate 30 FitSettings.Default correlated 25 3.5 normal
                |> fst
                |> expectControlled
            }

            let lengths = Array.transpose words |> Array.map (Array.sum >> (+) 1.0 >> sqrt)

            for name, settings, respond in
                [
                    "t₃ noise",
                    FitSettings.Default,
                    fun random -> Array.map (fun _ -> StudentT.Sample(random, 0.0, 1.0, 3.0))
                    "noise that grows with the text",
                    FitSettings.Default,
                    fun random -> normal random >> Array.map2 (*) lengths
                    "a rare class", binomial, fun random -> Array.map (fun _ -> -2.0) >> classes random
                ] do
                test $"rare counts and {name} seldom give a discovery" {
                    simulate 50 settings words 0 0.0 respond |> fst |> expectControlled
                }

            test "a check is above its target only beyond two standard errors" {
                let isAbove fdp = { Values = fdp }.IsClearlyAbove 0.1

                Expect.equal (isAbove [| 0.2; 0.3; 0.25 |], isAbove [| 0.0; 0.5; 0.25 |]) (true, false) "verdicts"
            }
        ]
