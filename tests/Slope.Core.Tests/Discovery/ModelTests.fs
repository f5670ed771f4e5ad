/// The fits inside selection, against plain matrix algebra.
module Slope.Core.Tests.Discovery.ModelTests

open System
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private seeds = Gen.choose (1, 100_000)
let private vector (values: float[]) = Vector<float>.Build.DenseOfArray values

let private matrixOf (columns: float[][]) =
    columns
    |> Array.map Columns.standardized
    |> Matrix<float>.Build.DenseOfColumnArrays

let private withOnes (columns: float[][]) (slots: int seq) =
    Matrix<float>.Build.DenseOfColumnArrays
        [|
            yield Array.create columns[0].Length 1.0
            for slot in slots -> Columns.standardized columns[slot]
        |]

let private meanSquare columns (response: float[]) slots =
    let x = withOnes columns slots

    pown ((vector response - x * x.QR().Solve(vector response)).L2Norm()) 2
    / float response.Length

let private tableauOf columns (response: float[]) =
    let z = matrixOf columns
    let rows = float response.Length
    let gram = z.TransposeThisAndMultiply z / rows

    Tableau(
        (fun k -> gram.Column(k).ToArray()),
        (z.TransposeThisAndMultiply(vector response) / rows).ToArray(),
        meanSquare columns response []
    )

/// P of the mixed model, and log|Σ| + log|XᵀΣ⁻¹X|.
let private projection (kappa: float) columns slots =
    let z = matrixOf columns

    let sigma =
        Matrix<float>.Build.DenseIdentity(z.RowCount)
        + z.TransposeAndMultiply(z).Multiply(kappa / float z.RowCount)

    let inverse, x = sigma.Inverse(), withOnes columns slots
    let information = x.Transpose() * inverse * x

    inverse - inverse * x * information.Inverse() * x.Transpose() * inverse,
    sigma.Cholesky().DeterminantLn + information.Cholesky().DeterminantLn

