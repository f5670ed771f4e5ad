module Slope.Core.Tests.Simulation.InferenceTests

open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Simulation.Problems

let private setting = sized Units.Fit 0.1 (200, 400) 1.0 (Prior.constant 0.35)
let private usual = FitSettings.Default
let private penalty = penaltyOf 0.16 twoLevels
let private sample = draw RandomDesign.Default 1 setting

let private problems =
    lazy (Array.init 30 (fun seed -> draw RandomDesign.Default seed setting))

let private infer settings penalty data =
    Regression.fit settings Control.Default penalty data
    |> Result.bind (Inference.ofFit settings Control.Default 0.95 data)

let private numbers (found: Inference) =
    found.Features
    |> Array.collect (fun one -> [| one.Estimate; one.Lower; one.Upper; one.PValue |])

/// The share of 95% intervals that hold the truth, over 30 problems, each changed by `alter`.
let private coverage settings penalty (alter: SeededProblem -> Data) =
    problems.Value
    |> Array.averageBy (fun problem ->
        Array.zip problem.Coefficients (infer settings penalty (alter problem) |> ok).Features
        |> Array.averageBy (fun (truth, one) ->
            if one.Lower <= truth && truth <= one.Upper then
                1.0
            else
                0.0))

let private stretched (problem: SeededProblem) =
    let before = columnsOf problem.Data

    let after =
        before
        |> Array.mapi (fun j -> Array.map (fun value -> value * (0.5 + float (j % 4)) + 7.0))

    let change =
        Array.map2 (-) (combine after problem.Coefficients) (combine before problem.Coefficients)

    dataOf after (Array.map2 (+) problem.Data.Response change)

let private weighted (weight: int -> float) (problem: SeededProblem) =
    Data.withWeights (Array.init 200 weight) problem.Data |> ok

let private covering =
    [
        for name, settings, penalty, alter in
            [
                "two levels", usual, penalty, _.Data
                "BH", usual, penaltyOf 0.05 (Shape.Bh 0.2), _.Data
                "no intercept", { usual with Intercept = false }, penalty, _.Data
                "kept columns", { usual with Keep = [ 0..39 ] }, penalty, _.Data
                "non-negative coefficients", { usual with NonNegative = true }, penalty, _.Data
                "columns of other scales", usual, penalty, stretched
                "columns that are not standardized", { usual with Standardize = false }, penalty, stretched
                "uneven weights", usual, penalty, weighted (fun row -> pown 2.5 (row % 4))
                "whole weights", usual, penalty, weighted (fun row -> float (row % 5))
            ] do
            test $"95%% intervals cover 94-96%% with {name}" { near 0.01 0.95 (coverage settings penalty alter) }
    ]

