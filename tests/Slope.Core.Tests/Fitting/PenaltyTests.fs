module Slope.Core.Tests.PenaltyTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Penalties

let private custom weights =
    ok (Penalty.create 1.0 (Shape.Custom weights))

let private prox penalty values = ok (Penalty.prox penalty values)

let private weightsOf shape count =
    ok (Penalty.create 1.0 shape |> Result.bind (Penalty.weights count))

let private distance x y =
    (let d = Array.map2 (-) x y in sqrt (Plain.dot d d))

/// Values with ties and zeros, at every length around the vector widths.
let private vectors =
    gen {
        let! length = Gen.frequency [ 4, Gen.choose (1, 35); 1, Gen.choose (36, 300) ]
        let ties = Gen.choose (-8, 8) |> Gen.map (fun step -> float step / 2.0)

        let! value =
            Gen.elements
                [
                    between -5.0 5.0
                    ties
                    Gen.oneof [ between -5.0 5.0; ties; Gen.constant 0.0 ]
                ]

        return! Gen.arrayOfLength length value
    }

/// A two-level penalty and a vector, at one scale that may be extreme.
let private twoLevels =
    gen {
        let! values = vectors
        let! scale = Gen.elements [ 1.0; 1.0; 1e-150; 1e150; 3e-9 ]
        let! high = Gen.oneof [ between 0.01 6.0; Gen.elements [ 0.5; 1.0; 2.0; 1e-9 ] ]

        let! ratio =
            Gen.oneof [ between 0.0 1.0; Gen.elements [ 0.0; 0.5; 1.0 - 1e-9; 1.0 - 1e-15; 1.0 ] ]

        let! top = Gen.choose (1, values.Length + 1)

        return
            ok (Penalty.create (scale * high) (Shape.TwoLevel(ratio, Split.Top top))),
            Array.map ((*) scale) values,
            scale
    }

let private anyShape =
    gen {
        let! values = vectors
        let! lambda = between 0.01 3.0
        let levels = Shape.Levels([ 1.0, Split.Top 2; 0.6, Split.Fraction 0.3 ], 0.1)

        let! shape =
            Gen.elements
                [
                    Shape.Bh 0.1
                    Shape.Gaussian(0.2, Some 40)
                    Shape.Uniform
                    Shape.Oscar(0.1, 0.02)
                    levels
                ]

        return ok (Penalty.create lambda shape), values, 1.0
    }

let private penalties = Gen.oneof [ twoLevels; anyShape ]

/// The nonzero output magnitudes that different input magnitudes share. Equal inputs always stay equal.
let private sharedMagnitudes scale input output =
    Array.zip (Array.map abs<float> output) (Array.map abs<float> input)
    |> Array.groupBy fst
    |> Array.filter (fun (size, pairs) ->
        size > 0.0
        && snd (Array.maxBy snd pairs) - snd (Array.minBy snd pairs) > 1e-12 * scale)
    |> Array.length

let private refuses argument outcome =
    match outcome with
    | Error(InvalidArgument(name, _)) -> Expect.equal name argument "argument"
    | other -> failtest $"Expected an error about {argument}, but got %A{other}"