[<Tests>]
let tests =
    testList
        "selection's models"
        [
            propertyAt 0.3 "a tableau knows each single change, after any additions and removals" seeds (fun seed ->
                let columns = Columns.draw seed 25 9 0.7 0.5
                let response = noisy seed columns [ 0, 5.0 ]
                let model, random = tableauOf columns response, Random seed

                for column in Array.init 12 (fun _ -> random.Next 9) do
                    if model.CanAdd column then
                        model.Add column
                    else
                        model.Remove column

                let members = List.ofSeq model.Members
                let plain = meanSquare columns response
                near 1e-9 (plain members) model.MeanSquare

                for column in List.except members [ 0..8 ] do
                    near 1e-9 (plain members - plain (column :: members)) (model.ExtraSquares column)

                    for index, leaving in List.indexed members do
                        near
                            1e-9
                            (plain (List.except [ leaving ] members) - plain members)
                            (model.ExtraSquares leaving)

                        near
                            1e-9
                            (plain members - plain (column :: List.except [ leaving ] members))
                            (model.SwapGain(index, column)))

            propertyAt 0.2 "no single change improves on a stepwise search" seeds (fun seed ->
                let columns = Columns.draw seed 30 10 0.8 0.3
                let response = noisy seed columns [ 1, 6.0; 3, -6.0; 7, 4.0 ]
                let model = tableauOf columns response

                let rules =
                    {
                        SizePenalty = 0.15
                        Fixed = 0
                        MostMembers = 10
                        IsAllowed = (<>) 3
                    }

                Stepwise.search oneThread rules model
                let members = List.ofSeq model.Members

                let cost slots =
                    meanSquare columns response slots + 0.15 * float (List.length slots)

                Expect.isFalse (List.contains 3 members) "a banned column stays out"

                for left in members :: [ for leaving in members -> List.except [ leaving ] members ] do
                    for other in
                        left
                        :: [ for entering in List.except (3 :: members) [ 0..9 ] -> entering :: left ] do
                        Expect.isGreaterThan (cost other) (cost members - 1e-6) "cost")

            propertyAt
                0.2
                "a logistic submodel solves its equations, even where a column separates the classes"
                seeds
                (fun seed ->
                    let columns = Columns.draw seed 40 3 0.5 0.0

                    let response =
                        signal columns [ 0, (if seed % 2 = 0 then 1e4 else 8.0) ]
                        |> classes (Random seed)

                    let model =
                        Submodel.fit (setupOf Family.Binomial columns) (dataOf columns response) [| 0; 2 |]

                    let x = withOnes columns [ 0; 2 ]
                    let means = 1.0 / (1.0 + (-x * vector model.Coefficients).PointwiseExp())

                    let prior =
                        model.Coefficients |> Array.mapi (fun k b -> if k = 0 then 0.0 else b / 6.25)

                    allNear 1e-3 prior (x.TransposeThisAndMultiply(vector response - means).ToArray()))

            for features in [ 12; 45 ] do
                test $"the mixed model of {features} columns on 30 rows has the plain projection and likelihood" {
                    let columns = Columns.draw 5 30 features 0.6 0.3
                    let response = normals 6 30

                    let model =
                        Submodel.fit (setupOf Family.Gaussian columns) (dataOf columns response) [| 2; 7 |]

                    let covariance = (MixedModel.covariances oneThread (designOf columns))[3] |> _.Value

                    let plain, logDeterminant = projection covariance.Kappa columns [ 2; 7 ]

                    let projected = plain * vector response

                    let mixed =
                        MixedModel.create covariance model (Array.map covariance.Solve model.Columns)

                    allNear 1e-9 (projected.ToArray()) (mixed.Project response)

                    near
                        1e-8
                        (logDeterminant + 27.0 * log (projected * vector response))
                        (MixedModel.deviance covariance model)
                }

            test "the variance of the random effects grows with the weak effects, and is near 0 without them" {
                let columns = Columns.draw 3 200 300 0.5 0.0

                let setup, covariances =
                    setupOf Family.Gaussian columns, MixedModel.covariances oneThread (designOf columns)

                let kappa size =
                    let response =
                        noisy 1 columns (normals 2 300 |> Array.map ((*) size) |> Array.indexed)

                    (MixedModel.choose covariances (Submodel.fit setup (dataOf columns response) [||])).Kappa

                Expect.isLessThan (kappa 0.0) 0.05 "none"
                near (log 3.0) 0.0 (log (kappa 1.0))
            }

            test
                "a cluster's p-value is that of the mixed model's t-test, where the noise gives no other cause for doubt" {
                let columns = Columns.draw 8 60 20 0.7 0.0
                let response = noisy 2 columns [ 5, 8.0; 12, 5.0 ]
                let setup = setupOf Family.Gaussian columns
                let covariance = (MixedModel.covariances oneThread setup.Design)[4] |> _.Value
                let fit = Submodel.fit setup (dataOf columns response) [| 12 |]

                let mixed =
                    MixedModel.create covariance fit (Array.map covariance.Solve fit.Columns)

                let noise =
                    {
                        Variances = Array.create 60 1e-6
                        Tail = None
                        Source = fit
                    }

                let model =
                    {
                        Fit = fit
                        MixedModel = mixed
                        Squares = Vectors.dot response (mixed.Project response)
                        Leverages = Submodel.leverages fit
                        Noise = RowNoise.Numbers noise
                        LeastVariance = 0.0
                    }

                let plain, _ = projection covariance.Kappa columns [ 12 ]

                let x, y = vector (Columns.standardized columns[5]), vector response
                let explained = pown (x * plain * y) 2 / (x * plain * x)
                let t = sqrt (explained * 57.0 / (y * plain * y - explained))
                let tested = ClusterTest.run setup model [| 5 |]
                Expect.equal (tested.Lead, tested.Direction) (5, 1) "lead"
                nearRelative 1e-6 (2.0 * StudentT.CDF(0.0, 1.0, 57.0, -t)) tested.PValue
            }

            test "the noise model finds heavy tails and a trend along a column, and neither in normal noise" {
                let columns = Columns.draw 4 1500 20 0.0 0.0
                let setup, random = setupOf Family.Gaussian columns, Random 3

                let noiseOf response =
                    NoiseModel.estimate
                        setup
                        (dataOf columns response)
                        0.0
                        0.05
                        (Submodel.fit setup (dataOf columns response) [||])

                let constant = noiseOf (normals 1 1500)
                Expect.equal (constant.Tail, Array.max constant.Variances) (None, Array.min constant.Variances) "normal"

                near
                    1.0
                    3.0
                    (fst (noiseOf (Array.init 1500 (fun _ -> StudentT.Sample(random, 0.0, 1.0, 3.0)))).Tail.Value)

                let ranks = MathNet.Numerics.Statistics.Statistics.Ranks columns[7]
                let truth = ranks |> Array.map (fun rank -> exp (3.0 * rank / 1500.0))
                let trending = noiseOf (Array.map2 (fun v z -> sqrt v * z) truth (normals 2 1500))
                allNear 0.25 (Array.map log truth) (Array.map log trending.Variances)
            }
        ]
