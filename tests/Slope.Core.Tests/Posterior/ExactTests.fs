/// Holds the sampler to exact posteriors, which sum over all subsets of the columns.
module Slope.Core.Tests.Posterior.ExactTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Posterior
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

/// Normal noise with known precisions.
let private knownNoise (response: float[]) (known: float[]) =
    { new IRowModel with
        member _.Update(_, _, working, precisions) =
            response.CopyTo(working, 0)
            known.CopyTo(precisions, 0)

        member _.Moments(_, linear) = struct (linear, 1.0)
        member _.Information _ = Array.sum known
    }

let private modelWith settings columns (rows: unit -> IRowModel) logPrior =
    let design =
        DesignMatrix.create settings false (dataOf columns (Array.zeroCreate (Array.head columns).Length))

    let kept = KeptBasis.create design

    let response =
        {
            Response.Unit = 1.0
            Observations = float columns[0].Length
            KeptFit = Array.zeroCreate kept.Vectors.Length
            NewModel = rows
        }

    { SignalModel.create design kept (Neighbours.find oneThread design) response with
        LogPrior = logPrior
    }

let private runChain model start iterations =
    let chain = Chain(model, start, SeededRandom.stream 1 0)

    for length in [ 50; 200 ] do
        chain.Run(length, length, ignore) |> ignore

    chain.Run(iterations, iterations, ignore)

/// XᵀWX and XᵀWy, after the intercept and any kept columns are projected out.
let private sufficient (columns: float[][]) (kept: float[][]) (precisions: float[]) (response: float[]) =
    let weighted values =
        Array.map2 (fun precision value -> sqrt precision * value) precisions values

    let matrixOf all =
        Matrix<float>.Build.DenseOfColumnArrays(Array.map weighted all: float[][])

    let basis =
        (matrixOf (Array.append [| Array.create response.Length 1.0 |] kept)).QR().Q

    let raw = matrixOf (Array.map Columns.standardized columns)
    let x = raw - basis * basis.TransposeThisAndMultiply raw
    x.TransposeThisAndMultiply x, x.TransposeThisAndMultiply(Vector<float>.Build.DenseOfArray(weighted response))

/// The mean of the likelihood over independent normal priors, relative to its value at zero.
let private evidence (gram: Matrix<float>, scores: Vector<float>) (means: float[]) (variances: float[]) =
    let m = Vector<float>.Build.DenseOfArray means
    let root = Matrix<float>.Build.DenseOfDiagonalArray(Array.map sqrt variances)

    let factor =
        (root * gram * root + Matrix<float>.Build.DenseIdentity means.Length).Cholesky()

    let left = root * (scores - gram * m)

    exp (
        m * scores - 0.5 * (m * gram * m) + 0.5 * (left * factor.Solve left)
        - 0.5 * factor.DeterminantLn
    )

let private grid low high count =
    Array.init count (fun step -> low + (high - low) * (float step + 0.5) / float count)

let private at logOdds logSize shape =
    {
        LogOdds = logOdds
        LogSize = logSize
        Shape = shape
    }

/// The components of a slab, written out again: each has a weight, a mean and a variance.
let private components inclusion size shape =
    let slab =
        if shape >= 0.0 then
            let spread = 1.0 - 0.95 * shape

            [
                for sign in [ -1.0; 1.0 ] -> 0.5, sign * size * sqrt (1.0 - spread ** 2.0), (size * spread) ** 2.0
            ]
        else
            let scales = [ 1.0 / 6.0, 6.0 ** shape; 4.0 / 6.0, 1.0; 1.0 / 6.0, 6.0 ** -shape ]
            let meanSquare = scales |> List.sumBy (fun (weight, scale) -> weight * scale ** 2.0)

            [
                for weight, scale in scales -> weight, 0.0, (size * scale) ** 2.0 / meanSquare
            ]

    (1.0 - inclusion, 0.0, 0.0)
    :: [ for weight, mean, variance in slab -> inclusion * weight, mean, variance ]

