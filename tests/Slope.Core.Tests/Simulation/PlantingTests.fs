module Slope.Core.Tests.Simulation.PlantingTests

open System
open Expecto
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Theory

let private raw = Columns.draw 7 100 160 0.85 0.4
let private columns = lazy (Columns.given (Columns.dense raw))

let private onColumns signs signals explained =
    Setting.ofColumns Units.Fit signs (float signals / 160.0) columns.Value 1.0 (constant 1.0)
    |> Result.bind (Setting.explaining explained)
    |> ok

/// The mean TPP and FDP of signals that plain code plants, and the public fit finds.
let private replay (model: Setting) (table: float[][]) runs (chosen: Penalty) =
    let signals = int (round (model.Epsilon * float table.Length))
    let scaled, matrix = Array.map Columns.standardized table, Columns.dense table

    let run seed =
        let random = Random seed
        let truth = Array.init table.Length id |> Array.randomSampleWith random signals

        let effects =
            truth
            |> Array.map (fun _ -> float (2 * random.Next 2 - 1) * sqrt (Prior.meanSquare model.Prior))

        let response =
            Array.init matrix.Rows (fun row ->
                Array.fold2
                    (fun sum j effect -> sum + effect * scaled[j].[row])
                    (Normal.Sample(random, 0.0, model.Sigma))
                    truth
                    effects)

        let terms =
            (Regression.fit FitSettings.Default oneThread chosen (Data.create matrix response |> ok)
             |> ok)
                .Terms

        let hits =
            terms
            |> Array.filter (fun term -> Array.contains term.Feature truth)
            |> Array.length

        float hits / float signals, float (terms.Length - hits) / float (max 1 terms.Length)

    let outcomes = Array.Parallel.init runs run
    Array.averageBy fst outcomes, Array.averageBy snd outcomes

let private keepsItsPromise (model: Setting) table goal =
    let found = CorrectedDesign.create Control.Default 1 model goal |> ok
    let tpp, fdp = replay model table 300 found.Design.FitPenalty.Value
    near 0.04 found.Observed.Tpp.Observed.Mean tpp
    near 0.03 found.Observed.Fdp.Observed.Mean fdp

    match goal with
    | Goal.Tpp wanted -> near 0.04 wanted tpp
    | Goal.Fdp budget -> near 0.04 budget fdp
    | Goal.LeastMse -> ()

    found

