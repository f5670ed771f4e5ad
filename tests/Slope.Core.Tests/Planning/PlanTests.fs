module Slope.Core.Tests.Planning.PlanTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Planning
open Slope.Core.Posterior
open Slope.Core.Theory
open Slope.Core.Tests
open Slope.Core.Tests.Discovery.Planted
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases

let private signals, explained = 8, 0.4

let private firstRows count (columns: float[][]) = columns |> Array.map (Array.take count)

/// Correlated columns: a pilot's, a study's with three times its rows, and new rows to score a fit on.
let private columns = lazy (Columns.draw 3 1270 150 0.7 0.4)

let private assumeOn control reference rows =
    dataOf (firstRows rows columns.Value) (Array.zeroCreate rows)
    |> StudyPlan.assume (signals, constant 1.0, explained) FitSettings.Default control 1 0.1 reference
    |> ok

let private plan = lazy (assumeOn oneThread None 90)

/// The discoveries, the power and the share explained in new rows, of one study that is really run.
let private runStudy rows seed =
    let random = Numerics.SeededRandom.stream seed 0

    let truth =
        Array.init columns.Value.Length id |> Array.randomSampleWith random signals

    let means =
        signal columns.Value [ for column in truth -> column, float (2 * random.Next 2 - 1) ]

    let response =
        Columns.standardized means
        |> Array.map (fun mean -> sqrt explained * mean + sqrt (1.0 - explained) * Numerics.Variates.normal random)

    let seen = firstRows rows columns.Value

    let found =
        (selectQuickly FitSettings.Default seen (Array.take rows response)).Found

    let listed = found |> Array.collect _.Features

    let tuning =
        { TuningSettings.Default with
            Shape = Some Shape.Lasso
        }

    let fit =
        (dataOf seen (Array.take rows response)
         |> Tuning.run FitSettings.Default tuning oneThread
         |> ok)
            .Fit

    let error row =
        response[row]
        - fit.Intercepts[0]
        - (fit.Terms
           |> Array.sumBy (fun term -> term.Coefficient * columns.Value[term.Feature][row]))

    let unseen = [| rows .. response.Length - 1 |]

    [|
        float found.Length
        float (truth |> Array.filter (fun column -> Array.contains column listed)).Length
        / float signals
        1.0
        - (unseen |> Array.sumBy (fun row -> pown (error row) 2))
          / (unseen |> Array.sumBy (fun row -> pown response[row] 2))
    |]

let private ranges (forecast: StudyForecast) =
    [| forecast.Discoveries; forecast.Power; forecast.Explained |]

