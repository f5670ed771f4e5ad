module Slope.Core.Tests.KernelTests

open System
open System.Numerics
open System.Threading
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Numerics.Kernels
open Slope.Core.Scaling
open Slope.Core.Losses

let private numbers (random: Random) length =
    Array.init length (fun _ -> random.NextDouble() - 0.5)

let private plainDot x y = Array.map2 (*) x y |> Array.sum<float>

let private four (v: float[]) = Four(v[0], v[1], v[2], v[3])

/// Checks a kernel on fresh vectors of every length from 0 to 256.
let private atEveryLength name check =
    test name {
        let random = Random 1

        for length in 0..256 do
            check (fun () -> numbers random length) (numbers random 4) (numbers random 4)
    }

let private solve (factor: Cholesky) (forwarded: float[]) =
    let x = Array.zeroCreate factor.Size
    factor.Backward(forwarded, x, 0)
    x

/// Factors a random Gram matrix in two batches, merges and removes columns, and checks a solve against the rest.
let private followsChanges (seed, size) =
    let random = Random seed
    let columns = ResizeArray(Array.init size (fun _ -> numbers random (size + 5)))
    let target = numbers random (size + 5)
    let factor = Cholesky()

    for batch in Array.splitInto 2 [| 0 .. size - 1 |] do
        factor.Append(
            batch
            |> Array.map (fun c -> Array.init (c + 1) (fun r -> plainDot columns[r] columns[c])),
            Array.zeroCreate batch.Length
        )

    let forwarded = columns |> Seq.map (plainDot target) |> Array.ofSeq
    factor.Forward(forwarded, 0)

    for _ in 1 .. size / 2 do
        let index = random.Next columns.Count
        let last = columns.Count - 1

        if index < last && random.Next 2 = 0 then
            factor.Merge(index, -1.0, last)
            columns[last] <- Array.map2 (-) columns[last] columns[index]

        factor.Remove(index, forwarded)
        columns.RemoveAt index

    let residual =
        Seq.fold2 (fun r x column -> Array.map2 (fun a b -> a - x * b) r column) target (solve factor forwarded) columns

    Expect.equal factor.Size columns.Count "size"
    columns |> Seq.iter (fun column -> near 1e-10 0.0 (plainDot column residual))

let private gramIsPlain (seed, rows, features) =
    let random = Random seed
    let columns = Array.init features (fun _ -> numbers random rows)

    let weights =
        Array.init rows (fun row -> if row % 5 = 4 then 0.0 else 0.1 + random.NextDouble())

    let data =
        Data.create (ok (Matrix.ofColumns rows columns)) (Array.zeroCreate rows)
        |> Result.bind (Data.withWeights weights)

    let design = DesignMatrix.create FitSettings.Default false (ok data)
    let gram = Gram.compute CancellationToken.None design

    let scaled =
        design.Views
        |> Array.map (fun view -> columns[view.Column] |> Array.map (fun x -> (x - view.Centre) * view.Scale))

    for i in 0 .. features - 1 do
        near 1e-12 1.0 (gram[i][i])

        allNear
            1e-12
            (scaled |> Array.map (plainDot (Array.map2 (*) design.Weights scaled[i])))
            (Array.take features gram[i])

