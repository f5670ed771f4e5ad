/// The families without a canonical link, and Cox's, which is no sum over the rows.
module Slope.Core.Tests.FamilyTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Families
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases

let private families =
    Gen.oneof
        [
            Gen.elements [ Family.Cox TieMethod.Efron; Family.Cox TieMethod.Breslow; Family.Gamma ]
            between 1.05 1.95 |> Gen.map Family.Tweedie
            between -1.0 2.0
            |> Gen.map (fun power -> Family.NegativeBinomial(10.0 ** power))
            Gen.constant (Family.Cox TieMethod.Efron)
        ]

let private cases =
    Gen.zip anyForm families
    |> Gen.map (fun (case, family) ->
        { case with
            Share = max 0.02 case.Share
            Settings =
                { case.Settings with
                    Family = family
                    Keep =
                        if case.Columns = Normal 0.0 && case.Rows > 30 then
                            case.Settings.Keep
                        else
                            []
                }
        })

let private dataOf case = dense (table case) |> withEventsOf case

let private fitAt tolerance case data =
    let largest = ok (Regression.largestLambda case.Settings case.Shape data)

    fitWith
        { case.Settings with
            Tolerance = tolerance
        }
        (ok (Penalty.create (case.Share * max 0.01 largest) case.Shape))
        data

let private derivativesMatch case =
    let table, family, random = table case, case.Settings.Family, Random case.Seed

    let weights =
        table.Weights |> Array.map (fun weight -> weight / Array.sum table.Weights)

    let likelihood =
        family.Distribution.Likelihood(dataOf case, weights, table.Response)

    let draw () =
        Array.init case.Rows (fun _ -> 4.0 * random.NextDouble() - 2.0)

    let point, direction, other = draw (), draw (), draw ()

    let at step =
        let residuals = Array.zeroCreate case.Rows
        let loss = likelihood.MoveTo(PlainLoss.moved point direction step, residuals)
        loss, Array.map2 (*) weights residuals

    let plain step =
        PlainLoss.mean family table (eventsOf case) (PlainLoss.moved point direction step)

    near 1e-9 (plain 1.0 - plain 0.0) (fst (at 1.0) - fst (at 0.0))
    near 1e-6 (PlainLoss.slope plain) -(Plain.dot (snd (at 0.0)) direction)
    let image = Array.zeroCreate case.Rows
    likelihood.Hessian().Apply.Invoke(direction, image)
    near 1e-6 (PlainLoss.slope (fun step -> Plain.dot (snd (at step)) other)) -(Plain.dot image other)

/// The solution is a fixed point of the plain proximal gradient step.
let private isOptimal case =
    let table = table case

    let settings =
        { FitSettings.Default with
            Family = case.Settings.Family
            Standardize = false
        }

    let fit = fitAt 1e-10 { case with Settings = settings } (dataOf case)
    let b, linear = Fit.coefficients 0 fit, (Plain.linear table fit)[0]

    let pull column =
        -PlainLoss.slope(
            PlainLoss.moved linear column
            >> PlainLoss.mean settings.Family table (eventsOf case)
        )

    let varying =
        Array.init case.Features id
        |> Array.filter (fun j -> (Array.distinct table.Columns[j]).Length > 1)

    let stepped = varying |> Array.map (fun j -> b[j] + pull table.Columns[j])

    allNear
        1e-4
        (Array.map (Array.get b) varying)
        (Plain.prox (ok (Penalty.weights varying.Length fit.Penalty)) stepped)

    near 1e-6 0.0 (pull (Array.create case.Rows 1.0))

let private x = HardCaseTests.x
let private signal = HardCaseTests.signal
let private times = [| for s in signal -> ceil (4.0 * exp (-0.4 * s)) |]
let private events = Array.init 30 (fun i -> i % 4 <> 0)

let private ofFamily family =
    { FitSettings.Default with
        Family = family
    }

let private lasso lambda = ok (Penalty.create lambda Shape.Lasso)

let private survival columns offsets =
    let table =
        { HardCaseTests.withWeights times with
            Columns = columns
            Offsets = offsets
        }

    ok (Data.withEvents events (dense table))

