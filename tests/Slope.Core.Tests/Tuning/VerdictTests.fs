module Slope.Core.Tests.VerdictTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases
open Slope.Core.Tests.HardSignals

let private problem family rows features signal seed =
    {
        Seed = seed
        Rows = rows
        Features = features
        Family = family
        Signal = signal
        Noise = 1.0
    }

let private validate tuning problem =
    ok (Tuning.validate (settings problem) tuning Control.Default (dense (table problem)))

let private countOf runs holds =
    (Array.Parallel.init runs holds |> Array.filter id).Length

let private walk (random: Random) rows =
    Array.scan (fun value _ -> value + Normal.Sample(random, 0.0, 1.0)) 0.0 [| 2..rows |]

let private walks rows features seed =
    let random = Random seed

    { table (problem Family.Gaussian rows features Nothing seed) with
        Columns = Array.init features (fun _ -> walk random rows)
        Response = walk random rows
    }

let private inOrder (table: Plain.Table) =
    ok (Data.withOrder (Array.init table.Response.Length float) (dense table))

let private byDefault data =
    ok (Tuning.validate FitSettings.Default TuningSettings.Default Control.Default data)

let private warnsOfNeighbours tuning table =
    (ok (Tuning.validate FitSettings.Default tuning Control.Default (dense table))).Cautions
    |> List.exists _.IsAlikeNeighbours

