module Slope.Core.Tests.Theory.DesignTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

let private design model goal =
    Design.create oneThread model goal |> ok

let private sparse = setting 0.2 0.3 1.0 (constant 5.0)

let private sized rows features =
    Setting.sized Units.Paper 0.2 (Size.RowsAndFeatures(rows, features)) 1.0 (constant 5.0)
    |> ok

let private isNotBeaten goal (best: Prediction) (rival: Prediction) =
    match goal with
    | Goal.LeastMse -> atMost (rival.Mse * (1.0 + 1e-5)) best.Mse
    | Goal.Tpp tpp ->
        if rival.Tpp >= tpp then
            atMost (rival.Fdp + 1e-5) best.Fdp
    | Goal.Fdp budget ->
        if rival.Fdp <= budget then
            atMost (best.Tpp + 1e-5) rival.Tpp

/// Each kind of goal, set where a random penalty shows it to be within reach.
let private goalsOf (found: Prediction) =
    [
        Goal.LeastMse
        if found.Tpp > 1e-5 then
            yield! [ Goal.Tpp found.Tpp; Goal.Fdp(min 1.0 (found.Fdp + 1e-9)) ]
    ]

[<Tests>]
let tests =
    testList
        "design"
        [
            test "the least MSE matches the reference values" {
                for model, lasso, twoLevel in
                    [
                        setting 0.5 0.9 0.5 (constant 5.0), 2.450086048, 0.7658375706
                        setting 0.5 0.9 1.0 (constant 5.0), 4.951414882, 2.764102056
                        setting 0.5 0.9 2.0 (constant 5.0), 7.95295636, 5.740954899
                        setting 0.5 0.9 0.5 (uniform 0.0 5.0), 0.8264103694, 0.7370817138
                        setting 0.5 0.9 1.0 (uniform 0.0 5.0), 1.812693161, 1.645094264
                        setting 0.5 0.9 2.0 (uniform 0.0 5.0), 3.125347315, 2.739217944
                    ] do
                    let found = design model Goal.LeastMse
                    nearRelative 1e-8 lasso found.Lasso.Value.Mse
                    nearRelative 1e-7 twoLevel found.TwoLevel.Mse
            }

            // The independent search stopped at 0.7371298529 here, so the lower value above is checked on its own.
            test "the design for a uniform prior and little noise solves the printed equations" {
                let model = setting 0.5 0.9 0.5 (uniform 0.0 5.0)
                let best = (design model Goal.LeastMse).TwoLevel

                let plain =
                    Plain.evolve model (uniformAtoms 0.0 5.0) best.Tau best.Alpha1 best.Alpha2 best.Split.Value

                allNear 1e-9 [| 0.7370817138; plain.Tau; plain.Lambda |] [| plain.Mse; best.Tau; best.Lambda1 |]
            }

            test "a TPP goal reaches the reference curve, and a budget finds the same point" {
                let atTpp = design sparse (Goal.Tpp 0.5)

                allNear
                    1e-7
                    [| 0.5; 0.5910659629; 0.6218938372 |]
                    [| atTpp.TwoLevel.Tpp; atTpp.TwoLevel.Fdp; atTpp.Lasso.Value.Fdp |]

                near 1e-5 0.5 (design sparse (Goal.Fdp 0.5910659629)).TwoLevel.Tpp
                near 1e-5 0.5 (design sparse (Goal.Fdp 0.6218938372)).Lasso.Value.Tpp
                Expect.isNone (design sparse (Goal.Tpp 0.8)).Lasso "beyond the lasso"
            }

            test "the paper's search for the least MSE comes close from above" {
                for epsilon, delta, atoms in [ 0.3, 0.4, [| 4.0, 1.0 |]; 0.6, 1.5, [| -1.0, 0.4; 3.0, 0.6 |] ] do
                    let model = setting epsilon delta 1.0 (ok (Prior.atoms atoms))

                    nearRelative
                        0.005
                        (1.005 * (design model Goal.LeastMse).TwoLevel.Mse)
                        (PaperSearch.leastMse model atoms)
            }

            propertyAt
                0.25
                "a design round-trips, and no penalty near or far beats it"
                (Gen.zip3 settings penalties (Gen.arrayOfLength 8 (Gen.three (logBetween 0.7 1.4))))
            <| fun ((model, _), random, nudges) ->
                let rival = predict model random

                for goal in goalsOf rival do
                    let found = design model goal
                    let best = found.TwoLevel

                    let nudged (a, b, c) =
                        twoLevels
                            (a * best.Lambda1)
                            (min 1.0 (b * best.Lambda2 / best.Lambda1))
                            (min 1.0 (c * best.Split.Value))

                    let again = predict model (nudged (1.0, 1.0, 1.0))
                    Expect.isGreaterThan best.Lambda1 0.0 "λ₁"
                    allNear 1e-8 [| best.Tpp; best.Fdp; best.Mse |] [| again.Tpp; again.Fdp; again.Mse |]

                    List.iter
                        (isNotBeaten goal best)
                        (rival :: Option.toList found.Lasso
                         @ [ for nudge in nudges -> predict model (nudged nudge) ])

            test "a weak signal's narrow optimum is found at every TPP" {
                let model = setting 0.00605 0.017536 1.784 (ok (Prior.normal -1.595 0.8675))

                for tpp in 0.5..0.01..0.65 do
                    Expect.isGreaterThan (design model (Goal.Tpp tpp)).TwoLevel.SharedMagnitude.Value 0.004 "h"
            }

            test "a budget is not spent where a lower FDP has a higher TPP" {
                let model = setting 0.3234 0.8784 0.7488 (constant 4.3505055)
                let rival = predict model (twoLevels 1.8443 0.065 0.0159)
                let best = (design model (Goal.Fdp 0.6174)).TwoLevel
                atMost best.Tpp rival.Tpp
                atMost rival.Fdp best.Fdp
            }

            test "a budget near 1 is used in full" {
                let model = setting 0.0001376 0.6119 1.455 (uniform 0.37 0.44)
                let rival = predict model (twoLevels 0.096 0.16 0.6)
                atMost ((design model (Goal.Fdp rival.Fdp)).TwoLevel.Tpp + 1e-5) rival.Tpp
            }

            test "an integer top is the best of all tops, with the rest chosen for it" {
                let model = sized 9 30
                let best = (design model Goal.LeastMse).TwoLevel
                near 1e-12 (round (30.0 * best.Split.Value)) (30.0 * best.Split.Value)

                for top, (lambda, ratio) in List.allPairs [ 1..12 ] (List.allPairs [ 0.8..0.1..1.6 ] [ 0.3..0.04..0.6 ]) do
                    atMost (predict model (penalty lambda (Shape.TwoLevel(ratio, Split.Top top)))).Mse best.Mse

                near 1e-7 0.8 (design model (Goal.Tpp 0.8)).TwoLevel.Tpp
            }

            test "the best integer top can lie at another local optimum than the best split" {
                let prior = Prior.atoms [| 619.695, 0.5; 643.596, 0.3; 3401.6, 0.2 |] |> ok

                let model =
                    Setting.sized Units.Paper 0.7703 (Size.RowsAndFeatures(3, 7)) 0.0 prior |> ok

                let rival = predict model (penalty 55.6576 (Shape.TwoLevel(0.596, Split.Top 2)))
                atMost rival.Mse (design model Goal.LeastMse).TwoLevel.Mse
            }

            test "the penalty for a fit is the same from either units" {
                let inFit =
                    Setting.sized Units.Fit 0.2 (Size.RowsAndFeatures(900, 3000)) 1.0 (constant (5.0 / 30.0))
                    |> ok

                let paper, fit = design (sized 900 3000) (Goal.Tpp 0.5), design inFit (Goal.Tpp 0.5)

                allNear
                    1e-6
                    (Array.create 3 (paper.TwoLevel.Lambda1 / 30.0))
                    [|
                        paper.FitPenalty.Value.Lambda
                        fit.FitPenalty.Value.Lambda
                        fit.TwoLevel.Lambda1
                    |]
            }

            test "selecting everything takes λ₂ = 0" {
                for goal in [ Goal.Tpp 1.0; Goal.Fdp 0.8; Goal.Fdp 1.0 ] do
                    let best = (design sparse goal).TwoLevel
                    allNear 1e-12 [| 0.0; 1.0; 0.8 |] [| best.Lambda2; best.Tpp; best.Fdp |]
            }

            test "without noise, a design exists unless the signal is recovered exactly" {
                let hard = design (setting 0.5 0.3 0.0 (uniform 0.0 5.0)) Goal.LeastMse
                Expect.isLessThan hard.TwoLevel.Mse hard.Lasso.Value.Mse "gain"
                let easy = setting 0.05 0.8 0.0 (constant 5.0)
                near 1e-7 0.9 (design easy (Goal.Tpp 0.9)).TwoLevel.Tpp
                Design.create oneThread easy Goal.LeastMse |> refused "larger sigma"
                let within = (design easy (Goal.Fdp 0.1)).TwoLevel
                atMost 0.1 within.Fdp
                near 2e-6 1.0 within.Tpp
            }

            test "a narrow gain beside the best lasso is found" {
                let model =
                    setting 0.8011235 (3634.0 / 3750.0) 0.0002233 (ok (Prior.normal 0.402788 0.0180139))

                atMost
                    (predict model (twoLevels 4.1186911e-6 0.315391 0.1296)).Mse
                    (design model Goal.LeastMse).TwoLevel.Mse
            }

            test "where least squares is the best lasso, a vanishing strength stands for it" {
                nearRelative
                    1e-6
                    (2.5e-6 / 1.5)
                    (design (setting 1.0 2.5 0.001 (constant 1.0)) Goal.LeastMse).Lasso.Value.Mse
            }

            test "strong signals are all found without selecting everything" {
                let best = (design (setting 0.05 0.8 0.05 (constant 5.0)) (Goal.Tpp 1.0)).TwoLevel
                near 1e-11 1.0 best.Tpp
                atMost 0.01 best.Fdp
            }

            test "signals that are lost in the noise cost no more than the zero estimate" {
                nearRelative 1e-4 5.0 (design (setting 0.2 0.3 1e6 (constant 5.0)) (Goal.Tpp 0.5)).TwoLevel.Mse
            }

            test "a goal out of reach names the nearest, which is within reach" {
                Design.create oneThread sparse (Goal.Tpp 1.2)
                |> refused "nearest within reach is 1"

                for budget in [ 0.0; 0.001 ] do
                    Design.create oneThread sparse (Goal.Fdp budget)
                    |> refused "an FDP of 0.0130156"

                atMost 0.0130156 (design sparse (Goal.Fdp 0.0130156)).TwoLevel.Fdp
            }
        ]