[<Tests>]
let properties =
    testList
        "Penalties"
        [
            propertyAt
                10.0
                "the prox, norm and dual norm equal the plain ones"
                penalties
                (fun (penalty, values, scale) ->
                    let weights = ok (Penalty.weights values.Length penalty)
                    allNear (1e-13 * scale) (Plain.prox weights values) (prox penalty values)
                    nearRelative 1e-12 (Plain.norm weights values) (ok (Penalty.norm penalty (ReadOnlySpan values)))

                    nearRelative
                        1e-12
                        (Plain.dualNorm weights values)
                        (ok (Penalty.dualNorm penalty (ReadOnlySpan values))))

            propertyAt
                0.1
                "the sort-free prox equals PAVA on long vectors, even sorted ones"
                (Gen.zip3 (between 0.0 0.999) (between 0.0001 0.9) (Gen.choose (0, 2)))
                (fun (ratio, share, order) ->
                    let random = Random order
                    let drawn = Array.init 70_001 (fun _ -> 8.0 * random.NextDouble() ** 3.0)
                    let values = [| drawn; Array.sort drawn; Array.map round drawn |][order]
                    let penalty = ok (Penalty.create 2.0 (Shape.TwoLevel(ratio, Split.Fraction share)))
                    let expected = Array.zeroCreate values.Length

                    SortedL1.proxBySort
                        (ok (Penalty.weights values.Length penalty))
                        1.0
                        (ReadOnlySpan values)
                        (Span expected)

                    allNear 1e-10 expected (prox penalty values))

            propertyAt 5.0 "two levels share at most one magnitude" twoLevels (fun (penalty, values, scale) ->
                Expect.isLessThanOrEqual (sharedMagnitudes scale values (prox penalty values)) 1 "shared")

            propertyAt
                3.0
                "K levels share at most K - 1 magnitudes"
                (Gen.zip vectors (Gen.nonEmptyListOf (between 0.0 3.0) |> Gen.map (List.truncate 4)))
                (fun (values, drawn) ->
                    let shape =
                        Shape.Levels(
                            3.5 :: List.sortDescending drawn
                            |> List.map (fun level -> level, Split.Fraction 0.15),
                            0.0
                        )

                    let levels = weightsOf shape values.Length |> Array.distinct

                    Expect.isLessThan
                        (sharedMagnitudes 1.0 values (prox (ok (Penalty.create 1.0 shape)) values))
                        levels.Length
                        "shared")

            propertyAt 3.0 "the prox keeps signs and order" penalties (fun (penalty, values, scale) ->
                let pairs = Array.zip values (prox penalty values) |> Array.sortBy (fst >> abs)
                Expect.all pairs (fun (v, b) -> b = 0.0 || sign b = sign v) "signs"

                Expect.all
                    (Array.pairwise pairs)
                    (fun ((_, lower), (_, upper)) -> abs lower <= abs upper + 1e-14 * scale)
                    "order")

            propertyAt
                3.0
                "the prox commutes with permutations"
                (Gen.zip penalties (Gen.choose (0, 999)))
                (fun ((penalty, values, scale), seed) ->
                    let order = Array.init values.Length id |> Array.randomShuffleWith (Random seed)
                    let shuffle = Array.permute (Array.get order)
                    allNear (1e-13 * scale) (shuffle (prox penalty values)) (prox penalty (shuffle values)))

            propertyAt
                3.0
                "the prox is non-expansive"
                (Gen.zip penalties (between 1e-6 2.0))
                (fun ((penalty, values, scale), size) ->
                    let other =
                        values |> Array.mapi (fun i v -> v + scale * size * sin (float (i * i + 1)))

                    Expect.isLessThanOrEqual
                        (distance (prox penalty values) (prox penalty other))
                        (distance values other + 1e-12 * scale)
                        "distance")

            propertyAt
                3.0
                "Moreau: what the prox removes is the projection on the dual ball"
                penalties
                (fun (penalty, values, scale) ->
                    let weights = ok (Penalty.weights values.Length penalty)
                    let b = prox penalty values
                    let removed = Array.map2 (-) values b

                    Expect.isLessThanOrEqual
                        (Plain.dualNorm weights removed)
                        (1.0 + 1e-13 * scale / weights[0])
                        "in the ball"

                    near (1e-10 * scale * scale) (Plain.norm weights b) (Plain.dot removed b))

            property "equal levels give the soft threshold" (Gen.zip vectors (between 0.0 4.0)) (fun (values, level) ->
                let expected =
                    values |> Array.map (fun v -> float (sign v) * max 0.0 (abs v - level))

                Expect.equal (prox (ok (Penalty.twoLevel level level (Split.Top 3))) values) expected "exactly")
        ]

