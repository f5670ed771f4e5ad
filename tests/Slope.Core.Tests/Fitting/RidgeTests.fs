/// The ridge and the penalty factors, each tied to a plain fit of other data.
module Slope.Core.Tests.RidgeTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Tests.Cases

let private ridges = between -3.0 1.5 |> Gen.map (fun power -> 10.0 ** power)
let private ridged ridge penalty = ok (Penalty.withRidge ridge penalty)
let private lasso lambda = ok (Penalty.create lambda Shape.Lasso)

let private scaled factor (penalty: Penalty) =
    ok (Penalty.create (factor * penalty.Lambda) penalty.Shape)

let private factorsOf case =
    let random = Random case.Seed
    Array.init case.Features (fun _ -> 10.0 ** (2.0 * random.NextDouble() - 1.0))

let private withFactors factors data = ok (Data.withFactors factors data)

/// With p more rows √(nG)·eⱼ and zeros for their response, the mean loss is n/(n + p) of the ridged one.
let private isAddedRows (case, ridge) =
    let settings =
        { case.Settings with
            Standardize = false
            Intercept = false
            Tolerance = 1e-9
        }

    let case =
        { case with
            Settings = settings
            Shape = if case.Shape.IsGaussian then Shape.Uniform else case.Shape
        }

    let table = table case

    let table =
        { table with
            Columns =
                table.Columns
                |> Array.map (Array.mapi (fun row x -> x + 0.01 * float (row % 2)))
        }

    let n, p = case.Rows, case.Features

    let longer: Plain.Table =
        {
            Columns =
                table.Columns
                |> Array.mapi (fun j column ->
                    Array.append column (Array.init p (fun k -> if k = j then sqrt (float n * ridge) else 0.0)))
            Response = Array.append table.Response (Array.zeroCreate p)
            Weights = Array.create (n + p) 1.0
            Offsets = None
        }

    let share, factors = float n / float (n + p), factorsOf case

    let expected =
        fitWith settings (scaled share (penalty case)) (withFactors factors (dense longer))

    let actual =
        fitWith settings (ridged ridge (penalty case)) (withFactors factors (dense table))

    Expect.isTrue actual.Converged "converged"
    nearRelative 1e-7 expected.Objective (share * actual.Objective)

let private isRescaledColumns (case: Case) =
    let case =
        { case with
            Settings.Standardize = false
            Settings.Tolerance = 1e-9
        }

    let table, factors = table case, factorsOf case

    let shrunk =
        Array.map2 (fun factor -> Array.map (fun x -> x / factor)) factors table.Columns

    let expected =
        fitWith case.Settings (penalty case) (dense { table with Columns = shrunk })

    nearRelative
        1e-7
        expected.Objective
        (fitWith case.Settings (penalty case) (withFactors factors (dense table))).Objective

let private gapIsABound (case, ridge, isAlone) =
    let data = (if case.Seed % 3 = 0 then sparse else dense) (table case)

    let data =
        if case.Seed % 2 = 0 then
            withFactors (factorsOf case) data
        else
            data

    let penalty = penalty case |> scaled (if isAlone then 0.0 else 1.0) |> ridged ridge
    let least = fitWith { case.Settings with Tolerance = 1e-8 } penalty data
    Expect.isTrue least.Converged $"converged, with a gap of {least.RelativeGap}"

    for steps in [ 1; 3; 10 ] do
        let rough =
            fitWith
                { case.Settings with
                    Method = Method.Ista
                    MaxIterations = steps
                }
                penalty
                data

        Expect.isLessThanOrEqual
            (rough.Objective - least.Objective)
            (rough.RelativeGap * rough.Objective + 1e-12)
            "bound"

let private signal = HardCaseTests.signal

let private tight =
    { FitSettings.Default with
        Tolerance = 1e-11
    }

