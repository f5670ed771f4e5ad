module Slope.Core.Tests.Discovery.DiscoveriesTests

open System
open System.Threading
open Expecto
open Slope.Core
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private columns = Columns.draw 1 100 150 0.7 0.0
let private response = noisy 1 columns [ 20, 10.0; 90, -10.0 ]
let private selection = lazy (select columns response)

let private pValues (found: Discoveries) =
    found.Clusters |> Array.map (_.PValue >> log)

let private holding column (found: Discoveries) =
    found.Clusters |> Array.find (_.Features >> Array.contains column)

let private refused (words: string) outcome =
    match outcome with
    | Error(error: SlopeError) -> Expect.stringContains error.Message words "message"
    | Ok found -> failtest $"Expected a refusal, but got {found}"

[<Tests>]
let tests =
    testList
        "discoveries"
        [
            test "signals are found with their directions, and the clusters cover each column once" {
                let found = selection.Value

                Expect.equal
                    (found.Found
                     |> Array.map (fun cluster -> cluster.Lead, cluster.Direction)
                     |> Array.sort)
                    [| 20, 1; 90, -1 |]
                    "found"

                Expect.equal (found.Clusters |> Array.collect _.Features |> Array.sort) [| 0..149 |] "cover"
            }

            test "one strong signal is a discovery, in least squares and in classes that it separates" {
                Expect.equal (select columns (noisy 2 columns [ 40, 9.0 ]) |> leads) [| 40 |] "least squares"

                Expect.equal
                    (signal columns [ 40, 1e6 ]
                     |> classes (Random 1)
                     |> selectWith binomial columns
                     |> leads)
                    [| 40 |]
                    "classes"
            }

            test "with no noise, or with a dozen rows, only the signals are found" {
                Expect.equal (select columns (signal columns [ 20, 1.0; 90, 3.0 ]) |> leads) [| 20; 90 |] "no noise"
                let few = Columns.draw 2 12 2000 0.9 0.0
                Expect.equal (select few (noisy 1 few [ 40, 300.0 ]) |> leads) [| 40 |] "few rows"
            }

            test "the units of the response and of the columns change nothing" {
                let scaled =
                    columns
                    |> Array.mapi (fun j -> Array.map (fun x -> (x + 100.0) * pown 10.0 (j % 9 - 4)))

                allNear
                    1e-5
                    (pValues selection.Value)
                    (pValues (select scaled (response |> Array.map (fun y -> 1e-20 * (y - 1e4)))))
            }

            test "sparse columns give the dense ones' p-values" {
                let words = counts 3 150 80
                let y = noisy 3 words [ 0, 8.0; 20, 8.0 ]

                let found =
                    Data.create (Columns.sparse words) y
                    |> ok
                    |> Discoveries.select FitSettings.Default oneThread 0.1 0.5
                    |> ok

                allNear 1e-6 (pValues (select words y)) (pValues found)
            }

            test "copies share a discovery and its credible set, and are a region if their groups differ" {
                let copied = Array.append columns [| columns[20] |]
                let together = select copied response

                Expect.equal
                    ((holding 150 together).Lead, (holding 150 together).CredibleSet)
                    (20, [| 20; 150 |])
                    "together"

                allNear 0.05 [| 0.5; 0.5 |] [| together.Probabilities[20]; together.Probabilities[150] |]

                let apart =
                    selectWith
                        { FitSettings.Default with
                            Groups = Some [| 0..150 |]
                        }
                        copied
                        response

                Expect.equal (leads apart, (holding 20 apart).Features) ([| 20; 90 |], [| 20; 150 |]) "apart"
                Expect.isLessThan (holding 20 apart).PValue 1e-6 "the region's p-value"
            }

            test "a kept confounder and its copy are not tested, and take their proxy's evidence" {
                let age = normals 5 100
                let proxy = Array.map2 (+) age (normals 6 100)
                let y = Array.map2 (fun a value -> 3.0 * a + value) age response
                Expect.isTrue (holding 150 (select (Array.append columns [| proxy |]) y)).IsDiscovery "unadjusted"

                let found =
                    selectWith
                        { FitSettings.Default with
                            Keep = [ 151; 152 ]
                        }
                        (Array.append columns [| proxy; age; age |])
                        y

                Expect.equal (leads found) [| 20; 90 |] "adjusted"
                Expect.equal (found.Clusters |> Array.sumBy _.Features.Length) 151 "tested"
            }

            test "an offset is taken off a least-squares response" {
                let offsets = normals 9 100

                let data =
                    dataOf columns (Array.map2 (+) response offsets)
                    |> Data.withOffsets offsets
                    |> ok

                allNear
                    1e-6
                    (pValues selection.Value)
                    (Discoveries.select FitSettings.Default oneThread 0.1 0.5 data |> ok |> pValues)
            }

            test "one wild row does not make its own column a discovery" {
                let single = Array.init 100 (fun row -> if row = 7 then 1.0 else 0.0)

                let found =
                    select
                        (Array.append columns [| single |])
                        (Array.map2 (fun x e -> 50.0 * x + e) single (normals 4 100))

                Expect.isEmpty found.Found "found"
            }

            test "threads change neither the list nor the check, and progress rises to 1" {
                let run threads =
                    let reports = ResizeArray()

                    let control =
                        { Control.Default with
                            Threads = threads
                            Progress = reports.Add
                        }

                    let found =
                        Discoveries.select FitSettings.Default control 0.1 0.5 (dataOf columns response)
                        |> ok

                    Expect.equal (List.ofSeq reports) (List.sort (List.ofSeq reports)) "rising"
                    near 1e-12 1.0 (Seq.last reports)
                    pValues found, (PlantedCheck.run control 4 1 found |> ok).Power.Values

                Expect.equal (run 3) (run 1) "results"
            }

            test "selection and its check can be cancelled while they run" {
                let cancelling () =
                    let source = new CancellationTokenSource()

                    { oneThread with
                        Cancellation = source.Token
                        Progress = fun _ -> source.Cancel()
                    }

                Expect.throwsT<OperationCanceledException>
                    (fun () ->
                        Discoveries.select FitSettings.Default (cancelling ()) 0.1 0.5 (dataOf columns response)
                        |> ignore)
                    "select"

                Expect.throwsT<OperationCanceledException>
                    (fun () -> PlantedCheck.run (cancelling ()) 5 1 selection.Value |> ignore)
                    "check"
            }

            test "what selection cannot serve is refused with its cause" {
                let data, usual = dataOf columns response, FitSettings.Default

                let run settings =
                    Discoveries.select settings oneThread 0.1 0.5

                Discoveries.select usual oneThread nan 0.5 data
                |> refused "false discovery rate"

                Discoveries.select usual oneThread 0.1 0.0 data |> refused "joins columns"
                run { usual with Family = Family.Gamma } data |> refused "survival times"
                run { usual with Family = Family.Poisson } data |> refused "negative"

                run
                    { usual with
                        Family = Family.Cox TieMethod.Efron
                    }
                    data
                |> refused "event"

                run { usual with Intercept = false } data |> refused "intercept"
                run binomial data |> refused "0 or 1"

                run usual (Data.withWeights (Array.create 100 2.0) data |> ok)
                |> refused "weights"

                run usual (Data.withOrder response data |> ok) |> refused "independent rows"
                run usual (dataOf columns (Array.create 100 3.0)) |> refused "constant"

                run { usual with Keep = [ 3 ] } (dataOf columns columns[3])
                |> refused "fit it exactly"

                run { usual with Keep = [ 0 ] } (dataOf columns[..0] response)
                |> refused "nothing to select"

                run { usual with Keep = [ 0..94 ] } data |> refused "95 kept"

                run { binomial with Keep = [ 40 ] } (signal columns [ 40, 1e6 ] |> classes (Random 1) |> dataOf columns)
                |> refused "40"

                PlantedCheck.run oneThread 1 1 selection.Value |> refused "2 runs"
            }
        ]
