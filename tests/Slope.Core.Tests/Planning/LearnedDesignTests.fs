module Slope.Core.Tests.Planning.LearnedDesignTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open Slope.Core
open Slope.Core.Posterior
open Slope.Core.Simulation
open Slope.Core.Theory
open Slope.Core.Tests
open Slope.Core.Tests.Discovery.Planted
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases

let private keepFirst =
    { FitSettings.Default with
        Keep = [ 0 ]
    }

let private columns = lazy (Columns.draw 2 150 120 0.6 0.3)

let private truth =
    [ for column in 5..10..115 -> column, (if column % 20 = 5 then 7.0 else -7.0) ]

/// The first column is kept, and has by far the largest effect.
let private data =
    lazy (dataOf columns.Value (noisy 1 columns.Value ((0, 60.0) :: truth)))

let private learned =
    lazy (LearnedSignal.learnFor 256 keepFirst oneThread 1 data.Value |> ok)

let private settingIn units =
    GivenColumns.keeping [ 0 ] oneThread data.Value.Features
    |> Result.bind (fun given -> LearnedSignal.settingOn units given learned.Value)
    |> ok

[<Tests>]
let tests =
    testList
        "learned designs"
        [
            propertyAt
                0.2
                "the spectrum beside kept columns is that of the residuals"
                (Gen.zip3 (Gen.choose (1, 1000)) (Gen.choose (8, 40)) (Gen.choose (5, 40)))
                (fun (seed, rows, features) ->
                    let drawn = Columns.draw seed rows features 0.6 0.5
                    let z = drawn |> Array.map Columns.standardized

                    let kept, others =
                        Matrix<float>.Build.DenseOfColumnArrays z[..1], Matrix<float>.Build.DenseOfColumnArrays z[2..]

                    let left = others - kept * kept.Solve others

                    let expected =
                        left.Svd(false).S
                        |> Seq.map (fun value -> value * value / float rows)
                        |> Seq.filter ((<) 1e-11)
                        |> Array.ofSeq

                    for matrix in [ Columns.dense drawn; Columns.sparse drawn ] do
                        let given = GivenColumns.keeping [ 0; 1 ] oneThread matrix |> ok
                        Expect.equal given.Features (features - 2) "kept columns are no features"
                        allNear 1e-9 expected (Array.map fst given.Spectrum.Eigenvalues)
                        near 1e-9 (Array.sum expected / float given.Features) given.MeanVariance

                        let estimate =
                            ColumnSpectrum.estimate
                                oneThread
                                (Scaling.KeptBasis.create given.Design).Vectors
                                given.Design

                        nearRelative 1e-6 expected[0] (fst estimate.Eigenvalues[0]))

            property
                "scoring many sparse truths is scoring each"
                (Gen.elements [ 0.0; 0.0; 1.5; -2.0 ] |> Gen.arrayOfLength 12 |> Gen.two)
                (fun (one, estimate) ->
                    let sparse = Array.indexed one |> Array.filter (snd >> (<>) 0.0) |> Array.unzip

                    let expected, found =
                        Recovery.compare 0.0 one estimate, (Recovery.compareEach [| sparse |] estimate)[0]

                    allNear 1e-12 [| expected.Tpp; expected.Fdp; expected.Mse |] [| found.Tpp; found.Fdp; found.Mse |])

            test "a design meets its goal on the response itself, and reports the rates of that very fit" {
                for goal in [ Goal.Tpp 0.7; Goal.Fdp 0.4 ] do
                    let design = CorrectedDesign.create oneThread 1 (settingIn Units.Paper) goal |> ok

                    let fit =
                        Regression.fit keepFirst oneThread design.Design.FitPenalty.Value data.Value
                        |> ok

                    let selected = Fit.selected fit |> Array.except [ 0 ]

                    let hits =
                        float (truth |> List.filter (fun (column, _) -> Array.contains column selected)).Length

                    let tpp, fdp = design.Observed.Tpp.Observed, design.Observed.Fdp.Observed

                    match goal with
                    | Goal.Tpp level ->
                        Expect.isTrue (tpp.Mean >= level && tpp.Mean < level + 0.1) "the TPP is just met"
                    | _ -> Expect.isLessThanOrEqual fdp.Mean 0.4 "the budget is kept"

                    near 0.1 (hits / float truth.Length) tpp.Mean
                    near 0.1 (1.0 - hits / float selected.Length) fdp.Mean

                    Expect.equal
                        (CredibleInterval.Of fdp.Values)
                        (LearnedSignal.rates selected learned.Value |> ok).Fdp
                        "as a fit's own rates"
            }

            test "a simulation plants draws from the posterior, in the data's units and never in a kept column" {
                for units in [ Units.Paper; Units.Fit ] do
                    let setting = settingIn units

                    let draws =
                        Array.init 40 (fun seed ->
                            (SeededProblem.draw RandomDesign.Default seed setting |> ok).Coefficients)

                    Expect.all draws (fun draw -> draw[0] = 0.0) "the kept column"
                    Expect.isGreaterThan (Array.distinct draws).Length 30 "they vary"

                    for column, _ in truth do
                        let effect = learned.Value.Effects[column]

                        near
                            (0.5 * (effect.Upper - effect.Lower))
                            effect.Estimate
                            (draws |> Array.averageBy (fun draw -> draw[column]))
            }

            test "pure noise, or other columns, give no setting" {
                let noise =
                    dataOf columns.Value (normals 5 150)
                    |> LearnedSignal.learnFor 128 FitSettings.Default oneThread 1
                    |> ok

                let all = Columns.given data.Value.Features

                for signal, words in [ noise, "shows no signal"; learned.Value, "other columns kept" ] do
                    match LearnedSignal.settingOn Units.Fit all signal with
                    | Error error -> Expect.stringContains error.Message words "the cause"
                    | Ok _ -> failtest "Expected an error."
            }
        ]
