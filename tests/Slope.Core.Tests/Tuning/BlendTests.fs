/// Blends, and the search over ridges.
module Slope.Core.Tests.BlendTests

open Expecto
open Slope.Core
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases
open Slope.Core.Tests.HardSignals

let private draw family rows features signal seed =
    HardSignals.table
        {
            Seed = seed
            Rows = rows
            Features = features
            Family = family
            Signal = signal
            Noise = 1.0
        }

let private blending =
    { TuningSettings.Default with
        Rule = Rule.Blend
    }

let private validate settings tuning data =
    ok (Tuning.validate settings tuning Control.Default data)

let private search ridges tuning =
    (ok (
        Tuning.validateRidges
            ridges
            FitSettings.Default
            tuning
            Control.Default
            (dense (draw Family.Gaussian 40 30 (Sparse 8) 1))
    ))
        .Tuned

/// A blend of the first rows of a table: its score, and its error and the lasso's on the others.
let private trial signal seed =
    let rows, table = 40, draw Family.Gaussian 440 25 signal seed
    let first (values: float[]) = Array.take rows values

    let training =
        { table with
            Columns = Array.map first table.Columns
            Response = first table.Response
            Weights = first table.Weights
        }

    let tuned =
        (validate FitSettings.Default { blending with Seed = seed } (dense training)).Tuned

    let error fit =
        Array.map2 (fun y eta -> (y - eta) ** 2.0) table.Response ((Plain.linear table fit)[0])
        |> Array.skip rows
        |> Array.average

    tuned, error tuned.Fit, error tuned.LassoFit

[<Tests>]
let tests =
    testList
        "Blends and ridges"
        [
            for family in [ Family.Gaussian; Family.Multinomial ] do
                test $"a {family} blend is the weighted mean of certified fits" {
                    let table = draw family 50 12 (Sparse 3) 2

                    let settings =
                        { FitSettings.Default with
                            Family = family
                            Keep = [ 5 ]
                        }

                    let validation = validate settings blending (dense table)
                    let blend = validation.Tuned.Fit
                    let weights = validation.Members |> Array.map _.Weight

                    let again =
                        validation.Members
                        |> Array.map (fun one -> fitWith settings one.Fit.Penalty (dense table))

                    near 1e-12 1.0 (Array.sum weights)
                    Expect.isGreaterThan weights.Length 3 "members"
                    Expect.all again _.Converged "certified"
                    Expect.equal blend.RelativeGap (again |> Array.map _.RelativeGap |> Array.max) "the worst gap"

                    let mean =
                        again
                        |> Array.map (Plain.linear table >> Array.concat)
                        |> Array.transpose
                        |> Array.map (Plain.dot weights)

                    allNear 1e-9 mean (Array.concat (Plain.linear table blend))
                    Expect.isLessThan blend.Explained (again |> Array.map _.Explained |> Array.max) "explained"

                    Expect.isGreaterThan
                        blend.Explained
                        (Plain.dot weights (again |> Array.map _.Explained))
                        "by convexity"
                }

            test "what a fold scores does not rest on the strengths that all folds chose" {
                let data = dense (draw Family.Gaussian 60 30 (Sparse 2) 3)
                let spec = specOf FitSettings.Default blending
                let plan = planOf spec data
                let grid, _ = ok (Grid.create spec true plan)

                let paths =
                    ok (Search.Search(plan, Some Depth.Usual, grid).Run(Control.Default, None))

                Expect.isFalse (Array.contains 0 paths[0].BestWithout) "no fold prefers the null model"

                let spoiled =
                    paths
                    |> Array.updateAt
                        0
                        { paths[0] with
                            Best = 0
                            FoldFits =
                                paths[0]
                                    .FoldFits.Add(
                                        0,
                                        paths[0].BestFits |> Array.map (fun fit -> { fit with Intercepts = [| 50.0 |] })
                                    )
                        }

                let weights, foldBlends = Blend.weighPaths plan Control.Default paths
                let spoiledWeights, spoiledBlends = Blend.weighPaths plan Control.Default spoiled
                Expect.notEqual (Array.map fst spoiledWeights) (Array.map fst weights) "weights"
                Expect.equal spoiledBlends foldBlends "the folds' blends"
            }

            test "in noise, a blend's score is unbiased, though the best score is optimistic" {
                let runs = Array.init 40 (trial Nothing)

                // Each score is taken against the null model's on the same folds, which removes most of its chance.
                let excess (score: Tuned -> float) =
                    runs
                    |> Array.map (fun (tuned, _, _) -> score tuned - (Array.head tuned.Surface).Mean)

                let standardized (values: float[]) =
                    let mean = Array.average values
                    mean / sqrt (Array.averageBy (fun value -> (value - mean) ** 2.0) values / 39.0)

                Expect.isGreaterThan (standardized (excess _.Best.Mean)) -2.0 "the blend"
                Expect.isLessThan (standardized (excess (_.Surface >> Array.map _.Mean >> Array.min))) -2.0 "the best"
            }

            test "a blend beats the lasso on many like effects, and gives up its dense members on one huge effect" {
                let ratio signal =
                    let runs = Array.init 8 (trial signal)

                    (runs |> Array.sumBy (fun (_, blend, _) -> blend))
                    / (runs |> Array.sumBy (fun (_, _, lasso) -> lasso))

                Expect.isLessThan (ratio (Sparse 20)) 0.95 "dense"
                Expect.isLessThan (ratio (Dominant 1.5)) 1.1 "sparse"
            }

            test "listed ridges are all tried, and the plain lasso is only compared" {
                let tuned =
                    search
                        (Ridges.Given [ 0.5; 2.0 ])
                        { TuningSettings.Default with
                            Shape = Some Shape.Lasso
                        }

                Expect.equal (tuned.Surface |> Array.map _.Penalty.Ridge |> Array.distinct) [| 0.5; 2.0; 0.0 |] "ridges"
                Expect.equal (tuned.Fit.Penalty.Ridge, tuned.LassoFit.Penalty.Ridge) (0.5, 0.0) "chosen"
            }

            test "a strength of 0 tunes ridge alone, to the best of a plain grid" {
                let alone =
                    { TuningSettings.Default with
                        Lambdas = [ 0.0 ]
                    }

                let tuned = search Ridges.Auto alone

                let listed =
                    search (Ridges.Given [ for power in -16 .. 12 -> 10.0 ** (float power / 4.0) ]) alone

                Expect.equal (tuned.Fit.Penalty.Lambda, tuned.Fit.Terms.Length) (0.0, 30) "ridge alone"
                nearRelative 0.01 listed.Best.Mean tuned.Best.Mean
            }

            test "the default ridges include none, so they can only lower the score" {
                let tuned = search Ridges.Auto TuningSettings.Default

                Expect.isLessThanOrEqual
                    tuned.Best.Mean
                    (search (Ridges.Given []) TuningSettings.Default).Best.Mean
                    "score"

                Expect.exists tuned.Surface (fun score -> score.Penalty.Lambda = 0.0) "ridge alone"

                Expect.exists
                    tuned.Surface
                    (fun score -> score.Penalty.Shape.IsTwoLevel && score.Penalty.Ridge > 0.0)
                    "two levels"
            }
        ]
