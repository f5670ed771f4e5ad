module Slope.Core.Tests.Theory.TradeoffTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

let private curves epsilon delta tpps =
    Tradeoff.allPriors oneThread epsilon delta tpps |> ok

let private overAll epsilon delta tpp =
    (curves epsilon delta [| tpp |]).Points[0]

let private forOne model tpp =
    (Tradeoff.fixedPrior oneThread model [| tpp |] |> ok).Points[0]

let private tpps =
    Gen.frequency
        [
            8, between 0.01 0.99
            1, logBetween 1e-7 0.01
            1, logBetween 1e-7 0.01 |> Gen.map ((-) 1.0)
        ]

let private matches (lasso: float option) twoLevel (point: TradeoffPoint) =
    allNear 1e-8 (Option.toArray lasso) (point.Lasso |> Option.map _.Fdp |> Option.toArray)
    near 1e-7 twoLevel point.TwoLevel.Fdp

let private isOrdered epsilon (point: TradeoffPoint) =
    atMost point.TwoLevel.Fdp point.General.Fdp
    atMost (defaultArg point.GeneralUpper 1.0 + 1e-9) point.TwoLevel.Fdp
    atMost (1.0 - epsilon + 1e-12) point.TwoLevel.Fdp

    for lasso in Option.toList point.Lasso do
        atMost lasso.Fdp point.TwoLevel.Fdp
        atMost (1.0 - epsilon + 1e-12) lasso.Fdp

let private references =
    [
        test "the curves over all priors match the reference values" {
            for epsilon, delta, tpp, lasso, twoLevel, general in
                [
                    0.2, 0.3, 0.1, Some 0.007169985865, 0.007169949492, 0.007169949327
                    0.2, 0.3, 0.3, Some 0.3317239716, 0.3312407875, 0.3312407861
                    0.2, 0.3, 0.4, Some 0.4531833617, 0.4515775577, 0.4515775572
                    0.2, 0.3, 0.5, Some 0.5493269496, 0.5448943719, 0.5448943702
                    0.2, 0.3, 0.55, Some 0.5998260291, 0.5896338547, 0.58705494
                    0.2, 0.3, 0.6, None, 0.6149315563, 0.6109831378
                    0.2, 0.3, 0.7, None, 0.6673356711, 0.6602424257
                    0.2, 0.3, 0.8, None, 0.7194889339, 0.7111390935
                    0.2, 0.3, 0.9, None, 0.7658872054, 0.7602695041
                    0.2, 0.3, 0.99, None, 0.7972585992, 0.7966964567
                    0.5, 0.5, 0.3, Some 0.2142317199, 0.2134359745, 0.2134359738
                    0.5, 0.5, 0.6, Some 0.3689495652, 0.3407207938, 0.3403174235
                    0.5, 0.5, 0.9, None, 0.4547409379, 0.4494215761
                ] do
                let point = overAll epsilon delta tpp
                matches lasso twoLevel point
                near 1e-5 general point.General.Fdp
        }

        test "the curves for a fixed prior match the reference values" {
            for model, tpp, lasso, twoLevel in
                [
                    setting 0.2 0.3 1.0 (constant 5.0), 0.3, Some 0.4934949996, 0.4878623365
                    setting 0.2 0.3 1.0 (constant 5.0), 0.5, Some 0.6218938372, 0.5910659629
                    setting 0.2 0.3 1.0 (constant 5.0), 0.8, None, 0.7328683674
                    setting 0.5 0.5 1.0 (constant 5.0), 0.3, Some 0.2707529637, 0.2653342663
                    setting 0.5 0.5 1.0 (constant 5.0), 0.5, Some 0.3439269636, 0.3246152392
                    setting 0.5 0.5 1.0 (constant 5.0), 0.8, None, 0.420603889
                    setting 0.5 0.9 1.0 (uniform 0.0 5.0), 0.6, Some 0.3011198535, 0.2979392624
                ] do
                matches lasso twoLevel (forOne model tpp)
        }

        test "the lasso stops at the Donoho-Tanner limit, where the upper bound takes over" {
            let found = curves 0.2 0.3 [| 0.5676033; 0.5676034; 1.0 |]
            near 1e-12 0.08723531047403 found.CriticalSparsity
            near 1e-10 0.5676033288 found.LassoLimit.Value
            near 1e-10 0.3669008322 (curves 0.5 0.3 [||]).LassoLimit.Value
            Expect.equal (found.Points |> Array.map _.Lasso.IsSome) [| true; false; false |] "reach"
            allNear 1e-4 [| 0.621598; 0.621598; 0.8 |] (found.Points |> Array.map _.GeneralUpper.Value)
        }

        test "the lasso has no limit with more rows than features, or below the critical sparsity" {
            for epsilon, delta in [ 0.5, 1.0; 0.5, 2.0; 0.05, 0.3 ] do
                let found = curves epsilon delta [| 1.0 |]
                let alpha = found.Points[0].Lasso.Value.ZeroThreshold
                Expect.isNone found.LassoLimit "limit"

                near
                    1e-12
                    delta
                    ((1.0 - epsilon) * Plain.risk (LimitingFunction.lasso alpha) 0.0
                     + epsilon * (1.0 + alpha * alpha))
        }

        test "pairs fall into the three regions" {
            for tpp, fdp, expected in
                [
                    0.3, 0.5, Region.Lasso
                    0.3, 0.3315, Region.TwoLevelOnly
                    0.5, 0.7, Region.TwoLevelOnly
                    0.8, 0.75, Region.TwoLevelOnly
                    0.8, 0.7, Region.Neither
                    0.1, 0.81, Region.Neither
                ] do
                Expect.equal (Tradeoff.region (overAll 0.2 0.3 tpp) fdp) (Ok expected) $"{tpp}, {fdp}"
        }

        test "a TPP outside its range is refused" {
            for tpp in [ 0.0; 1.1; nan ] do
                Tradeoff.allPriors oneThread 0.2 0.3 [| 0.5; tpp |] |> refused "TPP"
        }
    ]

