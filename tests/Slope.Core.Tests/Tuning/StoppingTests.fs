module Slope.Core.Tests.StoppingTests

open Expecto
open Slope.Core
open Slope.Core.Fitting
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases
open Slope.Core.Tests.HardSignals

let private planFor family =
    let problem =
        {
            Seed = 1
            Rows = 40
            Features = 10
            Family = family
            Signal = Sparse 2
            Noise = 1.0
        }

    planOf (specOf (settings problem) TuningSettings.Default) (dense (table problem))

/// A made-up path with 12 strengths to a factor of ten, one more feature at each, and five folds that agree.
let private pathOf (trainingLoss: int -> float) (deviance: int -> float) : Candidate[] =
    Array.init 100 (fun point ->
        {
            Score =
                {
                    Penalty = ok (Penalty.create (10.0 ** (-float point / 12.0)) Shape.Lasso)
                    Mean = deviance point
                    StandardError = 0.01
                    Folds = Array.create 5 (deviance point)
                    Nonzeros = float point
                }
            FoldDeviances = Array.create 5 (deviance point / 5.0)
            TrainingLoss = trainingLoss point
            IsRelaxed = false
            Unconverged = 0
        })

let private lastPoint stops (path: Candidate[]) = (Path.until stops path).Length - 1

/// The least is 0.5, at point 10.
let private valley point = 0.5 + 0.05 * float (abs (point - 10))

let private falling rate point = rate ** float point

[<Tests>]
let tests =
    testList
        "Stopping"
        [
            test "a plateau goes on until features that agree to five digits could have entered" {
                let stops = Stopping.isExhausted (planFor Family.Gaussian) Depth.Usual
                // λ/λ₁ < 1e-5·√0.25 takes 12·5.3 points after the first.
                Expect.equal (lastPoint stops (pathOf (fun _ -> 0.25) (fun _ -> 1.0))) 65 "point"
            }

            test "fits that interpolate end a path, but only once the score has stopped falling" {
                let stops = Stopping.isExhausted (planFor Family.Gaussian) Depth.Usual
                // 0.5⁸ is the first training loss below 0.005.
                Expect.equal (lastPoint stops (pathOf (falling 0.5) (fun _ -> 1.0))) 8 "a flat score"
                Expect.equal (lastPoint stops (pathOf (falling 0.5) (min 20 >> falling 0.99))) 23 "a falling score"
            }

            test "separated classes end a path even while the score falls" {
                let path = pathOf (falling 0.5) (falling 0.99)

                let last family =
                    lastPoint (Stopping.isExhausted (planFor family) Depth.Usual) path
                // 0.5¹⁴ is the first training loss below 1e-4.
                Expect.equal (last Family.Binomial, last Family.Gaussian) (14, 99) "points"
            }

            test "overfitting takes both a run of worse scores and a fall of the training loss" {
                let last depth shape rate =
                    lastPoint (Stopping.isOverfit (planFor Family.Gaussian) depth shape) (pathOf (falling rate) valley)

                Expect.equal (last Depth.Usual Shape.Lasso 0.5) 15 "five points past the best"
                Expect.equal (last Depth.Usual Shape.Lasso 0.95) 20 "0.95¹⁰ is the first power below 0.6"
                Expect.equal (last Depth.Usual Shape.Lasso 1.0) 99 "no fall"
                Expect.equal (last Depth.Fast Shape.Lasso 0.5) 12 "two rises in every fold"
            }

            test "a score recovers only if it comes back to near its least" {
                let recovers dip =
                    pathOf (falling 0.5) (fun point -> if point = 40 then dip else valley point)
                    |> Stopping.recovers (Stopping.isOverfit (planFor Family.Gaussian) Depth.Usual Shape.Lasso)

                Expect.equal (List.map recovers [ 0.4; 0.6; 0.7 ]) [ true; true; false ] "dips"
            }
        ]
