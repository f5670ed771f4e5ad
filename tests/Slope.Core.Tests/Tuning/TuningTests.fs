module Slope.Core.Tests.TuningTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Tests.Cases

let private simulate seed rows (truth: float[]) sigma : Plain.Table =
    let random = Random seed

    let x =
        Array.init rows (fun _ -> truth |> Array.map (fun _ -> Normal.Sample(random, 0.0, 1.0)))

    {
        Columns = Array.transpose x
        Response =
            x
            |> Array.map (fun row -> Plain.dot row truth + Normal.Sample(random, 0.0, sigma))
        Weights = Array.create rows 1.0
        Offsets = None
    }

let private small =
    simulate 1 42 (Array.init 30 (fun j -> if j < 12 then 1.0 else 0.0)) 2.0

let private tune settings tuning table =
    ok (Tuning.run settings tuning Control.Default (dense table))

let private byThirds = Some(Array.init 42 (fun row -> 10 * (row % 3)))

let private onePoint =
    { TuningSettings.Default with
        Lambdas = [ 0.1 ]
        Ratios = [ 0.5 ]
        Splits = [ Split.Top 4 ]
        FoldOf = byThirds
    }

let private ofFamily family =
    let respond y =
        match family with
        | Family.Gaussian -> y
        | Family.Binomial -> float (max 0 (sign y))
        | Family.Poisson -> floor (exp (y / 4.0))
        | _ -> float (max 0 (sign (y + 2.0)) + max 0 (sign (y - 2.0)))

    { small with
        Response = Array.map respond small.Response
        Weights = Array.init 42 (fun row -> float (1 + row % 4))
        Offsets =
            if family = Family.Multinomial then
                None
            else
                Some(Array.init 42 (fun row -> 0.1 * float (row % 5)))
    }

/// A metric by its definition, from a fit to the rows outside a fold.
let private plainScore metric (table: Plain.Table) (fit: Fit) (rows: int[]) =
    let y, mu = Plain.targets table fit, Plain.means fit.Family (Plain.linear table fit)
    let outputs = [| 0 .. y.Length - 1 |]

    let mean value =
        (rows |> Array.sumBy (fun i -> table.Weights[i] * value i))
        / (rows |> Array.sumBy (Array.get table.Weights))

    let meanOf value =
        mean (fun i -> outputs |> Array.sumBy (fun k -> value (y[k][i]) (mu[k][i])))

    let surprise y mu =
        if y > 0.0 then y * log (y / mu) else 0.0

    let auc k =
        let pairs =
            Array.allPairs
                (rows |> Array.filter (fun i -> y[k][i] = 1.0))
                (rows |> Array.filter (fun i -> y[k][i] = 0.0))

        let weight (i, j) = table.Weights[i] * table.Weights[j]

        (pairs
         |> Array.sumBy (fun (i, j) -> weight (i, j) * float (1 + compare (mu[k][i]) (mu[k][j])) / 2.0))
        / Array.sumBy weight pairs

    match metric, fit.Family with
    | Metric.Mse, _
    | Metric.Deviance, Family.Gaussian -> meanOf (fun y mu -> (y - mu) ** 2.0)
    | Metric.Mae, _ -> meanOf (fun y mu -> abs (y - mu))
    | Metric.Deviance, Family.Binomial -> 2.0 * meanOf (fun y mu -> surprise y mu + surprise (1.0 - y) (1.0 - mu))
    | Metric.Deviance, _ -> 2.0 * meanOf (fun y mu -> surprise y mu - y + mu)
    | Metric.Accuracy, Family.Binomial -> meanOf (fun y mu -> 1.0 - abs (y - round mu))
    | Metric.Accuracy, _ -> mean (fun i -> y[outputs |> Array.maxBy (fun k -> mu[k][i])][i])
    | _ -> Array.averageBy auc outputs

let private without fold (table: Plain.Table) =
    { table with
        Weights =
            table.Weights
            |> Array.mapi (fun row weight -> if row % 3 = fold then 0.0 else weight)
    }

let private metricsOf (family: Family) =
    [
        Metric.Mse
        Metric.Mae
        Metric.Deviance
        if family.Kind.IsClasses then
            yield! [ Metric.Accuracy; Metric.Auc ]
    ]