let private twins =
    [
        test "the paper's search over all priors comes close from below, at low and at high TPP" {
            for epsilon, delta, tpp in [ 0.3, 0.4, 0.25; 0.4, 0.25, 0.7; 0.6, 1.5, 0.9 ] do
                near
                    0.01
                    ((overAll epsilon delta tpp).TwoLevel.ZeroThreshold - 0.01)
                    (PaperSearch.allPriors epsilon delta tpp)
        }

        test "with few rows, the best prior has a vanishing atom and a finite one" {
            let witness = (overAll 0.2 0.012 0.05).Witness.Value
            let alpha = witness.Eta.Low

            let risk atoms eta =
                Plain.expect (Plain.risk eta) (Plain.normalized 0.2 1.0 atoms)

            near 1e-9 0.012 (risk witness.Atoms witness.Eta)
            near 1e-9 0.05 (Plain.expect (Plain.exceeds alpha) witness.Atoms)

            // At that zero-threshold, neither a single atom nor an infinite one is feasible.
            let single = Plain.bisect 50 (fun t -> Plain.exceeds alpha t < 0.05) 0.0 9.0
            let strong = (0.05 - Plain.exceeds alpha 0.0) / (1.0 - Plain.exceeds alpha 0.0)

            for atoms, magnitudes in
                [
                    [| single, 1.0 |], [ 0.0..0.005..1.0 ]
                    [| 0.0, 1.0 - strong; 12.0, strong |], [ 0.0..0.1..13.0 ]
                ] do
                List.allPairs [ 0.0..0.1..4.0 ] magnitudes
                |> List.iter (fun (rise, h) -> atMost (risk atoms (Plain.levels (alpha + rise) alpha h)) 0.01205)
        }

        test "just past the lasso's limit, an optimum at a vanishing strength is approached" {
            for tpp in [ 0.003; 0.004; 0.0046 ] do
                let point = overAll 0.76 0.002 tpp
                let witness = point.Witness.Value

                let found =
                    predict (setting 0.76 0.002 0.0 (ok (Prior.atoms witness.Atoms))) witness.Penalty

                allNear
                    1e-6
                    [| tpp; point.GeneralUpper.Value; point.TwoLevel.Fdp |]
                    [| found.Tpp; found.Fdp; found.Fdp |]
        }

        test "just past the lasso's limit, two levels are no worse than the upper bound that they attain" {
            for epsilon, delta, tpp in [ 0.0126182, 0.0229811, 0.2487958; 0.072053, 0.0010314, 0.002158 ] do
                let point = overAll epsilon delta tpp
                atMost (point.GeneralUpper.Value + 1e-7) point.TwoLevel.Fdp
        }

        test "the paper's search for a fixed prior comes close from below" {
            for epsilon, delta, sigma, atoms, tpp in
                [
                    0.3, 0.4, 0.0, [| 4.0, 1.0 |], 0.7
                    0.4, 1.5, 1.0, [| -1.0, 0.4; 3.0, 0.6 |], 0.6
                    0.25, 0.3, 0.5, [| 1.0, 0.3; 4.0, 0.7 |], 0.85
                ] do
                let model = setting epsilon delta sigma (ok (Prior.atoms atoms))
                near 0.006 ((forOne model tpp).TwoLevel.ZeroThreshold - 0.006) (PaperSearch.fixedPrior model atoms tpp)
        }

        propertyAt
            0.1
            "the general bound's penalty rises, has its MSE, and gains nothing from a step"
            (Gen.zip (between 0.3 0.95) (between 0.0 4.0))
        <| fun (tpp, place) ->
            let model = setting 0.3 0.4 1.0 (constant 5.0)
            let best = (forOne model tpp).General
            let tau = sqrt (1.0 + best.Mse.Value / 0.4)
            let level = EffectivePenalty.at best.Effective

            let mse (extra: float -> float) =
                let shrink x =
                    float (sign x) * max 0.0 (abs x - level x - extra (abs x))

                tau
                * tau
                * Plain.expect
                    (Plain.riskByQuadrature (best.ZeroThreshold :: [ 1.0 .. 7.0 ]) shrink)
                    (Plain.normalized 0.3 tau [| 5.0, 1.0 |])

            atMost (level (place + 0.1) + 1e-12) (level place)
            nearRelative 1e-4 best.Mse.Value (mse (fun _ -> 0.0))
            atMost (mse (fun x -> 0.1 * max 0.0 (min 1.0 (x - best.ZeroThreshold - place))) + 1e-6) (mse (fun _ -> 0.0))
            atMost (mse (fun x -> -0.1 * (level x - best.ZeroThreshold)) + 1e-6) (mse (fun _ -> 0.0))
    ]