[<Tests>]
let tests =
    testList
        "Kernels"
        [
            atEveryLength "dot and sum" (fun vector _ _ ->
                let x, y = vector (), vector ()
                near 1e-13 (plainDot x y) (dot (ReadOnlySpan x) (ReadOnlySpan y))
                near 1e-13 (Array.sum x) (sum (ReadOnlySpan x)))

            atEveryLength "addScaled and addProduct" (fun vector c _ ->
                let x, y, target = vector (), vector (), vector ()
                let expected = Array.map3 (fun t x y -> t + c[0] * (x - c[1]) + x * y) target x y
                addScaled c[0] (ReadOnlySpan x) c[1] (Span target)
                addProduct (ReadOnlySpan x) (ReadOnlySpan y) (Span target)
                allNear 1e-15 expected target)

            atEveryLength "the kernels of differences" (fun vector c _ ->
                let x, y, z, target = vector (), vector (), vector (), vector ()
                near 1e-13 (plainDot (Array.map2 (-) x y) (Array.map2 (-) z target)) (dotDifferences x y z target)
                addDifference x c[0] y z target
                allNear 1e-15 (Array.map3 (fun x y z -> x + c[0] * (y - z)) x y z) target)

            atEveryLength "the sparse kernels and addConstant" (fun vector c _ ->
                let values, v = vector (), Array.append (vector ()) (vector ())
                let indices = Array.init values.Length ((*) 2)
                let whole = values |> Array.collect (fun value -> [| value; 0.0 |])
                near 1e-13 (plainDot whole v) (sparseDot (ReadOnlySpan indices) (ReadOnlySpan values) (ReadOnlySpan v))
                let expected = Array.map2 (fun v x -> v + c[0] * x + c[1]) v whole
                sparseAdd c[0] (ReadOnlySpan indices) (ReadOnlySpan values) (Span v)
                addConstant c[1] (Span v)
                allNear 1e-15 expected v)

            atEveryLength "dotFour" (fun vector c _ ->
                let x, v, centres = Array.init 4 (fun _ -> vector ()), vector (), four c

                let sums =
                    dotFour
                        (ReadOnlySpan x[0])
                        (ReadOnlySpan x[1])
                        (ReadOnlySpan x[2])
                        (ReadOnlySpan x[3])
                        &centres
                        (ReadOnlySpan v)

                allNear
                    1e-13
                    (Array.map2 (fun x c -> plainDot x v - c * Array.sum v) x c)
                    [| sums.A; sums.B; sums.C; sums.D |])

            atEveryLength "addFour" (fun vector c s ->
                let x, target, centres, scales =
                    Array.init 4 (fun _ -> vector ()), vector (), four c, four s

                let expected =
                    target
                    |> Array.mapi (fun i t -> t + List.sumBy (fun k -> s[k] * (x[k][i] - c[k])) [ 0..3 ])

                addFour
                    (ReadOnlySpan x[0])
                    (ReadOnlySpan x[1])
                    (ReadOnlySpan x[2])
                    (ReadOnlySpan x[3])
                    &centres
                    &scales
                    (Span target)

                allNear 1e-14 expected target)

            atEveryLength "addTile" (fun vector top bottom ->
                let x, y, columns = vector (), vector (), Array.init 4 (fun _ -> vector ())

                let expected v sums =
                    Array.map2 (fun column sum -> sum + plainDot v column) columns sums

                let upper, lower = expected x top, expected y bottom

                addTile
                    (ReadOnlySpan x)
                    (ReadOnlySpan y)
                    (ReadOnlySpan(Array.concat columns))
                    x.Length
                    (Span top)
                    (Span bottom)

                allNear 1e-13 (Array.append upper lower) (Array.append top bottom))

            atEveryLength "the indices of large magnitudes, and of NaN" (fun vector c _ ->
                let x = vector () |> Array.map (fun x -> if x > 0.45 then nan else x)

                let expected =
                    Array.init x.Length id
                    |> Array.filter (fun i -> Double.IsNaN x[i] || abs x[i] > c[0])

                Expect.equal (Scans.indicesAbove c[0] (ReadOnlySpan x)) expected "indices")

            test "the SIMD exponential and logarithms are within rounding of the scalar ones" {
                let random = Random 1

                for _ in 1..20_000 do
                    let x = -700.0 * random.NextDouble() ** 8.0
                    let positive = exp (x * float (2 * random.Next 2 - 1))
                    nearRelative 5e-16 (exp x) (Elementary.expOfNegative (Vector x)).[0]
                    nearRelative 6e-16 (log positive) (Elementary.log (Vector positive)).[0]

                    nearRelative
                        1e-15
                        (Families.Likelihood.logOnePlus (exp x))
                        (Elementary.logOnePlus (Vector(exp x))).[0]

                Expect.isLessThan (Elementary.expOfNegative (Vector -infinity)).[0] 1e-300 "far out"
                Expect.isTrue (Double.IsNaN (Elementary.expOfNegative (Vector nan)).[0]) "NaN shows"
            }

            atEveryLength "moments" (fun vector c _ ->
                let x, w = vector (), vector ()
                let struct (first, second) = moments (ReadOnlySpan x) c[0] (ReadOnlySpan w)
                near 1e-13 (plainDot w (x |> Array.map (fun x -> x - c[0]))) first
                near 1e-13 (plainDot w (x |> Array.map (fun x -> (x - c[0]) ** 2.0))) second)

            atEveryLength "rotate" (fun vector c _ ->
                let upper, lower, target = vector (), vector (), vector ()
                let carry = Array.copy upper
                rotate c[0] c[1] (Span carry) (ReadOnlySpan lower) (Span target)
                allNear 1e-15 (Array.map2 (fun u l -> c[0] * u + c[1] * l) upper lower) target
                allNear 1e-15 (Array.map2 (fun u l -> c[0] * l - c[1] * u) upper lower) carry)

            atEveryLength "largest magnitudes, with ties, zeros and NaN" (fun vector _ _ ->
                let x = vector () |> Array.map (fun x -> round (20.0 * x))
                let sorted = Array.append (x |> Array.map abs |> Array.sortDescending) [| 0.0 |]
                Expect.equal (largestMagnitude (ReadOnlySpan x)) sorted[0] "largest"

                Expect.equal
                    (Array.init sorted.Length (fun k -> Selection.largestMagnitudeAt (k + 1) (ReadOnlySpan x)))
                    sorted
                    "k-th"

                Expect.isTrue
                    (Double.IsNaN(largestMagnitude (ReadOnlySpan(Array.insertAt (x.Length / 3) nan x))))
                    "NaN shows")

            property
                "the Cholesky factor follows merges and removals"
                (Gen.zip (Gen.choose (0, 9999)) (Gen.choose (1, 40)))
                followsChanges

            propertyAt
                0.2
                "the blocked Gram matrix is the plain one"
                (Gen.zip3 (Gen.choose (0, 9999)) (Gen.choose (3, 900)) (Gen.choose (1, 80)))
                gramIsPlain
        ]
