module Slope.Core.Tests.Theory.PredictionTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

let private numbers (found: Prediction) =
    [|
        found.Tau
        found.Alpha1
        found.SharedMagnitude.Value
        found.ZeroThreshold
        found.Tpp
        found.Fdp
        found.Mse
    |]

let private solvesThePrintedEquations model atoms (found: Prediction) =
    let plain =
        Plain.evolve model atoms found.Tau found.Alpha1 found.Alpha2 found.Split.Value

    allNear 1e-7 [| plain.Tau; plain.Tpp; plain.Mse |] [| found.Tau; found.Tpp; found.Mse |]
    near 1e-6 plain.Fdp found.Fdp
    nearRelative 1e-6 plain.Lambda found.Lambda1

let private sparse = setting 0.2 0.3 1.0 (constant 5.0)

[<Tests>]
let tests =
    testList
        "prediction"
        [
            test "it matches the reference values" {
                predict sparse (twoLevels 3.0 0.5 0.1)
                |> numbers
                |> allNear
                    1e-8
                    [|
                        3.728477326
                        2.104962273
                        0.405863071
                        1.052481137
                        0.6218806759
                        0.6530063481
                        3.870462952
                    |]

                predict (setting 0.5 0.9 1.0 (uniform 0.0 5.0)) (twoLevels 1.5 (1.0 / 3.0) 0.2)
                |> numbers
                |> allNear
                    1e-8
                    [|
                        1.792769157
                        1.691284346
                        0.8465360411
                        0.5637614488
                        0.799454372
                        0.4174647734
                        1.992619126
                    |]

                predict (setting 0.1 0.5 0.5 (ok (Prior.normal 0.0 3.0))) (twoLevels 1.0 0.9 0.6)
                |> numbers
                |> allNear
                    1e-8
                    [|
                        0.7754697717
                        1.767624239
                        0.0
                        1.767624239
                        0.6582193261
                        0.513271273
                        0.1756766834
                    |]
            }

            property "it solves the printed equations, for every kind of prior" (Gen.zip settings penalties)
            <| fun ((model, atoms), penalty) -> solvesThePrintedEquations model atoms (predict model penalty)

            test "it solves them without noise, on both sides of the phase transition" {
                for delta in [ 0.3; 0.9; 2.0 ] do
                    let model = setting 0.3 delta 0.0 (uniform 0.0 5.0)
                    solvesThePrintedEquations model (uniformAtoms 0.0 5.0) (predict model (twoLevels 0.8 0.4 0.1))
            }

            property "the calibration round-trips" (Gen.zip settings penalties)
            <| fun ((model, _), given) ->
                let there = predict model given
                let back = Prediction.ofNormalized model (penalty there.Alpha1 given.Shape) |> ok
                nearRelative 1e-7 given.Lambda back.Penalty.Lambda
                allNear 1e-7 (numbers there) (numbers back)

            property "equal levels, and the splits 0 and 1, are lassos" (Gen.zip settings (between 0.1 5.0))
            <| fun ((model, atoms), lambda) ->
                let lasso = predict model (penalty lambda Shape.Lasso)
                let prior = Plain.normalized model.Epsilon lasso.Tau atoms

                near
                    1e-7
                    (lasso.Tau
                     * lasso.Tau
                     * Plain.expect (Plain.risk (LimitingFunction.lasso lasso.Alpha1)) prior)
                    lasso.Mse

                nearRelative
                    1e-6
                    lambda
                    (lasso.Alpha1
                     * lasso.Tau
                     * (1.0 - Plain.expect (Plain.exceeds lasso.Alpha1) prior / model.Delta))

                for same in
                    [
                        twoLevels lambda 1.0 0.3
                        twoLevels lambda 0.2 1.0
                        twoLevels (2.0 * lambda) 0.5 0.0
                    ] do
                    allNear 1e-9 (numbers lasso).[2..] (numbers (predict model same)).[2..]

            propertyAt
                0.1
                "the quantile grid agrees with the closed forms"
                (Gen.zip3 settings (between 0.3 4.0) (between 0.01 0.4))
            <| fun ((model, _), lambda, split) ->
                let exact = predict model (twoLevels lambda 0.4 split)

                let almostTwo =
                    Shape.Levels([ 1.0, Split.Fraction split; 0.4 + 1e-12, Split.Fraction 0.2 ], 0.4)

                let grid = predict model (penalty lambda almostTwo)

                let isOnTheEdge =
                    abs (grid.ZeroThreshold - exact.ZeroThreshold) > 1e-4
                    && exact.SharedMagnitude.Value < 0.01

                Expect.isNone grid.Split "three levels"
                nearRelative 1e-3 exact.Mse grid.Mse
                allNear (if isOnTheEdge then 5e-3 else 2e-4) [| exact.Tpp; exact.Fdp |] [| grid.Tpp; grid.Fdp |]

            test "a large sample predicts as the prior that it is drawn from" {
                let sample =
                    Prior.sample (Array.init 50_000 (fun i -> -2.0 + 7.0 * (float i + 0.5) / 50_000.0))
                    |> ok

                let under prior =
                    numbers (predict (setting 0.3 0.7 0.5 prior) (twoLevels 1.0 0.4 0.05))

                allNear 1e-8 (under (uniform -2.0 5.0)) (under sample)
            }

            test "a continuous prior stays exact when the noise is a millionth of it" {
                for prior in [ uniform -1.0 5.0; ok (Prior.normal 1.0 3.0) ] do
                    // Nearly every signal is then far above the threshold, where it costs 1 + α².
                    let found = predict (setting 0.1 0.8 1e-6 prior) (penalty 1e-6 Shape.Lasso)

                    let risk =
                        0.9 * Plain.risk (LimitingFunction.lasso found.Alpha1) 0.0
                        + 0.1 * (1.0 + found.Alpha1 * found.Alpha1)

                    nearRelative 1e-5 (found.Tau * found.Tau * risk) found.Mse
            }

            test "a fit's units scale the prior, λ and the MSE by the rows" {
                let model =
                    Setting.sized Units.Fit 0.2 (Size.RowsAndFeatures(900, 3000)) 1.0 (constant (5.0 / 30.0))
                    |> ok

                let found = predict model (penalty 0.1 (Shape.TwoLevel(0.5, Split.Top 300)))

                allNear
                    1e-8
                    [| 3.728477326; 0.6218806759; 3.870462952; 0.05 |]
                    [| found.Tau; found.Tpp; 900.0 * found.Mse; found.Lambda2 |]
            }

            test "no penalty is least squares, and a huge one selects nothing" {
                let free = predict (setting 0.2 3.0 2.0 (constant 5.0)) (penalty 0.0 Shape.Lasso)
                allNear 1e-12 [| 1.0; 0.8; 6.0 |] [| free.Tpp; free.Fdp; free.Mse |]
                let empty = predict sparse (twoLevels 1e9 0.5 0.1)
                allNear 1e-12 [| 0.0; 0.0; 5.0 |] [| empty.Tpp; empty.Fdp; empty.Mse |]
            }

            test "where there is no answer, the error says what to change" {
                let normalized model alpha =
                    Prediction.ofNormalized model (penalty alpha Shape.Lasso)

                normalized sparse 0.3 |> refused "no fixed point"
                normalized sparse 0.9 |> refused "No positive lambda"
                normalized (setting 0.02 0.9 0.0 (constant 5.0)) 1.5 |> refused "Raise sigma"
                Prediction.ofPenalty sparse (twoLevels 1.0 0.0 0.0) |> refused "least squares"
                Prediction.ofPenalty sparse (penalty 1e200 Shape.Lasso) |> refused "1e50"

                Prediction.ofPenalty sparse (penalty 1.0 (Shape.TwoLevel(0.5, Split.Top 3)))
                |> refused "features"
            }

            test "invalid priors and settings do not exist" {
                Prior.constant 0.0 |> refused "nonzero"
                Prior.sample [||] |> refused "at least one"
                Prior.sample [| 1.0; nan |] |> refused "NaN"
                Prior.uniform 2.0 2.0 |> refused "low < high"
                Prior.normal 0.0 0.0 |> refused "deviation"
                Prior.atoms [| 1.0, 0.5; 2.0, 0.4 |] |> refused "add up to 1"
                Prior.atoms [| 1.0, 1.5; 2.0, -0.5 |] |> refused "from 0 to 1"
                Setting.create 0.0 0.3 1.0 sparse.Prior |> refused "Epsilon"
                Setting.create 0.2 nan 1.0 sparse.Prior |> refused "Delta"
                Setting.create 0.2 0.3 -1.0 sparse.Prior |> refused "Sigma"
                Setting.sized Units.Fit 0.2 (Size.Delta 0.3) 1.0 sparse.Prior |> refused "rows"
            }
        ]
