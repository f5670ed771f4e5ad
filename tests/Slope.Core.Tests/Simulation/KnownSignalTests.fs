module Slope.Core.Tests.Simulation.KnownSignalTests

open Expecto
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Simulation.Problems

let private tied size sigma =
    sized Units.Paper 0.5 size sigma (Prior.constant 5.0)

let private only shapes =
    { SignalSearch.Default with
        Shapes = shapes
    }

let private settings = SeededProblem.asDrawn 1e-6

let private search grid (problem: SeededProblem) =
    KnownSignal.leastMse settings grid Control.Default problem.Coefficients problem.Data

let private errorOf (problem: SeededProblem) fit =
    (Recovery.measure 0.0 problem.Coefficients (Fit.coefficients 0 fit) |> ok).Mse

[<Tests>]
let tests =
    testList
        "Known signal"
        [
            test "each shape's best is that of a much finer path, and a fresh fit repeats it" {
                let shapes = [ Shape.Lasso; twoLevels; Shape.Bh 0.5 ]

                let fine =
                    { PathSettings.Default with
                        Steps = 400
                        MinRatio = Some 1e-4
                        StopEarly = false
                    }

                for design in [ RandomDesign.Default; { heavyTailed with Rho = 0.8 } ] do
                    let problem = tied (54, 60) 1.0 |> draw design 1

                    for shape, found in Seq.zip shapes (search (only shapes) problem |> ok).ByShape do
                        let path = Regression.path settings fine Control.Default shape problem.Data |> ok
                        nearRelative 0.01 (path |> Array.map (errorOf problem) |> Array.min) found.Mse

                        nearRelative
                            1e-3
                            found.Mse
                            (Regression.fit asDrawn Control.Default found.Fit.Penalty problem.Data
                             |> ok
                             |> errorOf problem)
            }

            test "a path goes on past an early rise of the MSE" {
                let problem = tied (450, 500) 0.1 |> draw (correlated 0.8) 4

                let start =
                    { only [ Shape.Lasso ] with
                        Steps = 6
                        MinRatio = 0.25
                    }

                Expect.isGreaterThan (search start problem |> ok).Best.Mse 12.0 "the first steps gain next to nothing"

                Expect.isLessThan
                    (search { only [ Shape.Lasso ] with Steps = 80 } problem |> ok).Best.Mse
                    0.5
                    "the later ones do"
            }

            test "on a tied signal two levels beat the lasso, near the limit's least MSE" {
                let setting = tied (180, 200) 0.5

                let runs =
                    Array.init 6 (fun seed ->
                        draw RandomDesign.Default seed setting |> search SignalSearch.Default |> ok)

                let best = runs |> Array.averageBy _.Best.Mse
                nearRelative 0.2 (Design.create Control.Default setting Goal.LeastMse |> ok).TwoLevel.Mse best
                Expect.isLessThan best (0.6 * (runs |> Array.averageBy _.ByShape[0].Mse)) "the gain"
            }

            test "a shape's least MSE in the limit is the least of its predictions" {
                let setting = tied (450, 500) 1.0

                for shape in [ Shape.Lasso; Shape.Uniform ] do
                    let scan =
                        [
                            for step in -15 .. 5 ->
                                (Prediction.ofPenalty setting (penaltyOf (1.15 ** float step) shape) |> ok).Mse
                        ]

                    nearRelative 2e-3 (List.min scan) (LimitMse.ofShape setting shape |> ok)
            }

            test "bad searches are refused" {
                let problem = tied (9, 10) 1.0 |> draw RandomDesign.Default 1
                search (only []) problem |> refusedFor "one shape"
                search (only [ Shape.Bh 2.0 ]) problem |> refusedFor "q must"
                search { SignalSearch.Default with Steps = 1 } problem |> refusedFor "steps"

                search
                    SignalSearch.Default
                    { problem with
                        Coefficients = [| 1.0 |]
                    }
                |> refusedFor "10 features"
            }
        ]
