/// Holds the estimates for correlated columns to generalized least squares, done feature by feature on the rows.
module Slope.Core.Tests.Posterior.MixedEstimateTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Slope.Core
open Slope.Core.Intervals
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private matrixOf (columns: float[][]) =
    Matrix<float>.Build.DenseOfColumnArrays columns

let private vectorOf (values: float[]) = Vector<float>.Build.DenseOfArray values

let private infer data =
    let fit =
        Regression.fit FitSettings.Default oneThread (Penalty.create 0.1 Shape.Lasso |> ok) data
        |> ok

    Inference.ofFit FitSettings.Default oneThread 0.95 data fit |> ok

/// The coefficients of least squares with an intercept, each with its standard error.
let private leastSquares (columns: float[][]) (response: float[]) =
    let x, y =
        matrixOf (Array.append columns [| Array.create response.Length 1.0 |]), vectorOf response

    let inverse = x.TransposeThisAndMultiply(x).Inverse()
    let coefficients = inverse * x.TransposeThisAndMultiply y

    let variance =
        (y - x * coefficients).L2Norm() ** 2.0 / float (response.Length - x.ColumnCount)

    Array.init columns.Length (fun j -> coefficients[j], sqrt (variance * inverse[j, j]))

let private expectSame (estimate: float, error: float) (found: FeatureEstimate) =
    near (1e-4 * error) estimate found.Estimate
    nearRelative 1e-4 error found.StandardError

