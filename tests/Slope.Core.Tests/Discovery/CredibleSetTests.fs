/// Regions, credible sets and effects, and the rule that makes the list.
module Slope.Core.Tests.Discovery.CredibleSetTests

open Expecto
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private support passes probability clear =
    {
        Passes = passes
        Probability = probability
        Clear = clear
    }

let private listed supports =
    Decision.discoveries 0.1 (Array.ofList supports) |> Set.toList

[<Tests>]
let tests =
    testList
        "credible sets"
        [
            test "a strong signal that two columns reproduce is found, in a region that passes its test" {
                let columns = Columns.draw 3 300 40 0.0 0.0
                // Each part has a correlation of 0.7 with their sum, so all three are clusters of their own at a cut of 0.9.
                columns[5] <- Array.map2 (+) columns[10] columns[20]

                let found =
                    dataOf columns (noisy 1 columns [ 5, 14.0 ])
                    |> Discoveries.select FitSettings.Default oneThread 0.1 0.9
                    |> ok

                let region = found.Found |> Array.find (_.Features >> Array.contains 5)
                Expect.contains region.CredibleSet 5 "credible set"
                Expect.isGreaterThan region.Probability 0.95 "probability"
                Expect.isLessThan region.PValue 1e-6 "p-value"
                Expect.equal (found.Clusters |> Array.collect _.Features |> Array.sort) [| 0..39 |] "cover"
            }

            test "a set is that of the exact posterior of one effect, and the effect is the lead's least-squares slope" {
                let columns = Columns.draw 2 400 30 0.998 0.0 |> Array.map (Array.map ((*) 10.0))
                let response = noisy 3 columns [ 12, -12.0 ]
                let found = Array.exactlyOne (select columns response).Found

                // With one effect and flat priors, a column's probability is in proportion to (1 − r²)^(−n/2).
                let exact =
                    columns
                    |> Array.map (fun column -> (1.0 - pown (Correlation.Pearson(column, response)) 2) ** -200.0)
                    |> Numerics.Vectors.normalized

                // The chains' own error in such a mass is about 0.01.
                let massOf = Array.sumBy (Array.get exact)
                Expect.isGreaterThan found.CredibleSet.Length 4 "the data leave a choice"
                Expect.isGreaterThan (massOf found.CredibleSet) 0.92 "it holds the effect"

                Expect.isLessThan
                    (massOf found.CredibleSet[.. found.CredibleSet.Length - 2])
                    0.98
                    "and has none to spare"

                let lead, effect = columns[found.Lead], found.Effect.Value
                let error = 1.0 / (20.0 * lead.StandardDeviation())
                near (0.5 * error) (lead.Covariance response / lead.Variance()) effect.Estimate

                // Noise can favour two opposite effects on near copies, which widens that response's interval.
                let widthOf (discovery: ClusterEvidence) =
                    (discovery.Effect.Value.Upper - discovery.Effect.Value.Lower)
                    * columns[discovery.Lead].StandardDeviation()

                let others =
                    [
                        for seed in 4..5 -> Array.exactlyOne (select columns (noisy seed columns [ 12, -12.0 ])).Found
                    ]

                nearRelative 0.2 (2.0 * 1.645 / 20.0) ((List.map widthOf (found :: others)).Median())
            }

            test "the set of a cluster with two effects holds both" {
                let columns = Columns.draw 4 400 6 0.85 0.0

                let found =
                    Array.exactlyOne (select columns (noisy 1 columns [ 1, 20.0; 3, 14.0 ])).Found

                Expect.equal (Array.sort found.CredibleSet) [| 1; 3 |] "set"
            }

            test "a lone cluster is listed if it is sure, or if it passes its test and is likely" {
                Expect.equal
                    ([
                        support false 1.0 0.95
                        support true 0.6 0.3
                        support true 0.4 0.3
                        support false 1.0 0.8
                     ]
                     |> List.map (List.singleton >> listed))
                    [ [ 0 ]; [ 0 ]; []; [] ]
                    "lists"
            }

            test "sure discoveries leave room for a few less certain ones, and none for implausible ones" {
                let sure = List.replicate 9 (support true 1.0 1.0)

                let extra supports =
                    listed (sure @ supports) |> List.filter (fun index -> index >= 9)

                Expect.equal (extra [ support true 0.3 0.1; support true 0.05 0.0 ]) [ 9 ] "by their tests"
                Expect.equal (extra (List.replicate 9 (support false 0.9 0.76))).Length 6 "by their probabilities"
                Expect.isEmpty (extra [ support false 1.0 0.6 ]) "a large cluster among many weak effects"
            }
        ]