[<Tests>]
let tests =
    testList
        "Families"
        [
            propertyAt 2.0 "the loss, gradient and Hessian match finite differences" cases derivativesMatch

            propertyAt
                0.6
                "a fit meets the plain optimality conditions"
                (cases |> Gen.filter (fun case -> case.Features <= 50))
                isOptimal

            propertyAt
                2.0
                "a fit of any form converges, and its gap bounds its distance from the least"
                cases
                (fun case ->
                    let data = dataOf case
                    let least = fitAt 1e-8 case data
                    let constant = case.Settings.Family.Distribution.Constant data
                    Expect.isTrue least.Converged $"converged, with a gap of {least.RelativeGap}"

                    for steps in [ 1; 3; 10 ] do
                        let rough =
                            fitAt
                                1e-8
                                { case with
                                    Settings.Method = Method.Ista
                                    Settings.MaxIterations = steps
                                }
                                data

                        Expect.isLessThanOrEqual
                            (rough.Objective - least.Objective)
                            (rough.RelativeGap * (rough.Objective - constant) + 1e-10)
                            "bound")

            propertyAt 0.5 "sparse data gives the same fit" cases (fun case ->
                let expected = fitAt 1e-8 case (dataOf case)
                near 1e-6 expected.Objective (fitAt 1e-8 case (sparse (table case) |> withEventsOf case)).Objective)

            propertyAt 0.5 "without ties, Efron's fit is Breslow's" cases (fun case ->
                let case =
                    { case with
                        Settings.Family = Family.Cox TieMethod.Efron
                        Settings.Keep = []
                    }

                let table = table case
                let untied = table.Response |> Array.mapi (fun row time -> time + 1e-3 * float row)
                let data = dense { table with Response = untied } |> withEventsOf case
                let efron = fitAt 1e-9 case data

                near
                    1e-8
                    efron.Objective
                    (fitAt
                        1e-9
                        { case with
                            Settings.Family = Family.Cox TieMethod.Breslow
                        }
                        data)
                        .Objective)

            // glmnet 4.1-6 at λ = 0.05 and a threshold of 1e-20, with weights and offsets.
            for family, data, objective, nonzeros in
                [
                    Family.Gamma,
                    dense (HardCaseTests.withWeights (signal |> Array.map ((*) 0.6 >> exp))),
                    0.114907502186,
                    4
                    Family.Tweedie 1.5,
                    dense (HardCaseTests.withWeights (Array.map (max 0.0) signal)),
                    0.466800693948,
                    7
                    Family.NegativeBinomial 2.0,
                    dense (HardCaseTests.withWeights (signal |> Array.map ((*) 0.6 >> exp >> floor))),
                    0.247872907619,
                    6
                    Family.Cox TieMethod.Breslow, survival x (HardCaseTests.withWeights times).Offsets, 2.16231973414, 5
                ] do
                test $"the {family.Distribution.Title} lasso has glmnet's objective" {
                    let fit =
                        fitWith
                            { ofFamily family with
                                Tolerance = 1e-10
                            }
                            (lasso 0.05)
                            data

                    near 1e-10 objective fit.Objective
                    Expect.equal fit.Terms.Length nonzeros "nonzeros"
                }

            // coxph and survfit of R's survival package, with weights.
            for ties, coefficients, loss, curve in
                [
                    TieMethod.Efron,
                    [| 1.317479353078; -0.687642067704 |],
                    2.110850550218,
                    [| 0.8868815840; 0.4166985462 |]
                    TieMethod.Breslow,
                    [| 1.199595136371; -0.614468723333 |],
                    2.237802867273,
                    [| 0.8996746974; 0.4533013703 |]
                ] do
                test $"{ties}'s unpenalized fit and its survival are R's, also far from the origin" {
                    for shift in [ 0.0; 5000.0 ] do
                        let data = survival [| Array.map ((+) shift) x[0]; x[1] |] None
                        let fit = fitWith (ofFamily (Family.Cox ties)) (lasso 0.0) data
                        allNear 1e-8 coefficients (Fit.coefficients 0 fit)
                        near 1e-10 loss fit.Objective
                        Expect.equal (fit.Intercepts[0] = 0.0) (shift = 0.0) "no intercept"
                        let hazard = ok (Survival.baseline data fit)

                        allNear
                            1e-8
                            (Array.append [| 1.0 |] curve)
                            (ok (Survival.predict hazard [| 0.0; 2.0; 5.5 |] None data.Features fit)).[0]
                }

            test "the concordance is R's, with weights and ties" {
                let risks = x[0] |> Array.map (fun value -> Math.Round(value, 1))

                near
                    1e-11
                    0.757477768795
                    (Concordance.score
                        (Inputs.FollowUp.create times events)
                        (HardCaseTests.withWeights times).Weights
                        risks)
            }

            test "risks that differ by e^2000 do not overflow" {
                let weights, rising = Array.create 4 0.25, [| 1.0; 2.0; 3.0; 4.0 |]

                let likelihood: ILikelihood =
                    PartialLikelihood(
                        RiskSets.create TieMethod.Efron (Inputs.FollowUp.create rising (Array.create 4 true)) weights
                    )

                near 1e-15 (log 2.0 / 4.0) (likelihood.MoveTo([| 1000.0; 0.0; -1000.0; -1000.0 |], Array.zeroCreate 4))
            }

            test "the scale of a gamma response moves only the intercept" {
                let fit scale =
                    fitWith
                        (ofFamily Family.Gamma)
                        (lasso 0.05)
                        (dense (HardCaseTests.withWeights (signal |> Array.map (fun s -> scale * exp s))))

                for scale in [ 1e-15; 1e15 ] do
                    allNear 1e-6 (Fit.coefficients 0 (fit 1.0)) (Fit.coefficients 0 (fit scale))
            }

            test "a fold's Cox deviance is what it adds to the training rows'" {
                let table, family =
                    { HardCaseTests.withWeights times with
                        Offsets = None
                    },
                    Family.Cox TieMethod.Efron

                let held, fitted = Array.partition (fun row -> row % 5 = 2) [| 0..29 |]

                let scorer =
                    family.Distribution.Scorer(survival x None, 1, held, (fun row -> row % 5 <> 2))

                let pick rows (values: 'T[]) = Array.map (Array.get values) rows

                let plain (linear: float[]) =
                    let ofRows rows =
                        PlainLoss.negativeLogPartial
                            TieMethod.Efron
                            { table with
                                Response = pick rows times
                                Weights = pick rows table.Weights
                            }
                            (pick rows events)
                            (pick rows linear)

                    2.0 * (ofRows [| 0..29 |] - ofRows fitted)

                let own linear =
                    Plain.dot (pick held table.Weights) (scorer.Deviances(pick scorer.Rows linear))

                near 1e-10 (plain x[0] - plain x[1]) (own x[0] - own x[1])
            }

            test "folds share out the events" {
                let foldOf =
                    (ok (
                        Folds.create
                            (specOf
                                { FitSettings.Default with
                                    Family = Family.Cox TieMethod.Efron
                                }
                                TuningSettings.Default)
                            (survival x None)
                    ))
                        .FoldOf

                let counts =
                    Array.zip foldOf events
                    |> Array.filter snd
                    |> Array.countBy fst
                    |> Array.map snd

                Expect.equal (Array.sort counts) [| 4; 4; 4; 5; 5 |] "events in each fold"
            }

            test "responses and parameters out of range are named" {
                let attempt family data =
                    Regression.fit (ofFamily family) Control.Default (lasso 0.1) data

                let plain response =
                    dense (HardCaseTests.withWeights response)

                let cox = attempt (Family.Cox TieMethod.Efron)
                fails "row 3 " (attempt Family.Gamma (plain (Array.updateAt 3 0.0 times)))
                fails "row 4 " (attempt (Family.Tweedie 1.5) (plain (Array.updateAt 4 -1.0 times)))
                fails "row 5 " (attempt (Family.NegativeBinomial 1.0) (plain (Array.updateAt 5 -1.0 times)))
                fails "row 6 " (cox (ok (Data.withEvents events (plain (Array.updateAt 6 -1.0 times)))))
                fails "no events" (cox (ok (Data.withEvents (Array.create 30 false) (plain times))))
                fails "which rows" (cox (plain times))
                fails "only the Cox" (attempt Family.Gaussian (survival x None))
                fails "power" (attempt (Family.Tweedie 2.5) (plain times))
                fails "dispersion" (attempt (Family.NegativeBinomial 0.0) (plain times))

                survival [| x[0]; Array.map (fun isEvent -> if isEvent then 0.0 else 1.0) events |] None
                |> Regression.fit
                    { ofFamily (Family.Cox TieMethod.Efron) with
                        Keep = [ 1 ]
                    }
                    Control.Default
                    (lasso 0.1)
                |> fails "column 1"
            }
        ]