[<Tests>]
let tests =
    testList
        "estimates on correlated columns"
        [
            test "each is generalized least squares with the others as random effects, inside the factor and outside it" {
                let rows, count = 30, MixedEstimates.MostColumns + 5
                let columns = Columns.draw 1 rows count 0.7 0.0 |> Array.map Columns.standardized
                let response = Columns.standardized (noisy 1 columns [ 1, 5.0 ])

                let effects =
                    Array.init count (fun j ->
                        if j < 4 then 0.5 / float (1 + j)
                        elif j < count - 5 then 1e-4
                        else 5e-5)

                let found =
                    MixedEstimates
                        .RandomEffects(
                            oneThread,
                            MixedEstimates.leastSquares oneThread (designOf columns) response,
                            Some { Noise = 0.6; Effects = effects },
                            Set.empty
                        )
                        .All()

                for j in [ 0; 1; 700; count - 1 ] do
                    let others =
                        matrixOf
                            [|
                                for k in 0 .. count - 6 do
                                    if k <> j then
                                        Array.map ((*) (sqrt effects[k])) columns[k]
                            |]

                    let covariance =
                        others.TransposeAndMultiply others
                        + Matrix<float>.Build.DenseIdentity rows * (0.6 + 5.0 * 5e-5)

                    let direction = covariance.Solve(vectorOf columns[j])
                    let information = direction * vectorOf columns[j]
                    nearRelative 1e-6 (direction * vectorOf response / information) (fst found[j].Value)
                    nearRelative 1e-6 (sqrt (1.0 / information)) (snd found[j].Value)
            }

            test "compared columns have a contrast, however small their variances" {
                let count = MixedEstimates.MostColumns + 5
                let columns = Columns.draw 1 30 count 0.7 0.0 |> Array.map Columns.standardized
                let response = Columns.standardized (noisy 1 columns [ 1, 5.0 ])

                let effects =
                    Array.init count (fun j ->
                        if j < 2 then 5e-5
                        elif j < count - 5 then 2e-4
                        else 1e-4)

                let contrast taken noise compared =
                    let variances: MixedEstimates.Variances =
                        {
                            Noise = noise
                            Effects = Array.take taken effects
                        }

                    let design = designOf (Array.take taken columns)

                    let model =
                        MixedEstimates.RandomEffects(
                            oneThread,
                            MixedEstimates.leastSquares oneThread design response,
                            Some variances,
                            compared
                        )

                    fst (model.Combination [| 1, 1.0; 0, -1.0 |]).Value

                // The last five columns give way to the compared ones, and count as noise.
                nearRelative 1e-9 (contrast (count - 5) 1.0005 Set.empty) (contrast count 1.0 (set [ 0; 1 ]))
            }

            test "with rows to spare they are least squares, and a category's levels are contrasts" {
                let numbers = Columns.draw 1 90 6 0.8 0.0

                let levels =
                    Array.init 3 (fun level ->
                        Array.init 90 (fun row ->
                            if (row + int (numbers[0][row] + 9.0) * 4) % 7 % 3 = level then
                                1.0
                            else
                                0.0))

                let response = noisy 1 (Array.append numbers levels) [ 1, 5.0; 8, 4.0 ]

                let found =
                    (dataOf (Array.append numbers levels) response
                     |> Data.withCategories [| [| 6; 7; 8 |] |]
                     |> ok
                     |> infer)
                        .Features

                Array.iter2
                    expectSame
                    (leastSquares (Array.append numbers levels[1..]) response)
                    (Array.removeAt 6 found)

                Expect.equal found[6].StandardError 0.0 "the reference level"
            }

            test "a kept column keeps a narrow interval among many correlated ones" {
                let columns = Columns.draw 1 80 101 0.8 0.0 |> Array.map Columns.standardized

                let settings =
                    { FitSettings.Default with
                        Keep = [ 50 ]
                    }

                let scores =
                    Array.Parallel.init 12 (fun run ->
                        let data = dataOf columns (noisy run columns [ 50, 8.0; 10, 7.0; 80, -7.0 ])

                        let fit =
                            Regression.fit settings oneThread (Penalty.create 0.3 Shape.Lasso |> ok) data
                            |> ok

                        let signal = Posterior.LearnedSignal.learnFor 128 settings oneThread 1 data |> ok

                        let kept =
                            (Inference.withSignal signal settings oneThread 0.95 data fit |> ok).Features[50]

                        Expect.isLessThan kept.StandardError (2.5 / sqrt 80.0) "the error"
                        (kept.Estimate - 8.0 / sqrt 80.0) / kept.StandardError)

                near 0.5 1.0 (sqrt (scores |> Array.averageBy (fun z -> z * z)))
            }

            test "on wide columns, a fit with no intercept gets the same estimates" {
                let columns = Columns.draw 1 60 50 0.8 0.0 |> Array.map (Array.map ((+) 5.0))
                let data = dataOf columns (noisy 1 columns [ 5, 8.0 ])

                let settings =
                    { FitSettings.Default with
                        Intercept = false
                    }

                let fit =
                    Regression.fit settings oneThread (Penalty.create 0.1 Shape.Lasso |> ok) data
                    |> ok

                Expect.equal
                    (Inference.ofFit settings oneThread 0.95 data fit |> ok).Features
                    (infer data).Features
                    "the estimates"
            }

            test "one close pair among independent columns is allowed for" {
                let columns = Columns.draw 1 300 120 0.0 0.0
                columns[90] <- Array.map2 (fun x z -> x + 0.3 * z) columns[5] columns[90]
                let response = noisy 1 columns [ 5, 8.0 ]
                let found = infer (dataOf columns response)
                Expect.isFalse found.Correlation.IsCorrelated "the mean correlation"
                Array.iter2 expectSame (leastSquares columns response) found.Features
            }

            test "a response with no noise gives no small p-value to a zero coefficient" {
                let columns = Columns.draw 1 60 8 0.9 0.0

                let found =
                    (Array.map2 (-) columns[0] columns[1] |> dataOf columns |> infer).Features

                Expect.equal
                    (found |> Array.map (fun one -> one.PValue < 0.5))
                    (Array.init 8 (fun j -> j < 2))
                    "the small ones"
            }

            test "exact copies have no interval, and the other features keep theirs" {
                let columns = Columns.draw 1 60 5 0.5 0.0
                let response = noisy 1 columns [ 0, 5.0 ]

                let found =
                    (infer (dataOf (Array.append columns [| columns[0] |]) response)).Features

                Expect.equal
                    [ found[0].Upper; found[5].Upper; found[0].PValue ]
                    [ infinity; infinity; 1.0 ]
                    "the copies"

                Array.iter2 expectSame (Array.tail (leastSquares columns response)) found[1..4]
            }
        ]
