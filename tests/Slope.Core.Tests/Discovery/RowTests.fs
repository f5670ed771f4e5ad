/// Selection for counts and times, and on rows that are rare, dependent or from several populations.
module Slope.Core.Tests.Discovery.RowTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private columns = Columns.draw 1 400 12 0.3 0.0
let private linear = signal columns [ 2, 12.0; 9, -10.0 ]
let private offsets = normals 3 400 |> Array.map (fun z -> 0.5 * z)

let private countsOf mean dispersion =
    let random = Random 1

    Array.map2 (+) linear offsets
    |> Array.map (fun eta ->
        float (Poisson.Sample(random, mean * exp eta * Gamma.Sample(random, dispersion, dispersion))))
    |> dataOf columns
    |> Data.withOffsets offsets
    |> ok

let private times =
    let random = Random 2

    let uncensored =
        linear |> Array.map (fun eta -> Exponential.Sample(random, exp eta))

    let censoring = linear |> Array.map (fun _ -> Exponential.Sample(random, 0.5))

    dataOf columns (Array.map2 min uncensored censoring)
    |> Data.withEvents (Array.map2 (<) uncensored censoring)
    |> ok

let private walk seed =
    normals seed 200 |> Array.scan (+) 0.0 |> Array.tail

[<Tests>]
let tests =
    testList
        "selection's rows"
        [
            for name, family, data in
                [
                    "counts", Family.Poisson, countsOf 3.0 1e6
                    "overdispersed counts", Family.NegativeBinomial 2.0, countsOf 3.0 2.0
                    "counts of millions", Family.NegativeBinomial 10.0, countsOf 1e6 10.0
                    "times", Family.Cox TieMethod.Efron, times
                ] do
                test $"the effects on {name} are those of maximum likelihood, and a check finds its signals" {
                    let settings =
                        { FitSettings.Default with
                            Family = family
                        }

                    let found = Discoveries.select settings oneThread 0.02 0.5 data |> ok
                    Expect.equal (leads found) [| 2; 9 |] "found"

                    let refit =
                        Regression.fit
                            { settings with Keep = [ 2; 9 ] }
                            oneThread
                            (Penalty.unchecked 100.0 Shape.Lasso)
                            data
                        |> ok
                        |> Fit.coefficients 0

                    for cluster in found.Found do
                        let effect = cluster.Effect.Value
                        let error = (effect.Upper - effect.Lower) / 3.29
                        near error refit[cluster.Lead] effect.Estimate
                        Expect.isLessThan error 0.08 "error"
                        Expect.isLessThan cluster.PValue 1e-4 "p-value"

                    Expect.isGreaterThan (PlantedCheck.run oneThread 3 1 found |> ok).Power.Mean 0.7 "power"
                }

            test "a check keeps the number of cases, so ten of them give little power" {
                let columns = Columns.draw 5 300 40 0.0 0.0
                let rare = Array.init 300 (fun row -> if row % 30 = 0 then 1.0 else 0.0)
                let check = selectWith binomial columns rare |> PlantedCheck.run oneThread 6 1 |> ok
                Expect.isLessThan check.Power.Mean 0.3 "power"
            }

            test "dependent rows are noticed: a series, neighbouring repeats and scattered ones" {
                let isNoticed columns response =
                    (select columns response).RowCorrelation.IsSome

                let repeated subjectOf =
                    let spread (values: float[]) =
                        Array.init 200 (subjectOf >> Array.get values)

                    isNoticed
                        (Columns.draw 1 50 20 0.0 0.0 |> Array.map spread)
                        (Array.map2 (+) (spread (normals 7 50)) (normals 8 200))

                let walks, plain =
                    Array.init 20 (fun seed -> walk (100 * seed)), Columns.draw 1 200 20 0.5 0.0

                Expect.isTrue (isNoticed walks (walk 77)) "a series"
                Expect.isTrue (repeated (fun row -> row / 4)) "four rows for each subject"
                Expect.isTrue (repeated (fun row -> row % 50)) "in any order"
                Expect.isFalse (isNoticed walks (noisy 1 walks [ 3, 10.0 ])) "independent noise on drifting columns"
                Expect.isFalse (isNoticed plain (Array.sort (normals 9 200))) "a sorted response"
            }

            test "strong effects of all columns are not taken for a structure that they share" {
                let columns = Columns.draw 6 600 40 0.0 0.3

                let found =
                    selectQuickly FitSettings.Default columns (noisy 1 columns [ for column in 0..39 -> column, 8.0 ])

                Expect.hasLength found.Setup.Structure 1 "the common factor"
                Expect.hasLength found.Found 40 "discoveries"
            }

            test "classes that follow the population alone seldom give a discovery" {
                let random = Random 3

                let markers =
                    Array.init 200 (fun _ ->
                        let frequencies = Array.init 2 (fun _ -> Beta.Sample(random, 4.0, 4.0))
                        Array.init 200 (fun row -> float (Binomial.Sample(random, frequencies[row % 2], 2))))

                let logOdds = Array.init 200 (fun row -> if row % 2 = 0 then 1.5 else -1.5)

                let runs =
                    Array.init 12 (fun run ->
                        classes (SeededRandom.stream 1 run) logOdds |> selectQuickly binomial markers)

                let population = (Array.exactlyOne runs[0].Setup.Structure).Values
                Expect.isGreaterThan (abs (Vectors.dot population logOdds) / 300.0) 0.95 "the component"
                // At a rate of 0.1, more would have a chance of 0.03.
                Expect.isLessThanOrEqual (runs |> Array.filter (_.Found >> Array.isEmpty >> not)).Length 3 "runs"
            }
        ]
