module Slope.Core.Tests.Theory.TruncatedNormalTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core.Theory
open Slope.Core.Tests

/// The limits, probability, mean and variance, from the textbook formulas in mpmath at 700 digits.
let private references =
    [
        1.0, 2.0, 0.13590512198327784, 1.3831690466315527, 0.07274288610060128
        -1.0, 3.0, 0.8399948480369128, 0.282786110727154, 0.6161417353578293
        0.0, infinity, 0.5, 0.7978845608028654, 0.3633802276324187
        -infinity, -5.0, 2.866515718791939e-07, -5.186503967125842, 0.032696434617112226
        -infinity, 7.0, 0.9999999999987201, -9.134720408376284e-12, 0.9999999999360569
        3.49, 3.55, 4.8894697932202676e-05, 3.518944910668809, 0.0002992963311397439
        25.0, 26.0, 3.0566967063578005e-138, 25.039873012049476, 0.0015848414623180732
        -26.0, -25.0, 3.0566967063578005e-138, -25.039873012049476, 0.0015848414623180732
        25.0, 25.000001, 7.653834070961401e-143, 25.000000499997917, 8.333333350205246e-14
        37.0, infinity, 5.725571222524577e-300, 37.02698768612699, 0.0007272780988775133
        -1e-09, 3e-09, 1.5957691216057306e-09, 9.999999999999999e-10, 1.3333333333333334e-18
        -2.0, 2.0000001, 0.9544997415027376, 1.1312933891528002e-08, 0.7737413217991495
        1e-120, 3e-120, 7.978845608028654e-121, 2e-120, 3.333333333333334e-241
        100.0, 101.0, 0.0, 100.00999800099926, 9.994004994826346e-05
        1000000.0, infinity, 0.0, 1000000.000001, 9.99999999994e-13
        -1000000000.0, 0.5, 0.6914624612740131, -0.5091604338370335, 0.4861754356963671
    ]

[<Tests>]
let tests =
    testList
        "truncated normal"
        [
            test "the closed forms match high-precision values" {
                for low, high, probability, mean, variance in references do
                    nearRelative 1e-10 probability (TruncatedNormal.probability low high)
                    nearRelative 1e-10 mean (TruncatedNormal.mean low high)
                    nearRelative 1e-10 variance (TruncatedNormal.variance low high)
            }

            property
                "the closed forms match quadrature, in the tails and on narrow intervals"
                (Gen.zip
                    (Gen.oneof [ between -30.0 30.0; between -4.0 4.0 ])
                    (Gen.oneof [ logBetween 1e-9 10.0; between 0.01 0.3 ]))
            <| fun (low, reach) ->
                let high = low + reach
                let nodes = Plain.nodes 400 0.0 (high - low)

                let integral f =
                    nodes |> Plain.expect (fun offset -> f offset * Plain.pdf (low + offset))

                let mass = integral (fun _ -> 1.0)
                let centre = integral id / mass
                nearRelative 1e-10 mass (TruncatedNormal.probability low high)
                near (1e-10 * max (abs low) (abs high)) (low + centre) (TruncatedNormal.mean low high)

                nearRelative
                    1e-10
                    (integral (fun offset -> pown (offset - centre) 2) / mass)
                    (TruncatedNormal.variance low high)

            test "the whole line, and intervals of no width, have their limits" {
                let all low high =
                    [
                        for f in [ TruncatedNormal.probability; TruncatedNormal.mean; TruncatedNormal.variance ] ->
                            f low high
                    ]

                List.iter2 (near 1e-12) [ 1.0; 0.0; 1.0 ] (all -infinity infinity)
                List.iter2 (near 1e-14) (all -1.0 infinity) (all -1.0 Double.MaxValue)
                Expect.equal (all -3.0 -3.0) [ 0.0; -3.0; 0.0 ] "a point"
                Expect.equal (all infinity infinity) [ 0.0; infinity; 0.0 ] "a point at infinity"
                Expect.equal (TruncatedNormal.mean -2.0 2.0) 0.0 "a symmetric interval"
                Expect.all (all nan 1.0) Double.IsNaN "NaN"
                Expect.throwsT<ArgumentException> (fun () -> all 2.0 1.0 |> ignore) "limits in the wrong order"
            }
        ]