[<Tests>]
let examples =
    testList
        "Penalties"
        [
            test "worked examples of the prox" {
                allNear 1e-15 [| 2.0; -2.0; 0.0 |] (prox (custom [ 4.0; 1.0; 0.7 ]) [| 5.0; -4.0; 0.5 |])
                allNear 1e-15 [| 1.0; -1.0; 0.5 |] (prox (custom [ 4.0; 2.0; 2.0 ]) [| 4.0; -4.0; 2.5 |])
                allNear 1e-15 [| 1.0; -1.0; 0.0; 0.0 |] (prox (custom [ 4.0; 2.0; 2.0; 2.0 ]) [| 4.0; -4.0; 2.0; 1.0 |])
                allNear 1e-15 [| 1.0; 0.0; 0.0 |] (prox (custom [ 3.0; 2.0; 2.0 ]) [| 4.0; -1.0; 0.5 |])
                allNear 1e-15 [| 1.0; -0.5; 0.0 |] (prox (custom [ 3.0; 2.5; 2.5 ]) [| 4.0; -3.0; 2.0 |])
            }

            test "the named shapes have their published weights" {
                allNear 1e-6 [| 2.326348; 2.053749; 1.880794; 1.750686; 1.644854 |] (weightsOf (Shape.Bh 0.1) 5)

                allNear
                    1e-6
                    [| 2.326348; 2.166435; 2.073149; 2.006133; 1.952815 |]
                    (weightsOf (Shape.Gaussian(0.1, Some 50)) 5)

                allNear 1e-15 [| 1.0; 0.67; 0.34 |] (weightsOf Shape.Uniform 3)
                allNear 1e-15 [| 2.0; 1.5; 1.0 |] (weightsOf (Shape.Oscar(1.0, 0.5)) 3)

                allNear
                    0.0
                    [| 3.0; 2.0; 2.0; 1.0; 1.0 |]
                    (weightsOf (Shape.Levels([ 3.0, Split.Top 1; 2.0, Split.Fraction 0.4 ], 1.0)) 5)
            }

            test "a split rounds half up within 1 and p - 1, and its ends are lassos" {
                let top share =
                    weightsOf (Shape.TwoLevel(0.5, Split.Fraction share)) 10
                    |> Array.filter ((=) 1.0)
                    |> Array.length

                Expect.equal (List.map top [ 0.0; 0.001; 0.24; 0.25; 0.35; 0.999; 1.0 ]) [ 0; 1; 2; 3; 4; 9; 10 ] "tops"
            }

            test "extreme BH and Gaussian shapes are finite and do not rise" {
                for shape in
                    [
                        Shape.Bh 1e-18
                        Shape.Bh 0.999
                        Shape.Gaussian(0.1, Some 10)
                        Shape.Gaussian(0.1, Some 1)
                        Shape.Gaussian(1e-18, Some 500)
                    ] do
                    let weights = weightsOf shape 1000
                    Expect.all weights (fun weight -> weight > 0.0 && weight < 20.0) "finite"
                    Expect.equal weights (Array.sortDescending weights) "order"
            }

            test "an invalid penalty names its argument" {
                refuses "lambda2" (Penalty.twoLevel 1.0 2.0 (Split.Top 1))
                refuses "lambda1" (Penalty.twoLevel nan 0.0 (Split.Top 1))
                refuses "split" (Penalty.twoLevel 2.0 1.0 (Split.Fraction 1.5))
                refuses "top" (Penalty.twoLevel 2.0 1.0 (Split.Top 0))
                refuses "lambda" (Penalty.create -1.0 Shape.Lasso)
                refuses "q" (Penalty.create 1.0 (Shape.Bh 1.0))
                refuses "weights" (Penalty.create 1.0 (Shape.Custom [ 1.0; 2.0 ]))
                refuses "weights" (Penalty.prox (custom [ 2.0; 1.0 ]) [| 1.0 |])
                refuses "input" (Penalty.prox (custom [ 2.0; 1.0 ]) [| 1.0; nan |])
            }
        ]
