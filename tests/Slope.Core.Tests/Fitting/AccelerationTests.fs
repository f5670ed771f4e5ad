/// The parts that only speed a solver up, so that a certificate would not show a mistake in them.
module Slope.Core.Tests.AccelerationTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core.Penalties
open Slope.Core.Solvers

let private seeds = Gen.choose (0, 1_000_000)

let private draw (random: Random) length =
    Array.init length (fun _ -> 2.0 * random.NextDouble() - 1.0)

/// Four steps of an affine contraction in three dimensions determine its fixed point.
let private findsTheFixedPoint seed =
    let random = Random seed
    let fixedPoint, rates = draw random 3, [| 0.9; 0.4; -0.6 |]
    let columns = Array.init 16 (fun _ -> draw random 3)

    let imageOf (point: float[]) =
        let image = SinglePrecisionImage 16

        for row in 0..15 do
            image.Rows.Span[row] <- float32 (Plain.dot columns[row] point)

        image

    let advance =
        Array.map3 (fun rate centre value -> centre + rate * (value - centre)) rates fixedPoint

    let anderson, found, move =
        Anderson(3, 16), Array.zeroCreate 3, SinglePrecisionImage 16

    let mutable point =
        Array.map2 (fun centre x -> centre + 1.0 + 0.5 * x) fixedPoint (draw random 3)

    // Seven steps also overwrite the oldest of those that it remembers.
    for step in 1..7 do
        let next = advance point
        anderson.Record(point, next, imageOf next)
        point <- next
        Expect.equal (anderson.Extrapolate(found, move)) (step > 1) "it needs two iterates"

    Expect.isGreaterThan (abs (point[0] - fixedPoint[0])) 0.2 "the plain iteration is still far off"
    allNear 1e-3 fixedPoint found
    let way = Array.map2 (-) found point
    allNear 1e-4 (Array.map (Plain.dot way) columns) (Array.map float (move.Rows.Span.Slice(0, 16).ToArray()))

/// The step minimizes −gᵀ(b − a) + (b − a)ᵀ(L·I + VVᵀ)(b − a)/2 + J(b), which plain proximal gradient also does.
let private stepIsPlain (seed, rank) =
    let random, size, lipschitz, lambda = Random seed, 8, 2.0, 0.4
    let weights = Array.init size (fun i -> 1.0 - float i / 10.0)
    let directions = Array.init rank (fun _ -> draw random size |> Array.map ((+) 1.0))

    let prox =
        VariableMetricProx(directions, Regularizer(Sequence weights, size, None, false), lambda, lipschitz)

    let rate = 1.0 / (lipschitz + Array.sumBy (fun v -> Plain.dot v v) directions)

    // The second step starts from the multiplier of the first.
    for _ in 1..2 do
        let from, gradient, found =
            draw random size, draw random size, Array.zeroCreate size

        prox.Step(from, gradient, lipschitz, 0.0, found)

        let plainStep (point: float[]) =
            let move = Array.map2 (-) point from
            let parts = Array.map (Plain.dot move) directions

            Array.transpose directions
            |> Array.mapi (fun j row -> point[j] + rate * (gradient[j] - lipschitz * move[j] - Plain.dot row parts))
            |> Plain.prox (Array.map ((*) (rate * lambda)) weights)

        allNear 1e-7 (Seq.fold (fun point _ -> plainStep point) from (seq { 1..500 })) found

[<Tests>]
let tests =
    testList
        "Acceleration"
        [
            propertyAt
                0.2
                "Anderson's method finds the fixed point of an affine map, and its image"
                seeds
                findsTheFixedPoint

            propertyAt
                0.2
                "the variable-metric prox equals plain proximal gradient in that metric"
                (Gen.zip seeds (Gen.choose (1, 3)))
                stepIsPlain
        ]
