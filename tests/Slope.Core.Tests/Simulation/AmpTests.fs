module Slope.Core.Tests.Simulation.AmpTests

open Expecto
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Simulation.Problems

let private setting = sized Units.Paper 0.2 (500, 1000) 1.0 (Prior.constant 5.0)
let private normalized = penaltyOf 2.0 twoLevels

let private problems =
    lazy (Array.init 12 (fun seed -> (draw RandomDesign.Default seed setting).Data))

let private amp settings penalty data =
    Amp.run settings Control.Default penalty data

[<Tests>]
let tests =
    testList
        "AMP"
        [
            test "its iterates track the state evolution, which ends at the prediction's tau" {
                let predicted = Amp.predictedTaus 200 setting normalized |> ok
                near 1e-12 (sqrt 11.0) predicted[0]
                nearRelative 1e-9 (Prediction.ofNormalized setting normalized |> ok).Tau predicted[200]

                let runs =
                    Array.init 12 (fun seed ->
                        amp
                            { AmpSettings.Default with
                                MaxIterations = 8
                            }
                            normalized
                            problems.Value[seed]
                        |> ok)

                Expect.isFalse runs[0].Converged "eight iterations are too few"

                for iteration in 0..8 do
                    nearRelative 0.03 predicted[iteration] (runs |> Array.averageBy _.Taus[iteration])
            }

            for name, penalty in
                [
                    "two levels", normalized
                    "the lasso", penaltyOf 1.3 Shape.Lasso
                    "BH", penaltyOf 0.6 (Shape.Bh 0.3)
                ] do
                test $"its fixed point is the fit at the calibrated strength for {name}" {
                    let strengthOf seed =
                        let data = problems.Value[seed]

                        let found =
                            amp
                                { AmpSettings.Default with
                                    Tolerance = 1e-10
                                }
                                penalty
                                data
                            |> ok

                        Expect.isTrue found.Converged "converged"

                        allNear
                            1e-5
                            (Regression.fit asDrawn Control.Default found.Penalty data
                             |> ok
                             |> Fit.coefficients 0)
                            found.Coefficients

                        500.0 * found.Penalty.Lambda

                    nearRelative
                        0.05
                        (Prediction.ofNormalized setting penalty |> ok).Penalty.Lambda
                        (Array.averageBy strengthOf [| 0..7 |])
                }

            test "it converges on every small problem, also where the plain iterates swing" {
                let small = sized Units.Paper 0.2 (150, 300) 1.0 (Prior.constant 5.0)

                let runs =
                    Array.init 30 (fun seed ->
                        amp AmpSettings.Default normalized (draw RandomDesign.Default seed small).Data
                        |> ok)

                Expect.isEmpty (runs |> Array.filter (_.Converged >> not) |> Array.map _.RelativeGap) "gaps"
            }

            test "the scale of the entries changes only the units" {
                let data =
                    (sized Units.Paper 0.1 (100, 150) 1.0 (Prior.constant 5.0)
                     |> draw RandomDesign.Default 1)
                        .Data

                let run data =
                    amp AmpSettings.Default normalized data |> ok

                let larger =
                    dataOf (columnsOf data |> Array.map (Array.map ((*) 8.0))) data.Response

                allNear 1e-9 (run data).Coefficients ((run larger).Coefficients |> Array.map ((*) 8.0))
            }

            test "it says that it diverges on correlated or uncentred columns, or with too small an alpha" {
                let data = problems.Value[1]

                let uncentred =
                    dataOf (columnsOf data |> Array.map (Array.map ((+) 0.02))) data.Response

                amp AmpSettings.Default normalized (draw (correlated 0.8) 1 setting).Data
                |> refusedFor "diverged"

                amp AmpSettings.Default normalized uncentred |> refusedFor "diverged"

                amp AmpSettings.Default (penaltyOf 0.1 Shape.Lasso) data
                |> refusedFor "diverged"
            }

            test "a zero response gives zeros, and bad input is refused" {
                let data = dataOf [| [| 1.0; -1.0 |] |] [| 0.0; 0.0 |]
                let found = amp AmpSettings.Default normalized data |> ok
                Expect.equal (found.Coefficients, found.Converged) ([| 0.0 |], true) "zeros"

                amp AmpSettings.Default (penaltyOf 0.0 Shape.Lasso) data
                |> refusedFor "normalized strength"

                amp AmpSettings.Default normalized (Data.withWeights [| 1.0; 2.0 |] data |> ok)
                |> refusedFor "weights"

                amp AmpSettings.Default normalized (dataOf [| [| 0.0; 0.0 |] |] [| 1.0; 2.0 |])
                |> refusedFor "length"
            }
        ]
