module Slope.Core.Tests.Discovery.TailTests

open System
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Discovery.Planted

let private share count (happens: unit -> bool) =
    Seq.init count (fun _ -> if happens () then 1.0 else 0.0) |> Seq.average

[<Tests>]
let tests =
    testList
        "selection's tails"
        [
            property "one row has Student's tail" (Gen.zip (between 2.0 50.0) (between 1.0 6.0)) (fun (df, x) ->
                let exact = 2.0 * StudentT.CDF(0.0, 1.0, df, -x)
                nearRelative 1e-6 exact (PValues.student df x)
                nearRelative 0.01 exact (PValues.mixture (PValues.variances df 1e6) [| 1.0 |] x))

            test "a few rows of t₄ noise have the simulated tail, where the normal one is far too thin" {
                let shares, random = [| 0.5; 0.2; 0.1; yield! Array.create 20 0.01 |], Random 1

                let sum () =
                    shares
                    |> Array.sumBy (fun part -> sqrt part * StudentT.Sample(random, 0.0, sqrt 0.5, 4.0))
                // The standard error is 7% of the share.
                let simulated = share 100_000 (fun () -> abs (sum ()) > 4.0)

                let variances =
                    PValues.variances 4.0 1e6 |> Array.map (fun (v, mass) -> 0.5 * v, mass)

                nearRelative 0.25 simulated (PValues.mixture variances shares 4.0)
                Expect.isLessThan (PValues.normal 4.0) (simulated / 20.0) "normal"
            }

            test "a rare class has the tail of all outcomes" {
                let contrast, logOdds =
                    normals 1 16, normals 2 16 |> Array.map (fun z -> z / 2.0 - 1.5)

                let outcomes =
                    Array.zip contrast (Array.map MathNet.Numerics.SpecialFunctions.Logistic logOdds)
                    |> Array.fold
                        (fun sums (u, mean) ->
                            [|
                                for sum, chance in sums do
                                    sum + u * (1.0 - mean), chance * mean
                                    sum - u * mean, chance * (1.0 - mean)
                            |])
                        [| 0.0, 1.0 |]

                for x in [ 3.0; 4.0; 5.0 ] do
                    let exact =
                        outcomes
                        |> Array.sumBy (fun (sum, chance) -> if abs sum >= x then chance else 0.0)

                    nearRelative 0.15 exact (PValues.bernoulli logOdds contrast x)
            }

            for overdispersion in [ 0.0; 0.5 ] do
                test $"the tail of counts with the overdispersion {overdispersion} is that of a simulation" {
                    let random, means = Random 4, Array.init 12 (fun row -> 0.3 * float (row + 1))
                    let contrast = Array.init 12 (fun row -> sin (float (3 * row + 1)))

                    let noise () =
                        if overdispersion = 0.0 then
                            1.0
                        else
                            Gamma.Sample(random, 1.0 / overdispersion, 1.0 / overdispersion)

                    let sums =
                        Array.init 100_000 (fun _ ->
                            Array.map2
                                (fun u mean -> u * (float (Poisson.Sample(random, mean * noise ())) - mean))
                                contrast
                                means
                            |> Array.sum
                            |> abs)
                        |> Array.sortDescending

                    // 500 sums lie beyond, so the simulation's own error is 4.5%.
                    nearRelative 0.15 0.005 (PValues.counts overdispersion means contrast sums[500])
                }

            test "the largest possible sum has at least its own chance" {
                let pValue =
                    PValues.bernoulli (Array.create 3 (log (0.1 / 0.9))) (Array.create 3 1.0) 2.7

                Expect.isTrue (pValue >= 0.999e-3 && pValue < 2e-3) $"p = {pValue}"
            }

            for rho in [ 0.0; 0.8; 0.99; 1.0 ] do
                test $"the largest of six statistics in a chain of correlation {rho} is bounded closely" {
                    let random = Random 2

                    let largest () =
                        Seq.init 5 (fun _ -> Normal.Sample(random, 0.0, sqrt (1.0 - rho * rho)))
                        |> Seq.scan (fun last fresh -> rho * last + fresh) (Normal.Sample(random, 0.0, 1.0))
                        |> Seq.map abs
                        |> Seq.max

                    // The standard error is at most 3% of the share.
                    let simulated = share 100_000 (fun () -> largest () > 2.5758)

                    let correlations =
                        Array.init 6 (fun i -> Array.init 6 (fun j -> pown rho (abs (i - j))))

                    let ratio = 0.01 * PValues.multiplicity correlations 0.01 / simulated
                    Expect.isTrue (ratio > 0.92 && ratio < 1.25) $"the bound is {ratio} times the share"
                }

            test "the threshold steps up past a p-value that fails on its own" {
                near 1e-15 0.06 (WeightedBh.threshold 0.1 [| 0.9; 0.05; 0.03; 0.055; 0.081 |])
                near 1e-15 0.05 (WeightedBh.threshold 0.1 [| 0.9; 0.06 |])
            }

            test "no weight makes a discovery of a p-value above q" {
                Expect.isGreaterThan (WeightedBh.weighted 0.1 0.11 50.0) 0.1 "above"
                near 1e-15 0.002 (WeightedBh.weighted 0.1 0.1 50.0)
            }

            test "weights of independent tests keep the rate, with effects of one sign in the larger clusters" {
                let run seed =
                    let isSignal k = k < 30

                    let tests =
                        normals seed 200
                        |> Array.mapi (fun k z -> if isSignal k then z + 3.0 else z)
                        |> Array.map (fun z ->
                            {
                                Lead = 0
                                Direction = sign z
                                PValue = PValues.normal z
                            })

                    let weights =
                        WeightedBh.weights
                            (Array.init 200 (fun k -> if k < 60 then 5 else 1))
                            (normals (seed + 1) 200)
                            tests

                    let weighted =
                        Array.map2 (fun test -> WeightedBh.weighted 0.1 test.PValue) tests weights

                    let threshold = WeightedBh.threshold 0.1 weighted
                    let found = [| 0..199 |] |> Array.filter (fun k -> weighted[k] <= threshold)
                    float (Array.filter (isSignal >> not) found).Length / float (max 1 found.Length)

                // The standard error is 0.004.
                near 0.015 0.095 (Seq.init 250 (fun index -> run (SeededRandom.derive 1 index)) |> Seq.average)
            }
        ]
