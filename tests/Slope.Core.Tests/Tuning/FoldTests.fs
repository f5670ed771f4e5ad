module Slope.Core.Tests.FoldTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Fitting
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases

let private draw family rows features signal =
    HardSignals.table
        {
            Seed = 1
            Rows = rows
            Features = features
            Family = family
            Signal = signal
            Noise = 0.5
        }

let private ofFamily family =
    { FitSettings.Default with
        Family = family
    }

let private lasso =
    { TuningSettings.Default with
        Shape = Some Shape.Lasso
    }

let private validate settings tuning data =
    ok (Tuning.validate settings tuning Control.Default data)

let private withCell row column value (table: Plain.Table) =
    { table with
        Columns =
            table.Columns
            |> Array.updateAt column (Array.updateAt row value table.Columns[column])
    }

/// A last column that marks the first four rows, which have these responses.
let private withSmallLevel (responses: float list) (table: Plain.Table) =
    { table with
        Columns =
            Array.append table.Columns [| table.Response |> Array.mapi (fun row _ -> if row < 4 then 1.0 else 0.0) |]
        Response = Array.append (Array.ofList responses) table.Response[4..]
    }

[<Tests>]
let tests =
    testList
        "Folds"
        [
            propertyAt
                0.5
                "what can be fitted on all rows can be tuned"
                (Gen.zip3 anyForm (Gen.elements [ true; false ]) (Gen.choose (2, 6))
                 |> Gen.filter (fun (case, _, _) -> case.Features < 30))
                (fun (case, keeps, folds) ->
                    let settings =
                        { case.Settings with
                            Keep = if keeps then [ 0 ] else []
                        }

                    let data = dense (table case)

                    if
                        Result.isOk (Regression.fit settings Control.Default (ok (Penalty.create 1.0 case.Shape)) data)
                    then
                        let tuning =
                            { TuningSettings.Default with
                                Shape = Some case.Shape
                                Folds = folds
                                Seed = case.Seed
                            }

                        let validation = validate settings tuning data
                        Expect.isTrue validation.Tuned.Fit.Converged "certified"

                        Expect.isLessThanOrEqual
                            validation.Tuned.Best.Mean
                            validation.Null.Mean
                            "no worse than the null model")

            for family, responses in
                [
                    Family.Binomial, [ 1.0; 0.0; 0.0; 0.0 ]
                    Family.Poisson, [ 2.0; 0.0; 0.0; 0.0 ]
                    Family.Multinomial, [ 0.0; 1.0; 2.0; 2.0 ]
                ] do
                test $"a kept {family} level that a fold separates costs that fold little, at any seed" {
                    let plain = draw family 100 4 (HardSignals.Sparse 1)
                    let settings = { ofFamily family with Keep = [ 4 ] }

                    for seed in 1..5 do
                        let score form =
                            (validate form { lasso with Seed = seed } (dense (withSmallLevel responses plain)))
                                .Tuned.Best.Mean

                        // A held-out row whose outcome was given a chance of 1/8 adds 2·ln 8/100 = 0.04, and one with
                        // none would add 0.4 before its fit stopped.
                        near 0.15 (score (ofFamily family)) (score settings)

                    Tuning.run settings lasso Control.Default (dense (withSmallLevel [ 0.0; 0.0; 0.0; 0.0 ] plain))
                    |> fails "4 row(s) of column 4"
                }

            test "a class of one row can be tuned and assessed" {
                for family, rare in [ Family.Binomial, 1.0; Family.Multinomial, 2.0; Family.Poisson, 3.0 ] do
                    let others row =
                        if family = Family.Multinomial then float (row % 2) else 0.0

                    let data =
                        dense
                            { draw family 30 4 HardSignals.Nothing with
                                Response = Array.init 30 (fun row -> if row = 0 then rare else others row)
                            }

                    Expect.isFalse (validate (ofFamily family) lasso data).BeatsNull "no claim"

                    Expect.isLessThan
                        (ok (Assessment.run (ofFamily family) lasso Control.Default data)).Tuned.Mean
                        3.0
                        "score"
            }

            test "a fold with one class has no AUC, and is left out of the score" {
                let data =
                    dense
                        { draw Family.Binomial 30 4 HardSignals.Nothing with
                            Response = Array.init 30 (fun row -> if row < 3 then 1.0 else 0.0)
                        }

                let validation =
                    validate (ofFamily Family.Binomial) { lasso with Metric = Some Metric.Auc } data

                Expect.equal
                    (validation.Tuned.Best.Folds.Length, validation.Cautions)
                    (3, [ Caution.UnscoredFolds 2 ])
                    "folds"
            }

            test "a wild cell is named, whether it overflows, is kept or is the response" {
                for family, value in [ Family.Poisson, 999.0; Family.Poisson, 1e9; Family.Gaussian, -999.0 ] do
                    let data = dense (draw family 100 5 (HardSignals.Sparse 2) |> withCell 7 1 value)

                    for keep in [ []; [ 1 ] ] do
                        let validation = validate { ofFamily family with Keep = keep } lasso data
                        Expect.equal validation.Cautions [ Caution.WildFeature(7, 1) ] $"{family}, {value}, {keep}"
                        Expect.isLessThan validation.Tuned.Best.Mean 4.0 "score"

                let plain = draw Family.Gaussian 100 5 (HardSignals.Sparse 2)

                let cautions table =
                    (validate FitSettings.Default lasso (dense table)).Cautions

                Expect.equal
                    (cautions
                        { plain with
                            Response = Array.updateAt 9 999.0 plain.Response
                        })
                    [ Caution.WildResponse 9 ]
                    "response"

                Expect.isEmpty (cautions plain) "healthy"
            }

            test "rows in order are predicted from earlier rows only, and equal times stay together" {
                let table = draw Family.Gaussian 48 5 (HardSignals.Sparse 2)
                let times = Array.init 48 (fun row -> float (row * 7 % 24))

                let tuned =
                    (validate
                        FitSettings.Default
                        { lasso with Lambdas = [ 0.1 ] }
                        (ok (Data.withOrder times (dense table))))
                        .Tuned

                Expect.equal tuned.FoldOf (times |> Array.map (fun time -> int time / 4 - 1)) "stretches"

                let score fold =
                    let earlier =
                        { table with
                            Weights = tuned.FoldOf |> Array.map (fun own -> if own < fold then 1.0 else 0.0)
                        }

                    let linear =
                        (Plain.linear table (fitWith FitSettings.Default tuned.Best.Penalty (dense earlier)))[0]

                    [| 0..47 |]
                    |> Array.filter (fun row -> tuned.FoldOf[row] = fold)
                    |> Array.averageBy (fun row -> (table.Response[row] - linear[row]) ** 2.0)

                allNear 1e-8 (Array.init 5 score) tuned.Best.Folds

                Data.withOrder (Array.create 48 1.0) (dense table)
                |> Result.bind (Tuning.run FitSettings.Default lasso Control.Default)
                |> fails "same time"
            }

            test "proportions tune as their trials do, one row for each" {
                let plain = draw Family.Gaussian 30 4 (HardSignals.Sparse 2)
                let trials = Array.init 30 (fun row -> 2 + row % 5)

                let hits =
                    Array.map2 (fun count eta -> int (float count / (1.0 + exp -eta) + 0.5)) trials plain.Response

                let rowOf =
                    trials |> Array.mapi (fun row count -> Array.create count row) |> Array.concat

                let shares =
                    { plain with
                        Response = Array.map2 (fun hit count -> float hit / float count) hits trials
                        Weights = Array.map float trials
                    }

                let expanded =
                    { plain with
                        Columns = plain.Columns |> Array.map (fun column -> Array.map (Array.get column) rowOf)
                        Response =
                            Array.map2
                                (fun hit count -> Array.init count (fun trial -> if trial < hit then 1.0 else 0.0))
                                hits
                                trials
                            |> Array.concat
                        Weights = Array.create rowOf.Length 1.0
                    }

                for metric in [ Metric.Deviance; Metric.Mse; Metric.Mae; Metric.Accuracy; Metric.Auc ] do
                    let tune rows table =
                        let tuning =
                            { lasso with
                                Metric = Some metric
                                Lambdas = [ 0.1; 0.02 ]
                                FoldOf = Some(rows |> Array.map (fun row -> row % 3))
                            }

                        (validate
                            { ofFamily Family.Binomial with
                                Tolerance = 1e-12
                            }
                            tuning
                            (dense table))
                            .Tuned

                    let numbers (tuned: Tuned) =
                        Array.concat
                            [
                                Fit.coefficients 0 tuned.Fit
                                tuned.Best.Folds
                                [| tuned.Fit.Objective; tuned.Fit.Explained |]
                            ]

                    allNear 1e-7 (numbers (tune rowOf expanded)) (numbers (tune [| 0..29 |] shares))
            }

            test "exposures without their logarithm are told from logarithms, also when both are small" {
                for low, high in [ 5.0, 30.0; 0.05, 1.0; 100.0, 5000.0 ] do
                    let random = System.Random 1
                    let exposures = Array.init 200 (fun _ -> low + (high - low) * random.NextDouble())

                    let counts =
                        exposures
                        |> Array.map (fun one ->
                            float (MathNet.Numerics.Distributions.Poisson.Sample(random, 30.0 * one / high)))

                    let lacks offsets =
                        Exposure.lacksLogarithm
                            (ofFamily Family.Poisson)
                            (dense
                                { draw Family.Poisson 200 2 HardSignals.Nothing with
                                    Response = counts
                                    Offsets = Some offsets
                                })

                    Expect.equal
                        (lacks exposures, lacks (Array.map log exposures))
                        (true, false)
                        $"from {low} to {high}"
            }
        ]