[<Tests>]
let tests =
    testList
        "Verdicts"
        [
            for family in [ Family.Gaussian; Family.Binomial ] do
                test $"{family} noise beats the null model in at most 5%% of 200 runs" {
                    let claims =
                        countOf 200 (fun seed ->
                            (validate TuningSettings.Default (problem family 40 80 Nothing seed)).BeatsNull)

                    Expect.isLessThanOrEqual claims 10 "false claims"
                }

            test "three effects of the noise's size, in 80 rows and 200 columns, beat it in at least 90% of 30 runs" {
                let found =
                    countOf 30 (fun seed ->
                        (validate TuningSettings.Default (problem Family.Gaussian 80 200 (Sparse 3) seed)).BeatsNull)

                Expect.isGreaterThanOrEqual found 27 "found"
            }

            test "the null model's score is that of each fold's training mean" {
                let noise = problem Family.Gaussian 40 30 (Sparse 2) 1
                let validation, y = validate TuningSettings.Default noise, (table noise).Response
                let foldOf = validation.Tuned.FoldOf

                let error row =
                    y[row]
                    - ([| 0..39 |]
                       |> Array.filter (fun other -> foldOf[other] <> foldOf[row])
                       |> Array.averageBy (Array.get y))

                let expected = Array.init 40 error |> Array.averageBy (fun e -> e * e)
                nearRelative 1e-12 expected validation.Null.Mean
                near 1e-12 (1.0 - validation.Tuned.Best.Mean / expected) validation.HeldOutExplained
            }

            test "an empty model has the null model's score, and ties with the lasso's, whatever its shape" {
                for shape in [ None; Some(Shape.Bh 0.1); Some(Shape.TwoLevel(0.2, Split.Top 3)) ] do
                    let empty =
                        List.init
                            8
                            (problem Family.Binomial 50 8 Nothing
                             >> validate
                                 { TuningSettings.Default with
                                     Shape = shape
                                 })
                        |> List.filter (fun validation -> validation.Tuned.Fit.Terms.Length = 0)

                    Expect.isNonEmpty empty "some are empty"

                    for validation in empty do
                        Expect.equal validation.Tuned.Best.Folds validation.Null.Folds "score"
                        Expect.isFalse (validation.BeatsNull || validation.Tuned.DiffersFromLasso) "no claim"
            }

            test "a difference from the lasso must exceed both its own noise and the score's, between different models" {
                let data = dense (table (problem Family.Gaussian 40 6 (Sparse 2) 1))
                let plan = planOf (specOf FitSettings.Default TuningSettings.Default) data

                let scored strength (scores: float[]) =
                    let penalty = ok (Penalty.create strength Shape.Lasso)
                    let struct (mean, error) = Folds.summarize plan.Folds.Shares scores

                    {
                        Penalty = penalty
                        Mean = mean
                        StandardError = error
                        Folds = scores
                        Nonzeros = 2.0
                    },
                    fitWith FitSettings.Default penalty data

                let differs strength scores (gains: float[]) =
                    Significance.differsFromLasso
                        plan
                        (scored strength scores)
                        (scored 0.1 (Array.map2 (+) scores gains))

                let steady = [| 1.0; 1.1; 0.9; 1.0; 1.0 |]
                let clear = [| 0.3; 0.4; 0.5; 0.4; 0.4 |]
                Expect.isTrue (differs 0.2 steady clear) "a clear gain"
                Expect.isFalse (differs 0.1 steady clear) "the same model"
                Expect.isFalse (differs 0.2 [| 1.0; 5.0; 9.0; 1.0; 3.0 |] clear) "within the score's error"
                // The mean gain is 2.5 of its standard errors, and 4 degrees of freedom need 2.78.
                Expect.isFalse (differs 0.2 steady [| 0.0; 0.1; 0.4; 0.7; 0.8 |]) "within the gain's error"

                nearRelative
                    1e-12
                    (sqrt 0.001)
                    (Significance.differenceError
                        plan
                        (fst (scored 0.1 steady))
                        (fst (scored 0.1 (Array.map2 (+) steady clear))))
            }

            test "ties in accuracy and AUC go to the lower deviance" {
                let easy =
                    { problem Family.Binomial 30 5 (Sparse 1) 1 with
                        Noise = 0.1
                    }

                let deviances =
                    (validate TuningSettings.Default easy).Tuned.Surface
                    |> Array.map (fun score -> score.Penalty, score.Mean)
                    |> dict

                for metric in [ Metric.Accuracy; Metric.Auc ] do
                    let tuned =
                        (validate
                            { TuningSettings.Default with
                                Metric = Some metric
                            }
                            easy)
                            .Tuned

                    let tied =
                        tuned.Surface |> Array.filter (fun score -> score.Mean > tuned.Best.Mean - 1e-9)

                    Expect.isGreaterThan tied.Length 10 "many tie"

                    nearRelative
                        3e-5
                        (tied |> Array.map (fun score -> deviances[score.Penalty]) |> Array.min)
                        deviances[tuned.Best.Penalty]
            }

            test "unrelated walks are seldom called related in order, and a real relation between walks is" {
                Expect.isLessThanOrEqual
                    (countOf 40 (fun seed -> (byDefault (inOrder (walks 150 10 seed))).BeatsNull))
                    4
                    "false claims"

                let related seed =
                    let noise = (table (problem Family.Gaussian 150 1 Nothing (seed + 100))).Response
                    let plain = walks 150 10 seed

                    { plain with
                        Response = Array.map2 (+) plain.Columns[0] noise
                    }

                Expect.isGreaterThanOrEqual
                    (countOf 10 (fun seed -> (byDefault (inOrder (related seed))).BeatsNull))
                    9
                    "found"
            }

            test "effects that groups share by chance are seldom called real when the folds are the groups" {
                let claims seed =
                    let random = Random seed

                    let grouped () =
                        let effects = Array.init 5 (fun _ -> Normal.Sample(random, 0.0, 1.0))
                        Array.init 100 (fun row -> effects[row / 20] + Normal.Sample(random, 0.0, 0.7))

                    let data =
                        dense
                            { walks 100 10 seed with
                                Columns = Array.init 10 (fun _ -> grouped ())
                                Response = grouped ()
                            }

                    let tuning =
                        { TuningSettings.Default with
                            FoldOf = Some(Array.init 100 (fun row -> row / 20))
                        }

                    (ok (Tuning.validate FitSettings.Default tuning Control.Default data)).BeatsNull

                Expect.isLessThanOrEqual (countOf 40 claims) 4 "false claims"
            }

            test "alike neighbours are noticed, unless they share folds or are only sorted by the response" {
                for features in [ 10; 300 ] do
                    Expect.isTrue (warnsOfNeighbours TuningSettings.Default (walks 120 features 1)) $"{features} walks"

                let blocks =
                    { TuningSettings.Default with
                        FoldOf = Some(Array.init 120 (fun row -> row / 24))
                    }

                Expect.isFalse (warnsOfNeighbours blocks (walks 120 10 1)) "in blocks"
                let noise = table (problem Family.Gaussian 120 10 Nothing 1)
                Expect.isFalse (warnsOfNeighbours TuningSettings.Default noise) "independent"

                Expect.isFalse
                    (warnsOfNeighbours
                        TuningSettings.Default
                        { noise with
                            Response = Array.sort noise.Response
                        })
                    "sorted"
            }
        ]
