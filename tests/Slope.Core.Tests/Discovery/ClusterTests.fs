module Slope.Core.Tests.Discovery.ClusterTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Discovery.Planted

/// Joins the best pair of all, with its mean taken afresh.
let private plainLinkage cut (columns: float[][]) =
    let alike = Correlation.PearsonMatrix(columns).PointwiseAbs()

    let mean (first, second) =
        List.allPairs first second |> List.averageBy (fun (i, j) -> alike[i, j])

    let join (clusters: int list list) =
        List.allPairs clusters clusters
        |> List.filter (fun (first, second) -> first < second && mean (first, second) >= cut)
        |> List.sortByDescending mean
        |> List.tryHead
        |> Option.map (fun (first, second) -> List.sort (first @ second) :: List.except [ first; second ] clusters)

    iterate columns.Length join (List.init columns.Length List.singleton)
    |> List.sort
    |> List.map Array.ofList
    |> Array.ofList

let private inParts most cut (matrix: Slope.Core.Matrix) =
    let data = Data.create matrix (Array.zeroCreate matrix.Rows) |> ok
    let design = DesignMatrix.create FitSettings.Default false data
    ColumnClusters.inParts most Control.Default cut (Posterior.Neighbours.find oneThread design) design

let private clustersOf = inParts 1000

[<Tests>]
let tests =
    testList
        "clusters"
        [
            propertyAt
                0.4
                "are those of plain average linkage"
                (Gen.zip3 (Gen.choose (1, 100_000)) (between -0.95 0.95) (between 0.1 0.9))
                (fun (seed, rho, cut) ->
                    let columns = Columns.draw seed 15 (1 + seed % 18) rho 0.3
                    Expect.equal (clustersOf cut (Columns.dense columns)) (plainLinkage cut columns) "clusters")

            test "a cut of 1 joins copies in any units and of either sign, across parts, and nothing else" {
                let columns = Columns.draw 1 30 600 0.999 0.0
                columns[599] <- columns[3] |> Array.map (fun x -> 7.0 - 1e6 * x)
                columns[300] <- Array.copy columns[3]

                let joined =
                    inParts 100 1.0 (Columns.dense columns)
                    |> Array.filter (fun cluster -> cluster.Length > 1)

                Expect.equal joined [| [| 3; 300; 599 |] |] "copies"
            }

            test "parts keep the clusters of columns that are shuffled through the file" {
                let columns =
                    Array.init 60 (fun block -> Columns.draw block 200 5 0.9 0.0)
                    |> Array.concat
                    |> Array.randomShuffleWith (System.Random 1)
                    |> Columns.dense

                let whole = clustersOf 0.5 columns
                Expect.equal whole.Length 60 "blocks"
                Expect.equal (inParts 32 0.5 columns) whole "clusters"
            }

            test "sparse columns have the clusters of dense ones" {
                let columns =
                    counts 2 4000 40
                    |> Array.map (Array.map (fun count -> if count > 1.0 then count else 0.0))

                let dense = clustersOf 0.15 (Columns.dense columns)
                Expect.isLessThan dense.Length columns.Length "some are joined"
                Expect.equal (clustersOf 0.15 (Columns.sparse columns)) dense "clusters"
            }

            test "many equal similarities end in one cluster" {
                let similarity = Array.init 50 (fun _ -> Array.create 50 0.7)
                Expect.equal (Linkage.average 0.5 50 similarity) [| [| 0..49 |] |] "one"
            }
        ]
