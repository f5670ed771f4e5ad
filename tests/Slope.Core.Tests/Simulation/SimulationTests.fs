module Slope.Core.Tests.Simulation.SimulationTests

open Expecto
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Simulation.Problems

let private small = sized Units.Paper 0.2 (60, 100) 1.0 (Prior.constant 5.0)

let private few =
    { SimulationSettings.Default with
        Runs = 3
    }

let private simulate settings setting penalty =
    Simulation.run settings Control.Default setting penalty

let private problems =
    [
        test "columns have variance 1/n and the AR correlation, and the noise has deviation sigma" {
            let problem =
                sized Units.Paper 0.4 (20_000, 5) 2.0 (Prior.constant 300.0)
                |> draw (correlated -0.6) 1

            let x = columnsOf problem.Data

            for i in 0..4 do
                for j in i..4 do
                    near 0.03 (pown -0.6 (j - i)) (inner x[i] x[j])

            let noise = Array.map2 (-) problem.Data.Response (combine x problem.Coefficients)
            near 0.03 2.0 (sqrt (inner noise noise / 20_000.0))
        }

        test "t3 entries have the quantiles of Student's t over the root of 3" {
            let problem =
                sized Units.Fit 1.0 (100_000, 1) 1.0 (Prior.constant 1.0) |> draw heavyTailed 1

            let sizes = problem.Data.Features.Column 0 |> Array.map abs |> Array.sort
            nearRelative 0.02 (0.764892 / sqrt 3.0) sizes[50_000]
            nearRelative 0.04 (5.840909 / sqrt 3.0) sizes[99_000]
        }

        test "the signal has the share epsilon, at random places, with the prior's values" {
            let setting =
                sized Units.Paper 0.25 (2, 8000) 1.0 (Prior.atoms [| -1.0, 0.3; 4.0, 0.7 |])

            let truth = (draw RandomDesign.Default 1 setting).Coefficients

            let count holds values =
                values |> Array.filter holds |> Array.length |> float

            Expect.equal (count ((<>) 0.0) truth) 2000.0 "nonzeros"
            near 80.0 1400.0 (count ((=) 4.0) truth)
            near 80.0 1000.0 (count ((<>) 0.0) truth[4000..])
        }

        test "recovery counts by hand" {
            let measure threshold =
                Recovery.measure threshold [| 2.0; -1.0; 3.0; 0.0; 0.0 |] [| 1.0; -0.5; 0.0; 0.25; 1.0 |]
                |> ok

            Expect.equal
                (measure 0.0)
                {
                    Tpp = 2.0 / 3.0
                    Fdp = 0.5
                    Mse = 11.3125 / 5.0
                }
                "plain"

            Expect.equal ((measure 0.25).Tpp, (measure 0.25).Fdp) (2.0 / 3.0, 1.0 / 3.0) "above 0.25"
            Expect.equal ((measure 9.0).Tpp, (measure 9.0).Fdp) (0.0, 0.0) "nothing selected"
            Recovery.measure 0.0 [| 1.0 |] [| nan |] |> refusedFor "estimate"
        }

        test "a standard error is the deviation over the root of the runs, and one run has none" {
            near 1e-12 (sqrt (7.0 / 3.0)) { Values = [| 1.0; 2.0; 6.0 |] }.StandardError.Value
            Expect.isNone { Values = [| 1.0 |] }.StandardError "one run"
        }
    ]

let private agreement =
    [
        for name, prior, penalty in
            [
                "two levels", Prior.constant 5.0, penaltyOf 2.0 twoLevels
                "the lasso", Prior.normal 0.0 4.0, penaltyOf 1.0 Shape.Lasso
                "BH", Prior.uniform 0.0 8.0, penaltyOf 0.5 (Shape.Bh 0.3)
            ] do
            test $"runs agree with the prediction for {name}" {
                let settings =
                    { SimulationSettings.Default with
                        Runs = 60
                        Threshold = 1.5
                    }

                let found =
                    simulate settings (sized Units.Paper 0.2 (240, 400) 1.0 prior) penalty |> ok

                for outcome in [ found.Tpp; found.Fdp; found.ThresholdedTpp; found.ThresholdedFdp ] do
                    near 0.02 outcome.Predicted outcome.Observed.Mean

                nearRelative 0.06 found.Mse.Predicted found.Mse.Observed.Mean
                Expect.isLessThan found.ThresholdedFdp.Predicted (found.Fdp.Predicted - 0.1) "the threshold matters"
                Expect.equal (found.Unconverged, found.BrokenAssumptions) (0, []) "caveats"
            }
    ]

let private runs =
    [
        test "a fit's units rescale the MSE and nothing else" {
            let root = sqrt 60.0

            let paper =
                simulate { few with Threshold = 1.0 } small (penaltyOf 2.0 twoLevels) |> ok

            let setting = sized Units.Fit 0.2 (60, 100) 1.0 (Prior.constant (5.0 / root))

            let fit =
                simulate { few with Threshold = 1.0 / root } setting (penaltyOf (2.0 / root) twoLevels)
                |> ok

            Expect.equal
                (fit.Fdp.Observed, fit.ThresholdedTpp.Observed)
                (paper.Fdp.Observed, paper.ThresholdedTpp.Observed)
                "selections"

            near 1e-9 paper.ThresholdedTpp.Predicted fit.ThresholdedTpp.Predicted
            nearRelative 1e-6 (paper.Mse.Observed.Mean / 60.0) fit.Mse.Observed.Mean
        }

        test "a run depends on the seed and its number, not on the threads or the other runs" {
            let errors threads settings =
                (Simulation.run
                    settings
                    { Control.Default with
                        Threads = threads
                    }
                    small
                    (penaltyOf 2.0 twoLevels)
                 |> ok)
                    .Mse.Observed.Values

            Expect.equal (errors 4 { few with Runs = 6 } |> Array.take 3) (errors 1 few) "threads and runs"
            Expect.hasLength (Array.append (errors 1 few) (errors 1 { few with Seed = 2 }) |> Array.distinct) 6 "seeds"
        }

        test "each broken assumption is named" {
            let found =
                simulate
                    { few with
                        Design = { heavyTailed with Rho = 0.5 }
                    }
                    small
                    (penaltyOf 2.0 twoLevels)
                |> ok

            for sentence, word in List.zip found.BrokenAssumptions [ "correlated"; "heavy-tailed"; "small" ] do
                Expect.stringContains sentence word "assumption"
        }

        test "bad settings are refused" {
            let lasso = penaltyOf 1.0 Shape.Lasso
            simulate { few with Runs = 0 } small lasso |> refusedFor "runs"
            simulate { few with Threshold = nan } small lasso |> refusedFor "threshold"
            simulate { few with Design = correlated 1.0 } small lasso |> refusedFor "rho"

            simulate few (Setting.create 0.2 0.5 1.0 small.Prior |> ok) lasso
            |> refusedFor "rows and features"

            simulate few (sized Units.Paper 0.2 (100_000, 100_000) 1.0 (Ok small.Prior)) lasso
            |> refusedFor "8 GB"
        }
    ]

[<Tests>]
let tests = testList "Simulation" (problems @ agreement @ runs)