[<Tests>]
let tests =
    testList
        "planting"
        [
            test "the spectrum predicts fits to correlated columns, and the paper's theory does not" {
                // Correlated rows make the columns rotationally invariant, for which the prediction is a theorem.
                let given =
                    Columns.draw 3 500 300 0.8 0.0
                    |> Array.map Columns.standardized
                    |> Array.transpose
                    |> Columns.dense
                    |> Columns.given

                let model =
                    Setting.ofColumns Units.Paper Signs.Random 0.1 given 1.0 (constant 4.0) |> ok

                let chosen = twoLevels 3.0 0.7 0.05

                let runs =
                    Simulation.run
                        { SimulationSettings.Default with
                            Runs = 60
                        }
                        Control.Default
                        model
                        chosen
                    |> ok

                near 0.03 runs.Tpp.Predicted runs.Tpp.Observed.Mean
                near 0.03 runs.Fdp.Predicted runs.Fdp.Observed.Mean
                nearRelative 0.06 runs.Mse.Predicted runs.Mse.Observed.Mean
                atMost ((predict (setting 0.1 0.6 1.0 (constant 4.0)) chosen).Tpp - 0.1) runs.Tpp.Observed.Mean
            }

            test "a planted signal explains its share, with either kind of signs" {
                for signs in [ Signs.Random; Signs.OfPrior ] do
                    let problems =
                        Array.init 200 (fun seed ->
                            SeededProblem.draw RandomDesign.Default seed (onColumns signs 20 0.6) |> ok)

                    nearRelative
                        0.05
                        2.5
                        (problems
                         |> Array.averageBy (fun problem -> problem.Data.Response.PopulationVariance()))

                    let negative = problems[0].Coefficients |> Array.exists (fun value -> value < 0.0)
                    Expect.equal negative signs.IsRandom "only random signs are negative"
            }

            test "a drawn problem's coefficients are in the units of its columns" {
                let model =
                    Setting.ofColumns Units.Paper Signs.Random 0.05 columns.Value 0.0 (constant 3.0)
                    |> ok

                let problem = SeededProblem.draw RandomDesign.Default 1 model |> ok

                let fitted =
                    Array.init 100 (fun row ->
                        Array.fold2
                            (fun sum (column: float[]) slope -> sum + slope * column[row])
                            0.0
                            raw
                            problem.Coefficients)

                allNear 1e-10 (fitted |> Array.map (fun value -> value - Array.average fitted)) problem.Data.Response
            }

            test "a design keeps a TPP, and one beyond the lasso too" {
                keepsItsPromise (onColumns Signs.Random 12 0.8) raw (Goal.Tpp 0.5) |> ignore
                let dense = keepsItsPromise (onColumns Signs.Random 60 0.8) raw (Goal.Tpp 0.85)
                Expect.isNone dense.Design.Lasso "no lasso selects enough"
            }

            test "a design keeps an FDP" {
                keepsItsPromise (onColumns Signs.Random 12 0.9) raw (Goal.Fdp 0.55) |> ignore
            }

            test "a design keeps its promise among near copies, where the theory warns" {
                let twins =
                    Columns.draw 5 60 20 0.3 0.0
                    |> Array.collect (fun column ->
                        Array.init 4 (fun copy ->
                            column
                            |> Array.mapi (fun row value -> value + 0.01 * sin (float (row * (copy + 1))))))

                let given = Columns.given (Columns.dense twins)

                let model =
                    Setting.ofColumns Units.Fit Signs.Random 0.15 given 1.0 (constant 0.8) |> ok

                Expect.stringContains (List.head (Caveats.ofSetting model)) "near copies" "the cause is named"
                Expect.isEmpty (Caveats.ofSetting (onColumns Signs.Random 12 0.8)) "ordinary columns get no warning"
                keepsItsPromise model twins (Goal.Tpp 0.6) |> ignore
            }

            test "half of the columns in large sets of copies get a warning, and a quarter in pairs do not" {
                let repeating sets size =
                    Array.init 160 (fun j -> raw[if j < sets * size then j / size * size else j])
                    |> Columns.dense
                    |> Columns.given

                let warnings given =
                    Setting.ofColumns Units.Fit Signs.Random 0.15 given 1.0 (constant 0.8)
                    |> ok
                    |> Caveats.ofSetting

                let largeSets = repeating 8 10
                near 0.1 (72.0 / 160.0) largeSets.CopyShare
                Expect.isNonEmpty (warnings largeSets) "large sets"
                Expect.isEmpty (warnings (repeating 20 2)) "pairs"
            }

            test "the design of the least MSE beats its neighbours" {
                let model = onColumns Signs.Random 30 0.8

                let best =
                    (CorrectedDesign.create Control.Default 1 model Goal.LeastMse |> ok).Design.TwoLevel.Penalty

                let error factor =
                    let scaled = penalty (factor * best.Lambda) best.Shape

                    (Simulation.run
                        { SimulationSettings.Default with
                            Runs = 60
                        }
                        Control.Default
                        model
                        scaled
                     |> ok)
                        .Mse.Observed.Mean

                atMost (min (error 0.5) (error 2.0)) (error 1.0)
            }

            test "a budget that only selecting nothing keeps is out of reach, with the best that is not" {
                CorrectedDesign.create Control.Default 1 (onColumns Signs.Random 20 0.3) (Goal.Fdp 0.05)
                |> refused "The best within reach is a TPP of"
            }

            test "a design is the same on any threads, reports rising progress, and can be cancelled" {
                let model, shares = onColumns Signs.Random 40 0.8, ResizeArray<float>()

                let design control =
                    CorrectedDesign.create control 3 model (Goal.Tpp 0.3) |> ok

                let watched =
                    design
                        { Control.Default with
                            Progress = shares.Add
                        }

                Expect.equal (design oneThread).Observed.Fdp watched.Observed.Fdp "the same runs"
                Expect.sequenceEqual shares (Seq.sort shares) "progress never falls"
                Expect.equal (Seq.last shares) 1.0 "it ends at 1"
                use source = new Threading.CancellationTokenSource()

                let stopping =
                    { oneThread with
                        Cancellation = source.Token
                        Progress = fun _ -> source.Cancel()
                    }

                Expect.throwsT<OperationCanceledException> (fun () -> design stopping |> ignore) "it stops"
            }
        ]