[<Tests>]
let tests =
    testList
        "Ridge and factors"
        [
            property
                "a ridge is added rows"
                (Gen.zip (leastSquares |> Gen.filter (fun case -> case.Features <= 50)) ridges)
                isAddedRows
            property "factors are rescaled columns" anyForm isRescaledColumns

            propertyAt
                2.0
                "with a ridge, any form converges, and its gap bounds its distance from the least"
                (Gen.zip3 anyForm ridges (Gen.elements [ true; false; false ]))
                gapIsABound

            propertyAt
                0.5
                "a factor of 0 keeps its column"
                (Gen.zip anyForm ridges
                 |> Gen.filter (fun (case, _) -> not case.Settings.Keep.IsEmpty))
                (fun (case, ridge) ->
                    let data, penalty = dense (table case), ridged ridge (penalty case)
                    let factors = Array.init case.Features (fun j -> if j = 1 then 0.0 else 1.0)

                    Expect.equal
                        (fitWith { case.Settings with Keep = [] } penalty (withFactors factors data))
                        (fitWith case.Settings penalty data)
                        "fit")

            propertyAt
                0.3
                "a path keeps its ridge, down to a strength of 0"
                (Gen.zip anyForm ridges)
                (fun (case, ridge) ->
                    let data, penalty = dense (table case), ridged ridge (penalty case)

                    let path =
                        { PathSettings.Default with
                            Lambdas = [ 0.0; penalty.Lambda; 0.1 * penalty.Lambda ]
                        }

                    let fits = ok (Regression.pathLike case.Settings path Control.Default penalty data)
                    Expect.equal (fits |> Array.map _.Penalty.Ridge) (Array.create 3 ridge) "ridges"

                    for fit in fits do
                        nearRelative 2e-6 (fitWith case.Settings fit.Penalty data).Objective fit.Objective)

            // glmnet 4.1-6 at a threshold of 1e-20, with weights and offsets, after undoing its scaling of factors and response.
            for name, family, response, penalty, factors, objective, nonzeros in
                [
                    "the elastic net",
                    Family.Gaussian,
                    signal,
                    ridged 0.3 (lasso 0.05),
                    Array.create 8 1.0,
                    0.393545052065,
                    5
                    "ridge", Family.Gaussian, signal, ridged 0.3 (lasso 0.0), Array.create 8 1.0, 0.293494898019, 8
                    "the logistic elastic net",
                    Family.Binomial,
                    Array.map ((<) 0.0 >> Convert.ToDouble) signal,
                    ridged 0.3 (lasso 0.05),
                    Array.create 8 1.0,
                    0.555801737947,
                    6
                    "a lasso with factors",
                    Family.Gaussian,
                    signal,
                    lasso 0.05,
                    [| 0.0; 0.5; 1.0; 2.0; 4.0; 1.0; 0.25; 1.0 |],
                    0.259319123202,
                    5
                ] do
                test $"{name} has glmnet's objective" {
                    let fit =
                        fitWith
                            { tight with Family = family }
                            penalty
                            (withFactors factors (dense (HardCaseTests.withWeights response)))

                    near 1e-10 objective fit.Objective
                    Expect.equal fit.Terms.Length nonzeros "nonzeros"
                }

            test "relaxing drops the ridge, and is refused where the rows cannot determine the refit" {
                let relaxed = { tight with Relax = true }
                let table, alone = HardCaseTests.withWeights signal, ridged 0.01 (lasso 0.0)
                let plain = fitWith tight (lasso 0.0) (dense table)

                allNear
                    1e-6
                    (Fit.coefficients 0 plain)
                    (Fit.coefficients 0 (fitWith relaxed (ridged 1e-6 (lasso 0.0)) (dense table)))

                let few =
                    { table with
                        Weights = Array.init 30 (fun row -> if row < 6 then 1.0 else 0.0)
                    }

                fails "do not relax" (Regression.fit relaxed Control.Default alone (dense few))
            }

            test "the prox takes in the ridge, and the theory refuses it" {
                let penalty = ridged 1.0 (lasso 1.0)
                allNear 1e-15 [| 1.0; 0.0; -0.5 |] (ok (Penalty.prox penalty [| 3.0; 0.5; -2.0 |]))
                fails "ridge" (Penalty.withRidge -1.0 penalty)
                let data = dense (HardCaseTests.withWeights signal)
                fails "ridge" (Simulation.Inference.ofFit tight Control.Default 0.95 data (fitWith tight penalty data))
                fails "column 2" (Data.withFactors (Array.create 8 1.0 |> Array.updateAt 2 -1.0) data)
            }
        ]