let private formulas =
    [
        test "with no intercept, the estimates follow the plain formulas" {
            let x =
                columnsOf sample.Data
                |> Array.map (fun column ->
                    column |> Array.map (fun value -> value / sqrt (inner column column / 200.0)))

            let data = dataOf x sample.Data.Response

            let b =
                Regression.fit asDrawn Control.Default penalty data |> ok |> Fit.coefficients 0

            let r = Array.map2 (-) data.Response (combine x b)
            let selected = b |> Array.filter ((<>) 0.0)
            let freedom = (selected |> Array.distinctBy abs).Length
            let f = 1.0 - float freedom / 200.0
            let tau = sqrt (inner r r / 200.0) / f
            let found = infer asDrawn penalty data |> ok
            Expect.isLessThan freedom selected.Length "a magnitude is shared"
            Expect.equal found.DegreesOfFreedom freedom "df"
            nearRelative 1e-9 tau found.Tau

            nearRelative
                1e-9
                (2.0 * Normal.CDF(0.0, 1.0, -0.08 * sqrt 200.0 / (tau * f)) * 400.0
                 / float selected.Length)
                found.EstimatedFdp

            for j, one in Array.indexed found.Features do
                let estimate = b[j] + inner x[j] r / (200.0 * f)
                let margin = 1.959963984540054 * tau / sqrt 200.0
                let p = 2.0 * Normal.CDF(0.0, 1.0, -abs estimate * sqrt 200.0 / tau)

                allNear
                    1e-9
                    [| estimate; estimate - margin; estimate + margin; p |]
                    [| one.Estimate; one.Lower; one.Upper; one.PValue |]
        }

        test "tau is the state evolution's, and the FDP's estimate is the FDP over 1 - epsilon" {
            for shape, lambda in [ twoLevels, 0.16; Shape.Lasso, 0.15; Shape.Bh 0.2, 0.05 ] do
                let predicted = Prediction.ofPenalty setting (penaltyOf lambda shape) |> ok

                let runs =
                    problems.Value[..19]
                    |> Array.map (fun problem -> infer usual predicted.Penalty problem.Data |> ok)

                nearRelative 0.05 predicted.Tau (runs |> Array.averageBy _.Tau)
                near 0.04 predicted.Fdp (0.9 * (runs |> Array.averageBy _.EstimatedFdp))
        }

        test "an offset is taken off the response, a zero weight drops its row, and equal weights change nothing" {
            let offsets = Array.init 200 (fun row -> float (row % 9))
            let x, y = columnsOf sample.Data, sample.Data.Response

            let estimates data =
                infer { usual with Tolerance = 1e-12 } penalty data |> ok |> numbers

            allNear
                1e-7
                (estimates sample.Data)
                (dataOf x (Array.map2 (+) y offsets)
                 |> Data.withOffsets offsets
                 |> ok
                 |> estimates)

            allNear 1e-7 (estimates sample.Data) (sample |> weighted (fun _ -> 3.0) |> estimates)

            allNear
                1e-7
                (dataOf (Array.map (Array.skip 20) x) y[20..] |> estimates)
                (sample |> weighted (fun row -> if row < 20 then 0.0 else 1.0) |> estimates)
        }

        test "a constant column has the whole line for its interval, and changes no other" {
            let lasso = penaltyOf 0.1 Shape.Lasso

            let wider =
                dataOf (Array.append [| Array.create 200 3.0 |] (columnsOf sample.Data)) sample.Data.Response

            let found = infer usual lasso wider |> ok |> numbers
            Expect.equal found[..3] [| 0.0; -infinity; infinity; 1.0 |] "the constant"
            allNear 1e-7 (infer usual lasso sample.Data |> ok |> numbers) found[4..]
        }

        test "with no penalty, the estimates are those of least squares" {
            let data =
                dataOf [| [| 1.0; 2.0; 3.0; 4.0; 5.0; 6.0 |] |] [| 1.0; 3.0; 2.0; 5.0; 4.0; 7.0 |]

            let found = (infer usual (penaltyOf 0.0 Shape.Lasso) data |> ok).Features[0]
            near 1e-9 (36.0 / 35.0) found.Estimate
            // The usual standard error, times √((n − 1)/(n − 2)) for a column that is random.
            near 1e-6 (0.262380 * sqrt 1.25) found.StandardError
        }

        test "forms without estimates, and other data, are refused" {
            let fit = Regression.fit usual Control.Default penalty sample.Data |> ok

            let ofFit settings level data =
                Inference.ofFit settings Control.Default level data fit

            ofFit { usual with Family = Family.Poisson } 0.95 sample.Data
            |> refusedFor "another family"

            ofFit
                { usual with
                    Groups = Some [| 1..400 |]
                }
                0.95
                sample.Data
            |> refusedFor "groups"

            ofFit { usual with Relax = true } 0.95 sample.Data |> refusedFor "relaxed"
            ofFit usual 95.0 sample.Data |> refusedFor "confidence"

            ofFit usual 0.95 (draw RandomDesign.Default 2 setting).Data
            |> refusedFor "the very rows"

            infer usual (penaltyOf 1e-5 Shape.Lasso) sample.Data
            |> refusedFor "rows to spare"

            infer usual penalty (dataOf (columnsOf sample.Data) (Array.create 200 1.0))
            |> refusedFor "fitted exactly"
        }
    ]

let private rates =
    [
        for name, sigma in [ "given", Some 1.0; "estimated", None ] do
            test $"selection at a rate of 0.1 keeps near it with the noise {name}" {
                let sparse = sized Units.Fit 0.025 (200, 200) 1.0 (Prior.constant 0.35)

                let runs =
                    Array.init 150 (fun seed ->
                        let problem = draw RandomDesign.Default seed sparse
                        let selection = FdrSelection.run usual Control.Default 0.1 sigma problem.Data |> ok

                        Recovery.measure 0.0 problem.Coefficients (Fit.coefficients 0 selection.Fit)
                        |> ok)

                near 0.035 0.09 (runs |> Array.averageBy _.Fdp)
                Expect.isGreaterThan (runs |> Array.averageBy _.Tpp) 0.8 "power"
            }
    ]

[<Tests>]
let tests = testList "Inference" (covering @ formulas @ rates)