[<Tests>]
let tests =
    testList
        "Tuning"
        [
            for family in [ Family.Gaussian; Family.Binomial; Family.Poisson; Family.Multinomial ] do
                test $"each {family} metric equals a separate calculation" {
                    for table in
                        [
                            ofFamily family
                            { ofFamily family with
                                Columns = small.Columns[..5]
                            }
                        ] do
                        let settings =
                            { FitSettings.Default with
                                Family = family
                                Tolerance = 1e-4
                            }

                        for metric in metricsOf family do
                            let best = (tune settings { onePoint with Metric = Some metric } table).Best

                            let score fold =
                                plainScore
                                    metric
                                    table
                                    (fitWith settings best.Penalty (dense (without fold table)))
                                    [| fold..3..41 |]

                            let shares =
                                Array.init 3 (fun fold ->
                                    1.0 - Array.sum (without fold table).Weights / Array.sum table.Weights)

                            allNear 1e-9 (Array.init 3 score) best.Folds
                            near 1e-12 (Plain.dot shares best.Folds) best.Mean

                            near
                                1e-12
                                (sqrt (
                                    Plain.dot shares (best.Folds |> Array.map (fun s -> (s - best.Mean) ** 2.0))
                                    / 2.0
                                ))
                                best.StandardError
                }

            test "a fold's centres, scales and filled means come from its training rows" {
                // Column 0 is constant outside fold 0, column 1 has an outlier inside it, and column 2 has gaps on both sides.
                let change j i x =
                    if j = 0 then (if i % 3 = 0 then x else 5.0)
                    elif (j, i) = (1, 3) then 1e3
                    elif j = 2 && i < 5 then nan
                    else x

                let columns = small.Columns |> Array.mapi (fun j -> Array.mapi (change j))

                let tuned =
                    ok (
                        Data.createWithMissing (ok (Matrix.ofColumns 42 columns)) small.Response
                        |> Result.bind (Tuning.run FitSettings.Default onePoint Control.Default)
                    )

                let training = [| 0..41 |] |> Array.filter (fun row -> row % 3 <> 0)

                let mean =
                    training |> Array.filter ((<=) 5) |> Array.averageBy (Array.get columns[2])

                let filled =
                    { small with
                        Columns =
                            columns[1..]
                            |> Array.map (Array.map (fun x -> if Double.IsNaN x then mean else x))
                    }

                let pick (values: float[]) = Array.map (Array.get values) training

                let alone =
                    ok (Data.create (ok (Matrix.ofColumns 28 (Array.map pick filled.Columns))) (pick small.Response))

                nearRelative
                    1e-7
                    (plainScore Metric.Mse filled (fitWith FitSettings.Default tuned.Best.Penalty alone) [| 0..3..41 |])
                    tuned.Best.Folds[0]
            }

            test "the best score wins, and AUC and accuracy are maximized" {
                let table, settings =
                    ofFamily Family.Binomial,
                    { FitSettings.Default with
                        Family = Family.Binomial
                    }

                for metric, best in
                    [
                        Metric.Deviance, Array.min
                        Metric.Auc, Array.max
                        Metric.Accuracy, Array.max
                    ] do
                    let tuned =
                        tune
                            settings
                            { TuningSettings.Default with
                                Metric = Some metric
                            }
                            table

                    nearRelative 2e-5 (best (tuned.Surface |> Array.map _.Mean)) tuned.Best.Mean
                    Expect.all tuned.Surface (fun score -> score.Folds.Length = 5) "every fold has a score"
            }

            test "the one-standard-error rule takes the simplest within reach" {
                let least = (tune FitSettings.Default TuningSettings.Default small).Best

                let tuned =
                    tune
                        FitSettings.Default
                        { TuningSettings.Default with
                            Rule = Rule.OneStandardError
                        }
                        small

                let within =
                    tuned.Surface
                    |> Array.filter (fun score -> score.Mean <= least.Mean + least.StandardError)

                Expect.equal
                    tuned.Best
                    (within
                     |> Array.minBy (fun score ->
                         score.Nonzeros, score.Penalty.Shape <> Shape.Lasso, -score.Penalty.Lambda))
                    "choice"

                Expect.isLessThan tuned.Best.Nonzeros least.Nonzeros "simpler"
            }

            test "the lasso wins a tie, but not against a ratio that was fixed" {
                let shapeWith ratios =
                    (tune
                        FitSettings.Default
                        { TuningSettings.Default with
                            Ratios = ratios
                            Splits = [ Split.Top 30 ]
                        }
                        small)
                        .Fit.Penalty.Shape

                Expect.equal (shapeWith []) Shape.Lasso "tie"
                Expect.equal (shapeWith [ 0.5 ]) (Shape.TwoLevel(0.5, Split.Top 30)) "fixed"
            }

            test "stopping a shape early does not miss its best strength" {
                let tuned = tune FitSettings.Default TuningSettings.Default small

                let strengths =
                    List.init 80 (fun step -> tuned.Lasso.Penalty.Lambda * 10.0 ** (float (40 - step) / 12.0))

                nearRelative
                    1e-6
                    (tune
                        FitSettings.Default
                        { TuningSettings.Default with
                            Lambdas = strengths
                        }
                        small)
                        .Best.Mean
                    tuned.Best.Mean
            }

            test "threads change nothing, with few folds or with one for each row" {
                for tuning in
                    [
                        TuningSettings.Default
                        { TuningSettings.Default with
                            Folds = 42
                            Shape = Some(Shape.Bh 0.1)
                            Lambdas = [ 1.0; 0.3; 0.1 ]
                        }
                    ] do
                    let run threads =
                        ok (
                            Tuning.run
                                FitSettings.Default
                                tuning
                                { Control.Default with
                                    Threads = threads
                                }
                                (dense small)
                        )

                    Expect.allEqual [ run 2; run 8 ] (run 1) "results"
            }

            test "folds are stratified, and impossible ones are refused before fitting" {
                let withRare count =
                    { small with
                        Response = Array.init 42 (fun row -> if row < count then 1.0 else 0.0)
                    }

                let attempt tuning count =
                    Tuning.run
                        { FitSettings.Default with
                            Family = Family.Binomial
                        }
                        tuning
                        Control.Default
                        (dense (withRare count))

                Expect.hasLength
                    (Array.distinct (ok (attempt TuningSettings.Default 4)).FoldOf[..3])
                    4
                    "one rare row to a fold"

                fails
                    "AUC needs two classes"
                    (attempt
                        { TuningSettings.Default with
                            Metric = Some Metric.Auc
                        }
                        1)

                fails
                    "number of rows, 42"
                    (attempt
                        { TuningSettings.Default with
                            Folds = 43
                        }
                        4)

                fails
                    "binomial or multinomial"
                    (Tuning.run
                        FitSettings.Default
                        { TuningSettings.Default with
                            Metric = Some Metric.Auc
                        }
                        Control.Default
                        (dense small))
            }

            test "on tied signals, tuning halves the lasso's coefficient error" {
                let truth = Array.init 300 (fun j -> float (j % 2))

                let tuned =
                    tune FitSettings.Default TuningSettings.Default (simulate 2 270 truth 2.0)

                let error fit =
                    Array.map2 (fun a b -> (a - b) ** 2.0) truth (Fit.coefficients 0 fit)
                    |> Array.average

                Expect.isLessThan (error tuned.Fit) (0.5 * error tuned.LassoFit) "coefficient MSE"

                Expect.isTrue
                    (tuned.DiffersFromLasso && (Fit.sharedGroups tuned.Fit).Length = 1)
                    "a clear gain, from one tied group"
            }

            test "nested cross-validation scores each fold by a tuning that never saw it" {
                let tuning =
                    { TuningSettings.Default with
                        FoldOf = byThirds
                    }

                let assessed =
                    ok (Assessment.run FitSettings.Default tuning Control.Default (dense small))

                let tuned =
                    Array.init 3 (fun fold -> tune FitSettings.Default tuning (without fold small))

                let scores choose =
                    tuned
                    |> Array.mapi (fun fold result -> plainScore Metric.Mse small (choose result) [| fold..3..41 |])

                let differences = Array.map2 (-) (scores _.Fit) (scores _.LassoFit)
                nearRelative 1e-9 (Array.average (scores _.Fit)) assessed.Tuned.Mean

                nearRelative
                    1e-9
                    (MathNet.Numerics.Statistics.Statistics.StandardDeviation differences / sqrt 3.0)
                    assessed.Difference.StandardError
            }

            test "the noise estimate ends, also on a cycle, and its strength gives the same fit again" {
                let select seed =
                    let table =
                        simulate seed 40 (Array.init 12 (fun j -> if j < 5 then 0.55 else 0.0)) 1.0

                    table, ok (FdrSelection.run FitSettings.Default Control.Default 0.3 None (dense table))

                let outcomes = Seq.init 3000 select |> Seq.cache

                let table, settled =
                    outcomes
                    |> Seq.find (fun (_, selection) -> not selection.Cycled && selection.Fit.Terms.Length > 2)

                let selected =
                    { table with
                        Columns = Fit.selected settled.Fit |> Array.map (Array.get table.Columns)
                    }

                let squares =
                    80.0
                    * (fitWith FitSettings.Default (ok (Penalty.create 0.0 Shape.Lasso)) (dense selected)).Objective

                nearRelative 1e-10 (sqrt (squares / float (40 - selected.Columns.Length - 1))) settled.Sigma
                let table, cycled = outcomes |> Seq.find (snd >> _.Cycled)
                Expect.equal (fitWith FitSettings.Default cycled.Fit.Penalty (dense table)) cycled.Fit "refit"
            }
        ]