let private properties =
    [
        test "a lasso at which the TPP turns lies on its prior's curve" {
            let prior = Prior.atoms [| 3.4745352, 0.56613056; -4.1993529, 0.43386944 |] |> ok
            let model = setting 0.43927616 1.816753 0.4945296 prior

            for lambda in [ 0.07; 0.07810479726; 0.079; 0.085 ] do
                let found = predict model (penalty lambda Shape.Lasso)
                let least = (forOne model found.Tpp).Lasso.Value.Fdp
                atMost (found.Fdp + 1e-6) least
                near 0.02 found.Fdp least
        }

        property "over all priors, the curves are ordered and rise" (Gen.zip3 regimes tpps (between 0.001 0.3))
        <| fun ((epsilon, delta), tpp, step) ->
            let before, after =
                overAll epsilon delta tpp, overAll epsilon delta (min 1.0 (tpp + step))

            List.iter (isOrdered epsilon) [ before; after ]
            atMost (after.TwoLevel.Fdp + 1e-9) before.TwoLevel.Fdp
            atMost (after.General.Fdp + 1e-6) before.General.Fdp

            after.Lasso
            |> Option.iter (fun lasso -> atMost lasso.Fdp before.Lasso.Value.Fdp)

        property "each point is attained by its prior and penalty" (Gen.zip regimes tpps)
        <| fun ((epsilon, delta), tpp) ->
            let point = overAll epsilon delta tpp

            let found =
                predict
                    (setting epsilon delta 0.0 (ok (Prior.atoms point.Witness.Value.Atoms)))
                    point.Witness.Value.Penalty

            near 1e-5 tpp found.Tpp
            atMost (found.Fdp + 1e-5) point.TwoLevel.Fdp

            // Just past the lasso's limit the optimum can need λ ≤ 0. A vanishing h then attains the upper bound.
            let fallsBack =
                point.Lasso.IsNone && point.Witness.Value.Eta.SharedMagnitude <= 1e-6

            atMost
                ((if fallsBack then
                      point.GeneralUpper.Value
                  else
                      point.TwoLevel.Fdp)
                 + 1e-5)
                found.Fdp

        property "no prior and penalty fall below the curves" (Gen.zip settings penalties)
        <| fun ((model, _), penalty) ->
            let found = predict model penalty

            if found.Tpp > 1e-9 then
                let own = forOne model found.Tpp
                isOrdered model.Epsilon own

                // Nearer to 1, a double holds too few digits of 1 − TPP to fix the FDP.
                if found.Tpp < 1.0 - 1e-9 then
                    atMost (found.Fdp + 1e-6) own.TwoLevel.Fdp

                atMost (own.TwoLevel.Fdp + 1e-6) (overAll model.Epsilon model.Delta found.Tpp).TwoLevel.Fdp

        property
            "no penalty and prior near a witness fall below the curve"
            (Gen.zip3 regimes (between 0.05 0.95) (Gen.arrayOfLength 5 (logBetween 0.8 1.25)))
        <| fun ((epsilon, delta), tpp, factors) ->
            let witness = (overAll epsilon delta tpp).Witness.Value

            let prior =
                witness.Atoms
                |> Array.mapi (fun i (value, share) -> value * factors[i], share)
                |> Prior.atoms
                |> ok

            let nudged =
                twoLevels
                    (witness.Penalty.Lambda * factors[2])
                    (min 1.0 (witness.Eta.Low / witness.Eta.High * factors[3]))

            match witness.Penalty.Shape with
            | Shape.TwoLevel(_, Split.Fraction split) ->
                let found =
                    predict (setting epsilon delta 0.0 prior) (nudged (min 1.0 (split * factors[4])))

                atMost (found.Fdp + 1e-6) (overAll epsilon delta (max 1e-9 found.Tpp)).TwoLevel.Fdp
            | other -> failtest $"%A{other}"

        propertyAt
            0.3
            "a lasso lies on or above its own prior's curve, within its limit"
            (Gen.zip settings (logBetween 0.01 3.0))
        <| fun ((model, _), lambda) ->
            let found = predict model (penalty lambda Shape.Lasso)
            let curve = Tradeoff.fixedPrior oneThread model [| max 1e-9 found.Tpp |] |> ok
            atMost (defaultArg curve.LassoLimit 1.0 + 1e-9) found.Tpp

            if found.Tpp > 1e-9 && found.Tpp < 1.0 - 1e-9 then
                atMost (found.Fdp + 1e-6) curve.Points[0].Lasso.Value.Fdp
    ]

[<Tests>]
let tests = testList "trade-off" (references @ twins @ properties)
