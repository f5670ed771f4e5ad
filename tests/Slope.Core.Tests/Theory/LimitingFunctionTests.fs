module Slope.Core.Tests.Theory.LimitingFunctionTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory
open Slope.Core.Tests

let private functions =
    Gen.map3 (fun low rise h -> Plain.levels (low + rise) low h) (between 0.0 4.0) (between 0.0 4.0) (between -1.0 5.0)

let private bernoulli = Observation.create 0.5 (constant 1.0) |> ok

/// Observations π + Z of p coefficients, of which the first ε·p are nonzero.
let private observe count epsilon tau prior =
    let random = SeededRandom.stream 7 0
    let nonzero = int (epsilon * float count)

    let truth =
        Array.init count (fun i ->
            if i < nonzero then
                Prior.quantile prior ((float i + 0.5) / float nonzero) / tau
            else
                0.0)

    truth, truth |> Array.map (fun t -> t + Normal.Sample(random, 0.0, 1.0))

let private meanSquaredGap (first: float[]) second =
    Array.map2 (fun a b -> pown (a - b) 2) first second |> Array.average

[<Tests>]
let tests =
    testList
        "limiting function"
        [
            test "the risk has its spot values" {
                near 1e-13 1.155348574956586 (Risk.at (Plain.levels 2.0 1.0 0.4) 1.3)
                near 1e-13 0.04085767027675 (Risk.at (Plain.levels 2.0 1.0 0.4) 0.0)
                near 1e-13 3.88166212079905 (Risk.at (Plain.levels 3.0 0.5 2.0) 4.0)
                near 1e-10 1.4608560444 (Risk.at (Plain.levels 2.0 1.0 -0.4) 1.3)
            }

            test "the shared magnitude has its spot values, on both branches" {
                let at split =
                    LimitingFunction.create bernoulli 2.0 1.0 split |> ok

                near 1e-12 0.3183633624258954 (at 0.15).SharedMagnitude
                near 1e-12 -0.31190568821388764 (at 0.35).SharedMagnitude

                Expect.equal
                    (LimitingFunction.zeroThreshold (at 0.15), LimitingFunction.zeroThreshold (at 0.35))
                    (1.0, 2.0)
                    "thresholds"
            }

            test "the flat region's quantiles are those of its ends" {
                let eta = LimitingFunction.create bernoulli 2.0 1.0 0.15 |> ok

                let below x =
                    1.0 - 0.5 * (Plain.exceeds x 0.0 + Plain.exceeds x 1.0)

                let from, until = LimitingFunction.flatRegion bernoulli eta
                allNear 1e-12 [| below 1.3183633624258954; below 2.3183633624258954 |] [| from; until |]
                near 1e-11 2.3183633624258954 (Observation.exceededBy bernoulli (1.0 - until))
            }

            property
                "it is the paper's, odd, monotone and 1-Lipschitz"
                (Gen.zip3 functions (between -12.0 12.0) (between 0.0 3.0))
            <| fun (eta, x, step) ->
                let apply = LimitingFunction.apply eta
                near 1e-14 (Plain.eta eta x) (apply x)
                near 1e-14 (apply x) (EffectivePenalty.shrink (EffectivePenalty.ofTwoLevels eta) x)
                near 0.0 (-(apply x)) (apply -x)
                near (0.5 * step + 1e-14) (0.5 * step) (apply (x + step) - apply x)

            property
                "the closed-form risk equals quadrature, and the paper's formula"
                (Gen.zip functions (between -10.0 10.0))
            <| fun (eta, t) ->
                let kinks =
                    [
                        eta.Low
                        eta.High
                        eta.Low + eta.SharedMagnitude
                        eta.High + eta.SharedMagnitude
                    ]

                nearRelative 1e-9 (Plain.riskByQuadrature kinks (Plain.eta eta) t) (Risk.at eta t)
                near 1e-12 (Plain.risk eta t) (Risk.at eta t)

            test "the risk keeps its accuracy for vanishing and for huge signals" {
                let far = LimitingFunction.lasso 9.0
                nearRelative 1e-9 (Plain.riskByQuadrature [ 9.0 ] (Plain.eta far) 1e-8) (Risk.at far 1e-8)
                nearRelative 1e-12 5.0 (Risk.at (Plain.levels 2.0 1.0 3.0) 1e9)
            }

            property
                "h falls as the split grows, and gives the split back"
                (Gen.zip3 priors functions (logBetween 1e-10 0.9))
            <| fun ((prior, _), eta, split) ->
                let law = Observation.create 0.3 prior |> ok

                let at share =
                    LimitingFunction.create law (eta.High + 0.01) eta.Low share |> ok

                Expect.isLessThan (at (1.1 * split)).SharedMagnitude (at split).SharedMagnitude "h"
                nearRelative 1e-9 split (LimitingFunction.split law (at split))

            test "the finite prox at p = 100,000 approaches it" {
                let _, seen = observe 100_000 0.5 1.0 (constant 1.0)

                for split in [ 0.15; 0.35 ] do
                    let eta = LimitingFunction.create bernoulli 2.0 1.0 split |> ok

                    allNear
                        0.01
                        (Array.map (LimitingFunction.apply eta) seen)
                        (Penalty.prox (twoLevels 2.0 0.5 split) seen |> ok)
            }

            test "other shapes have the risk, the TPP and the freedom of their finite prox" {
                let model = setting 0.3 0.6 1.0 (uniform -2.0 6.0)
                let three = Shape.Levels([ 1.0, Split.Fraction 0.03; 0.6, Split.Fraction 0.2 ], 0.2)

                for shape in [ Shape.Bh 0.3; Shape.Uniform; three ] do
                    let found = Prediction.ofNormalized model (penalty 1.5 shape) |> ok
                    let truth, seen = observe 200_000 0.3 found.Tau model.Prior
                    let estimate = Penalty.prox (penalty 1.5 shape) seen |> ok
                    let freedom = float (estimate |> Array.map abs |> Array.distinct).Length / 200_000.0
                    atMost 1e-4 (meanSquaredGap estimate (Array.map (EffectivePenalty.shrink found.Effective) seen))
                    nearRelative 0.015 found.Mse (found.Tau * found.Tau * meanSquaredGap estimate truth)

                    near
                        0.01
                        found.Tpp
                        (estimate[..59_999]
                         |> Array.averageBy (fun value -> if value = 0.0 then 0.0 else 1.0))

                    near 0.003 (0.6 * (1.0 - found.Penalty.Lambda / (1.5 * found.Tau))) freedom
            }
        ]