[<Tests>]
let tests =
    testList
        "the sampler's exact twins"
        [
            test "a dozen correlated columns, with a copy, a kept column and uneven precisions" {
                let rows, count = 40, 12
                let drawn = Columns.draw 3 rows count 0.8 0.2
                let columns, kept = Array.append drawn[0..10] [| drawn[2] |], drawn[11]
                let precisions = Array.init rows (fun row -> 0.5 + float (row % 3) / 2.0)

                let response =
                    noisy 2 (Array.append columns [| kept |]) [ 2, 5.0; 7, -3.5; 12, 6.0 ]

                let logPrior = Hyperparameters.logPrior (float rows) count
                let gram, scores = sufficient columns [| kept |] precisions response
                let logSizes = grid -4.0 3.0 28

                // The prior of one subset of each count, at each size, with the log-odds integrated out.
                let priors =
                    Array.init (count + 1) (fun effects ->
                        logSizes
                        |> Array.map (fun logSize ->
                            grid -14.0 14.0 112
                            |> Array.sumBy (fun logOdds ->
                                exp (logPrior (at logOdds logSize 0.0) + float effects * logOdds)
                                / (1.0 + exp logOdds) ** float count)))

                let subsets =
                    Array.init (1 <<< count) (fun bits ->
                        [|
                            for j in 0 .. count - 1 do
                                if bits >>> j &&& 1 = 1 then
                                    j
                        |])

                let masses =
                    subsets
                    |> Array.map (fun subset ->
                        // In the eigenvectors of its Gram matrix, a subset's evidence is a product.
                        let spectrum =
                            if subset.Length = 0 then
                                [||]
                            else
                                let eigen =
                                    Matrix<float>
                                        .Build.Dense(
                                            subset.Length,
                                            subset.Length,
                                            fun i j -> gram[subset[i], subset[j]]
                                        )
                                        .Evd
                                        Symmetricity.Symmetric

                                let rotated =
                                    eigen.EigenVectors.TransposeThisAndMultiply(
                                        Vector<float>.Build.Dense(subset.Length, fun i -> scores[subset[i]])
                                    )

                                Array.init subset.Length (fun i -> eigen.D[i, i], rotated[i])

                        Array.zip logSizes priors[subset.Length]
                        |> Array.sumBy (fun (logSize, prior) ->
                            let v = exp (2.0 * logSize)

                            prior
                            * exp (
                                spectrum
                                |> Array.sumBy (fun (e, u) -> 0.5 * (v * u * u / (1.0 + v * e) - log (1.0 + v * e)))
                            )))
                    |> Vectors.normalized

                let expected measure =
                    Vectors.dot masses (Array.map measure subsets)

                let model =
                    modelWith
                        { FitSettings.Default with
                            Keep = [ count ]
                        }
                        (Array.append columns [| kept |])
                        (fun () -> knownNoise response precisions)
                        (fun state -> if state.Shape = 0.0 then logPrior state else -infinity)

                let found = runChain model (at -1.0 -1.0 0.0) 40_000

                let exact =
                    Array.init count (fun j -> expected (fun subset -> if Array.contains j subset then 1.0 else 0.0))

                Expect.isGreaterThan (Array.max exact - Array.min exact) 0.25 "the features differ"
                allNear 0.015 exact found.Probabilities
                near 0.12 (expected (_.Length >> float)) (found.Draws |> Array.averageBy (_.Support.Length >> float))
            }

            test "sweeps that skip features, swaps, and jumps between equal and heavy-tailed effects" {
                let columns = Columns.draw 5 30 4 0.9 0.0
                let response, precisions = noisy 4 columns [ 1, 3.0 ], Array.create 30 1.0
                let statistics = sufficient columns [||] precisions response
                let priors = [| 0.15, 0.5, 0.9; 0.4, 0.3, -0.7 |]

                let states =
                    [|
                        for index, (inclusion, size, shape) in Array.indexed priors do
                            let parts = components inclusion size shape

                            for choice in
                                List.fold (fun all _ -> List.allPairs parts all |> List.map List.Cons) [ [] ] [ 1..4 ] do
                                let weights, means, variances = Array.unzip3 (Array.ofList choice)
                                Array.reduce (*) weights * evidence statistics means variances, index, variances
                    |]

                let share holds =
                    (states
                     |> Array.sumBy (fun (mass, index, variances) -> if holds index variances then mass else 0.0))
                    / (states |> Array.sumBy (fun (mass, _, _) -> mass))

                let random, design = SeededRandom.stream 1 0, designOf columns
                let residual = WorkingResidual(design, [||], [||], knownNoise response precisions)

                let chain =
                    Coefficients(residual, [| [| 1 |]; [| 0; 2; 3 |]; [| 1; 3 |]; [| 1; 2 |] |], random)

                let slabs = priors |> Array.map SpikeAndSlab
                let iterations, sums = 200_000, Array.zeroCreate 4
                let mutable current, seconds, bySwaps = 0, 0, 0L
                (residual :> IChainLikelihood).Update random
                chain.Focus [| 0.0; 0.03; 0.01; 0.0 |]

                for _ in 1..iterations do
                    chain.Sweep(slabs[current], sums)
                    let before = chain.Visits
                    chain.Swap slabs[current]
                    bySwaps <- bySwaps + chain.Visits - before

                    current <-
                        if chain.Jump(slabs[current], slabs[1 - current], 0.0) then
                            1 - current
                        else
                            current

                    seconds <- seconds + current

                Expect.isLessThan (chain.Visits - bySwaps) (int64 iterations * 7L) "features were skipped"
                near 0.01 (share (fun index _ -> index = 1)) (float seconds / float iterations)

                sums
                |> Array.map (fun sum -> sum / float iterations)
                |> allNear 0.01 (Array.init 4 (fun j -> share (fun _ variances -> variances[j] > 0.0)))
            }

            test "rows that say nothing give back the prior of the count, the size and the shape" {
                let columns, logPrior = Columns.draw 1 10 8 0.0 0.0, Hyperparameters.logPrior 10.0 8

                let model =
                    modelWith
                        FitSettings.Default
                        columns
                        (fun () -> knownNoise (Array.zeroCreate 10) (Array.create 10 1e-12))
                        logPrior

                let draws =
                    (runChain model (at 0.0 0.0 0.0) 40_000).Draws |> Array.map _.Hyperparameters

                let states =
                    [|
                        for a in grid -14.0 14.0 56 do
                            for b in grid -5.0 7.0 48 do
                                for c in grid -1.0 1.0 100 -> at a b c
                    |]

                let masses = states |> Array.map (logPrior >> exp) |> Vectors.normalized

                let expectMean tolerance (measure: Hyperparameters -> float) =
                    near tolerance (Vectors.dot masses (Array.map measure states)) (Array.averageBy measure draws)

                expectMean 0.01 _.Inclusion
                expectMean 0.04 _.LogSize
                expectMean 0.02 _.Shape
                near 0.02 0.46 (draws |> Array.averageBy (fun state -> if state.Shape > 0.5 then 1.0 else 0.0))
            }

            test "two classes with weights and offsets match quadrature" {
                let rows = 40
                let column = Columns.standardized (normals 1 rows)

                let offsets, counts =
                    normals 2 rows, Array.init rows (fun row -> float (1 + row % 2))

                let labels =
                    classes (Random 3) (Array.map2 (fun x offset -> 0.2 * x + offset - 1.0) column offsets)

                let likelihood slope =
                    grid -5.0 5.0 100
                    |> Array.sumBy (fun intercept ->
                        Seq.init rows (fun row ->
                            let eta = intercept + slope * column[row] + offsets[row]
                            counts[row] * (labels[row] * eta - log (1.0 + exp eta)))
                        |> Seq.sum
                        |> exp)

                let slopes = grid -5.0 5.0 200

                let slab =
                    slopes
                    |> Array.map (fun slope -> 0.05 * StandardNormal.density slope * likelihood slope)

                let total = Array.sum slab + likelihood 0.0
                let prior = at 0.0 (log 0.5) 0.0

                let found =
                    runChain
                        (modelWith
                            FitSettings.Default
                            [| column |]
                            (fun () -> LogisticRows(labels, counts, offsets, 2.0))
                            (fun state -> if state = prior then 0.0 else -infinity))
                        prior
                        20_000

                Expect.isTrue (abs (Array.sum slab / total - 0.5) < 0.4) "the feature is in doubt"
                near 0.015 (Array.sum slab / total) found.Probabilities[0]

                near
                    0.015
                    (Vectors.dot slab slopes / total)
                    (found.Draws
                     |> Array.averageBy (fun draw -> 2.0 * float (Array.sum draw.Effects)))
            }

            for b, c in [ 1.0, 0.0; 1.0, 3.0; 0.3, 1.0; 7.0, 25.0 ] do
                test $"PG({b}, {c}) has its Laplace transform" {
                    let random = SeededRandom.stream 2 0
                    let draws = Array.init 50_000 (fun _ -> Variates.polyaGamma random b c)

                    for t in [ 1.0; 10.0 ] do
                        let exact = (cosh (c / 2.0) / cosh (sqrt (c * c / 4.0 + t / 2.0))) ** b
                        near 0.004 exact (draws |> Array.averageBy (fun omega -> exp (-t * omega)))
                }
        ]
