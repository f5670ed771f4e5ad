module Slope.Core.Tests.Theory.SpectrumTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

let private rates (found: Prediction) =
    [| log found.Tau; log found.Alpha1; found.Tpp; found.Fdp; log found.Mse |]

let private asSpectrum (model: Setting) =
    Setting.withSpectrum (Spectrum.marchenkoPastur model.Delta) model

/// A long tail of large eigenvalues, and any share of zeros.
let private spectra =
    gen {
        let! power = between 0.1 1.5
        let! rank = Gen.elements [ 15; 30; 50; 60 ]

        let values =
            Array.init 60 (fun i -> if i < rank then float (i + 1) ** -power else 0.0)

        return values |> Array.map (fun value -> value / Array.average values)
    }

let private spectralSettings =
    Gen.map4
        (fun values epsilon sigma (prior, _) ->
            setting epsilon 1.0 sigma prior
            |> Setting.withSpectrum (Spectrum.ofEigenvalues values |> ok),
            values)
        spectra
        (between 0.02 0.4)
        (between 0.4 2.0)
        priors

/// Wide or tall, dense or mostly zeros, with a copy and a constant column.
let private tables =
    gen {
        let! seed, rows, features =
            Gen.zip3 (Gen.choose (0, 1_000_000)) (Gen.choose (2, 70)) (Gen.choose (1, 70))

        let! rho, isThin = Gen.zip (between 0.0 0.99) (Gen.elements [ false; true ])
        let random = Random seed
        let rows = if isThin then 10 * rows else rows

        let thin j =
            Array.mapi (fun row value ->
                if not isThin || row = j % rows || random.Next 200 = 0 then
                    value
                else
                    0.0)

        let columns = Columns.draw seed rows features rho 0.5 |> Array.mapi thin
        return Array.append columns [| columns[0]; Array.zeroCreate rows |]
    }

