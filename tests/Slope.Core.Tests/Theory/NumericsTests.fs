module Slope.Core.Tests.Theory.NumericsTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory
open Slope.Core.Tests

let private matchesQuadrature density low width (moments: TruncatedMoments) =
    let moment power =
        Plain.nodes 200 0.0 width
        |> Plain.expect (fun offset -> pown offset power * density (low + offset))

    nearRelative 1e-9 (moment 0) moments.Mass
    nearRelative 1e-9 (moment 1) moments.First
    nearRelative 1e-9 (moment 2) moments.Second

[<Tests>]
let tests =
    testList
        "theory numerics"
        [
            test "the tail matches a table to 37 standard deviations" {
                for z, tail in
                    [
                        1.0, 0.15865525393145707
                        3.4, 0.0003369292656768815
                        3.6, 0.000159108590157534
                        10.0, 7.619853024160593e-24
                        20.0, 2.7536241186063314e-89
                        37.0, 5.725571222525139e-300
                    ] do
                    nearRelative 1e-12 tail (StandardNormal.tailIntegrals z).H0
                    nearRelative 1e-12 z (StandardNormal.tailQuantile tail)
            }

            property
                "truncated moments keep their relative accuracy in both tails"
                (Gen.zip (between -30.0 30.0) (logBetween 1e-9 20.0))
            <| fun (low, width) -> TruncatedNormal.moments low width |> matchesQuadrature Plain.pdf low width

            property
                "so do those of a uniform prior"
                (Gen.zip3 (between -25.0 25.0) (logBetween 1e-6 10.0) (logBetween 0.05 8.0))
            <| fun (low, width, right) ->
                let density x =
                    if x > 0.0 then
                        Plain.cdf (right - x) - Plain.cdf -x
                    else
                        Plain.cdf x - Plain.cdf (x - right)

                UniformMoments.integral 0.0 right low width
                |> matchesQuadrature density low width

            test "a short interval of a narrow uniform prior keeps its accuracy" {
                let density x =
                    Plain.cdf (0.08422673094 - x) - Plain.cdf -x

                UniformMoments.integral 0.0 0.08422673094 3.3668 0.0670332074
                |> matchesQuadrature density 3.3668 0.0670332074
            }

            property "condensed atoms keep nine moments" (Gen.arrayOfLength 30 (between 1.0 2.0))
            <| fun values ->
                let atoms =
                    values
                    |> Array.distinct
                    |> Array.sort
                    |> Array.map (fun value -> value, 1.0 / value)

                let few = Quadrature.condense atoms
                Expect.equal few.Length 5 "atoms"

                for power in 0..9 do
                    nearRelative
                        1e-10
                        (Plain.expect (fun x -> pown x power) atoms)
                        (Plain.expect (fun x -> pown x power) few)

            test "isotonic regression pools by weight" {
                Isotonic.increasing [| 1.0; 3.0; 1.0; 1.0 |] [| 1.0; 4.0; 0.0; 5.0 |]
                |> allNear 1e-15 [| 1.0; 3.0; 3.0; 5.0 |]
            }

            test "a root search gives none where the sign does not change" {
                Expect.isNone (Roots.ofIncreasing 1e-12 exp (-5.0, 5.0) 0.0 1.0) "no root"
                near 1e-12 (log 7.0) (Roots.ofIncreasing 1e-12 (fun x -> exp x - 7.0) (-50.0, 50.0) -9.0 1.0).Value
            }

            test "a grid search finds the lower of two minima, though its grid point is the higher" {
                let f x =
                    min (pown (x - 1.0) 2 - 1.0) (9.0 * pown (x - 3.3) 2 - 1.1)

                near 1e-6 3.3 (Minima.over (Minima.evenly 5 0.0 5.0) f).At
            }

            test "the search for a first root finds one between two of its probes" {
                let f x = pown (x - 2.3) 2 - 1e-4
                near 1e-9 2.29 (Roots.first 1e-12 f (Minima.probe f 0.0) 9.0 (1.0, 1.0)).Value
                near 1e-9 2.31 (Roots.first 1e-12 f (Minima.probe f 9.0) 0.0 (1.0, 1.0)).Value
            }

            test "the search for a first root finds the first of three roots in a slight bend" {
                let f x =
                    -0.05 * (x - 0.27) * (x - 0.28) * (x - 0.45)

                near 1e-9 0.27 (Roots.first 1e-12 f (Minima.probe f 0.0) 30.0 (0.005, 0.4)).Value
            }
        ]