[<Tests>]
let tests =
    testList
        "plans"
        [
            propertyAt
                0.1
                "the learning curve is the least MSE of the paper's lasso"
                (Gen.zip3 (Gen.choose (3, 80)) (Gen.choose (100, 3000)) (between 0.1 0.9))
                (fun (count, rows, share) ->
                    let draw =
                        {
                            Features = Array.init count id
                            Effects = Array.init count (fun index -> if index % 3 = 0 then 3.0 else -1.0)
                            Sigma = 1.0
                            Explained = share
                        }

                    let length, noise = Numerics.Vectors.norm draw.Effects, 1.0 / share - 1.0

                    let design =
                        Prior.sample (draw.Effects |> Array.map (fun effect -> effect / length))
                        |> Result.bind (
                            Setting.sized
                                Units.Fit
                                (float count / 1000.0)
                                (Size.RowsAndFeatures(rows, 1000))
                                (sqrt noise)
                        )
                        |> Result.bind (fun setting -> Design.create oneThread setting Goal.LeastMse)
                        |> ok

                    LearningCurve.overRows noise (LearningCurve.independentError 1000 draw) (float rows)
                    |> nearRelative 0.05 (1000.0 * design.Lasso.Value.Mse))

            test "a forecast from a third of the rows agrees with studies that are run on all" {
                let forecast = ranges (StudyPlan.at 270 plan.Value |> ok)
                let studies = Array.init 20 (runStudy 270) |> Array.transpose

                // Each tolerance is about three standard errors of the studies' mean and of the plan's own simulations.
                for range, results, tolerance in Array.zip3 forecast studies [| 1.5; 0.17; 0.04 |] do
                    near tolerance (Array.average results) range.Estimate

                    let inside =
                        results
                        |> Array.filter (fun result -> range.Lower <= result && result <= range.Upper)

                    Expect.isGreaterThanOrEqual inside.Length 15 "the range holds the results"

                Expect.isLessThan (forecast[2].Upper - forecast[2].Lower) 0.3 "and it says something"
            }

            test "more rows find more, up to the whole signal" {
                let forecasts =
                    [| 10; 45; 90; 270; 1000; 10_000_000 |]
                    |> Array.map (fun rows -> StudyPlan.at rows plan.Value |> ok)

                for smaller, larger in Array.pairwise forecasts do
                    for before, after in Array.zip (ranges smaller) (ranges larger) do
                        Expect.isLessThanOrEqual before.Estimate after.Estimate "the median rises"

                Expect.equal
                    (forecasts[0].Power.Estimate, forecasts[5].Power.Lower)
                    (0.0, 1.0)
                    "the power runs from 0 to 1"

                near 0.002 explained forecasts[5].Explained.Lower
            }

            test "hundreds of weak effects do not hide the strong ones" {
                let weak = Columns.draw 4 120 600 0.0 0.0

                // Of 400 effects, about 8 are 30 times as large as the rest, and have 6 standard errors in 400 rows.
                let prior = Prior.atoms [| 1.0, 0.98; 30.0, 0.02 |] |> ok

                let forecast =
                    dataOf weak (Array.zeroCreate 120)
                    |> StudyPlan.assume (400, prior, 0.45) FitSettings.Default oneThread 1 0.1 None
                    |> Result.bind (StudyPlan.at 400)
                    |> ok

                Expect.isGreaterThanOrEqual forecast.Discoveries.Lower 3.0 "even with bad luck"
                near 3.0 9.0 forecast.Discoveries.Estimate
            }

            test "the pilot's own discoveries correct a forecast that contradicts them, and no other" {
                let studies =
                    Array.create
                        200
                        {
                            Found = (fun rows -> rows / 10.0, 0.0)
                            Explained = id
                        }

                let median observed =
                    PilotCalibration.apply (Numerics.SeededRandom.stream 1 0) 400 observed studies
                    |> Array.map (fun study -> fst (study.Found 400.0))
                    |> CredibleInterval.Of

                nearRelative 0.11 40.0 (median 40).Estimate
                nearRelative 0.15 160.0 (median 160).Estimate
            }

            test "the rows needed are where the forecast reaches the goal" {
                let needed = StudyPlan.rowsFor (StudyGoal.Power 0.75) plan.Value |> ok

                let power rows =
                    (StudyPlan.at rows plan.Value |> ok).Power

                let ends: (int option * (CredibleInterval -> float)) list =
                    [ needed.Estimate, _.Estimate; needed.Lower, _.Upper; needed.Upper, _.Lower ]

                for rows, read in ends do
                    Expect.isGreaterThanOrEqual (read (power rows.Value)) 0.75 "enough"
                    Expect.isLessThan (read (power (rows.Value * 9 / 10))) 0.75 "and hardly more"

                Expect.isNone
                    (StudyPlan.rowsFor (StudyGoal.Explained 0.6) plan.Value |> ok).Estimate
                    "no fit explains more than the signal"

                Expect.isError (StudyPlan.rowsFor (StudyGoal.Power 80.0) plan.Value) "a power is a share"
            }

            test "a reference takes the place of the pilot's rows, on any number of threads" {
                let referred =
                    assumeOn Control.Default (Some(Columns.dense (firstRows 90 columns.Value))) 30

                Expect.equal (string referred) (string plan.Value) "the same plan"
            }

            test "a pilot of pure noise cannot tell, and one with a clear signal can" {
                let pilot = firstRows 120 columns.Value |> Array.take 40

                let needed effects =
                    dataOf pilot (noisy 1 pilot effects)
                    |> StudyPlan.learnWith (Some 128) FitSettings.Default oneThread 1 0.1 None
                    |> Result.bind (StudyPlan.rowsFor (StudyGoal.Discoveries 2))
                    |> ok

                Expect.isFalse (needed []).IsKnown "noise"
                let clear = needed [ 3, 9.0; 20, -9.0; 33, 9.0 ]
                Expect.isTrue (clear.IsKnown && clear.Estimate.Value < 120) "the pilot itself finds them"
            }
        ]