[<Tests>]
let tests =
    testList
        "spectrum"
        [
            propertyAt 0.4 "the eigenvalues of dense and sparse columns are Math.NET's" tables (fun columns ->
                let expected = Columns.eigenvalues columns

                for matrix in [ Columns.dense columns; Columns.sparse columns ] do
                    let found = Columns.given matrix
                    Expect.equal found.Features expected.Length "constant columns are left out"
                    allNear 1e-10 (Array.filter ((<) 0.0) expected) (Array.map fst found.Spectrum.Eigenvalues))

            test "the estimate predicts what the exact spectrum does" {
                for rows, features, rho, common in [ 500, 700, 0.8, 0.7; 700, 400, 0.95, 0.0 ] do
                    let columns =
                        Columns.draw 1 rows features rho common |> Columns.dense |> Columns.given

                    let estimate = ColumnSpectrum.estimate Control.Default [||] columns.Design
                    near 1e-9 1.0 (estimate.Eigenvalues |> Array.sumBy (fun (value, share) -> value * share))

                    for lambda in [ 1.0; 3.0; 8.0 ] do
                        let predicted spectrum =
                            predict
                                (setting 0.05 1.0 1.0 (constant 6.0) |> Setting.withSpectrum spectrum)
                                (twoLevels lambda 0.7 0.03)

                        allNear 0.02 (rates (predicted columns.Spectrum)) (rates (predicted estimate))
            }

            propertyAt
                0.5
                "Marchenko–Pastur gives back the paper's predictions"
                (Gen.zip settings penalties)
                (fun ((model, _), chosen) ->
                    match Prediction.ofPenalty model chosen with
                    | Ok paper -> allNear 1e-6 (rates paper) (rates (predict (asSpectrum model) chosen))
                    | Error _ -> Expect.isError (Prediction.ofPenalty (asSpectrum model) chosen) "both refuse")

            test "and those of other shapes, of a normalized penalty, of least squares, of a curve and of a design" {
                let model = setting 0.2 0.3 1.0 (constant 5.0)
                let tall = setting 0.2 2.0 1.0 (constant 5.0)

                let same tolerance paper find =
                    allNear tolerance (find paper) (find (asSpectrum paper))

                same 1e-7 model (fun known -> rates (predict known (penalty 1.0 (Shape.Bh 0.2))))
                same 1e-7 model (fun known -> rates (Prediction.ofNormalized known (twoLevels 2.5 0.6 0.1) |> ok))
                same 1e-7 tall (fun known -> [| (predict known (penalty 0.0 Shape.Lasso)).Tau |])

                same 1e-5 model (fun known ->
                    let point = (Tradeoff.fixedPrior oneThread known [| 0.45 |] |> ok).Points[0]

                    [|
                        point.Lasso.Value.Fdp
                        point.TwoLevel.Fdp
                        point.General.Fdp
                        point.TwoLevel.Mse.Value
                    |])

                same 1e-5 model (fun known -> [| (Design.create oneThread known (Goal.Fdp 0.6) |> ok).TwoLevel.Tpp |])

                same 2e-3 model (fun known ->
                    [| (Design.create Control.Default known Goal.LeastMse |> ok).TwoLevel.Mse |])
            }

            propertyAt
                0.5
                "a prediction solves the equations of vector AMP"
                (Gen.zip spectralSettings penalties)
                (fun ((model, values), chosen) ->
                    let found = predict model chosen

                    let eta =
                        LimitingFunction.create found.Observation found.Alpha1 found.Alpha2 found.Split.Value
                        |> ok

                    let threshold, h = LimitingFunction.zeroThreshold eta, max 0.0 eta.SharedMagnitude
                    let above = Observation.above found.Observation

                    let d =
                        above threshold
                        - (if h > 0.0 then
                               above (eta.Low + h) - above (eta.High + h)
                           else
                               0.0)

                    let shares gamma =
                        values |> Array.map (fun value -> value / (value + gamma))

                    let gamma =
                        exp (
                            MathNet.Numerics.RootFinding.Bisection.FindRoot(
                                (fun g -> log (Array.average (shares (exp g)) / d)),
                                -60.0,
                                600.0,
                                1e-11,
                                200
                            )
                        )

                    let u = shares gamma
                    let risk = found.Mse / found.Tau ** 2.0

                    let noise =
                        (model.Sigma / found.Tau) ** 2.0
                        * (u |> Array.averageBy (fun each -> each / d * (1.0 - each)))
                        / (gamma * d)

                    let variance = u |> Array.averageBy (fun each -> (each / d - 1.0) ** 2.0)
                    near 1e-6 1.0 (noise + variance * (risk - d * d) / (1.0 - d) ** 2.0)
                    nearRelative 1e-6 found.Lambda1 (found.Alpha1 * found.Tau * gamma * d / (1.0 - d)))

            test "orthogonal columns give the soft threshold at λ, with τ = σ" {
                let flat =
                    setting 0.1 1.0 2.0 (constant 5.0)
                    |> Setting.withSpectrum (Spectrum.ofEigenvalues (Array.create 9 1.0) |> ok)

                let found = predict flat (penalty 3.0 Shape.Lasso)
                allNear 1e-9 [| 2.0; 1.5 |] [| found.Tau; found.Alpha1 |]
                near 1e-5 0.6 (Design.create oneThread flat (Goal.Tpp 0.6) |> ok).TwoLevel.Tpp
            }

            propertyAt
                0.25
                "no penalty beats the curve, and the design attains it"
                (Gen.zip spectralSettings penalties)
                (fun ((model, _), chosen) ->
                    let rival = predict model chosen

                    if rival.Tpp > 0.01 && rival.Tpp < 0.99 then
                        let point = (Tradeoff.fixedPrior oneThread model [| rival.Tpp |] |> ok).Points[0]
                        atMost (rival.Fdp + 1e-5) point.TwoLevel.Fdp
                        atMost point.TwoLevel.Fdp point.General.Fdp

                        near
                            1e-4
                            point.TwoLevel.Fdp
                            (Design.create oneThread model (Goal.Tpp rival.Tpp) |> ok).TwoLevel.Fdp)

            test "a design attains the curve where two local optima meet, and where the optimum has lambda near 0" {
                let halfRank power model =
                    let values =
                        Array.init 60 (fun i -> if i < 30 then float (i + 1) ** -power else 0.0)

                    model
                    |> Setting.withSpectrum (
                        values
                        |> Array.map (fun value -> value / Array.average values)
                        |> Spectrum.ofEigenvalues
                        |> ok
                    )

                let signed = Prior.atoms [| 4.611, 0.456; -4.147, 0.544 |] |> ok

                for model, rival in
                    [
                        halfRank 0.359555 (setting 0.1639 1.0 1.426 (uniform 4.432 5.322)),
                        twoLevels 0.05268 0.9838 0.01554
                        halfRank 0.12842 (setting 0.272 1.0 0.5136 signed), twoLevels 3.028 0.1011 0.02468
                    ] do
                    let tpp = (predict model rival).Tpp
                    let point = (Tradeoff.fixedPrior oneThread model [| tpp |] |> ok).Points[0]
                    near 1e-4 point.TwoLevel.Fdp (Design.create oneThread model (Goal.Tpp tpp) |> ok).TwoLevel.Fdp
            }

            test "Marchenko–Pastur holds just beside delta = 1" {
                for delta in [ 0.9999; 1.0002 ] do
                    let model, weak =
                        setting 1.0 delta 1.752 (Prior.normal -4.179 2.815 |> ok), twoLevels 4.984 0.09726 0.002481

                    allNear 1e-6 (rates (predict model weak)) (rates (predict (asSpectrum model) weak))
            }

            test "the least F is not the best criterion" {
                let values = Array.init 60 (fun i -> if i < 30 then 1.0 / float (i + 1) else 0.0)

                let spectrum =
                    values
                    |> Array.map (fun value -> value / Array.average values)
                    |> Spectrum.ofEigenvalues
                    |> ok

                let model = setting 0.2 0.5 1.0 (constant 6.0) |> Setting.withSpectrum spectrum

                let excess family =
                    FixedPrior.leastFeasible
                        model
                        (FixedPrior.bestAt model family (Some(FixedPrior.thresholdAtTpp 0.6)))
                        0.0

                atMost ((excess (fun _ -> LeastRisk.twoLevels 1.0)).Value - 1e-3) (excess FixedPrior.twoLevels).Value
            }

            test "what is no spectrum, or has none, is refused" {
                Spectrum.ofEigenvalues [| 3.0; 1.0 |] |> refused "mean 1"
                Spectrum.ofEigenvalues [||] |> refused "mean 1"
                Spectrum.ofEigenvalues [| 2.5; -0.5 |] |> refused "negative"

                GivenColumns.create oneThread (Columns.dense [| [| 1.0 |]; [| 2.0 |] |])
                |> refused "2 rows"

                GivenColumns.create oneThread (Columns.dense [| [| 1.0; 1.0 |] |])
                |> refused "constant"

                Prediction.ofPenalty
                    (setting 0.1 2.0 1.0 (constant 5.0)
                     |> Setting.withSpectrum (Spectrum.ofEigenvalues [| 2.0; 0.0 |] |> ok))
                    (penalty 0.0 Shape.Lasso)
                |> refused "full rank"
            }
        ]
