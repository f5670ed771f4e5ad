module Slope.Core.Tests.Posterior.SignalTests

open System
open System.Threading
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory
open Slope.Core.Posterior
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases
open Slope.Core.Tests.Discovery.Planted

let private quickly settings data =
    LearnedSignal.learnFor 128 settings oneThread 1 data |> ok

let private learn = quickly FitSettings.Default

let private covers (truth: float) (interval: CredibleInterval) =
    interval.Lower <= truth && truth <= interval.Upper

let private shareOf (holds: 'T -> bool) (items: 'T[]) =
    float (Array.filter holds items).Length / float items.Length

let private sure (signal: LearnedSignal) =
    [|
        for feature, chance in Array.indexed signal.Probabilities do
            if chance > 0.9 then
                feature
    |]

let private refusedFor = Simulation.Problems.refusedFor

let private plain = Columns.draw 1 100 40 0.0 0.0
let private plainResponse = noisy 1 plain [ 3, 9.0; 20, -8.0 ]
let private plainData = dataOf plain plainResponse
let private correlated = Columns.draw 2 120 160 0.8 0.2

/// Eight normal effects on correlated columns, with the truth in the data's units, the signal and a lasso fit.
let private planted =
    lazy
        (Array.Parallel.init 16 (fun run ->
            let random = SeededRandom.stream 7 run

            let effects =
                [| 0..159 |]
                |> Array.randomSampleWith random 8
                |> Array.map (fun j -> j, Normal.Sample(random, 0.0, 6.0))

            let response =
                signal correlated effects
                |> Array.map (fun mean -> Normal.Sample(random, mean, 1.0))

            let data = dataOf correlated response
            let truth = Array.zeroCreate 160

            for j, size in effects do
                truth[j] <-
                    size
                    / sqrt 120.0
                    / MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation correlated[j]

            let penalty = Penalty.create (2.0 / sqrt 120.0) Shape.Lasso |> ok
            truth, data, learn data, Regression.fit FitSettings.Default oneThread penalty data |> ok))

[<Tests>]
let tests =
    testList
        "the learned signal"
        [
            test "the estimated FDP of a lasso is near the true one, and the intervals cover" {
                let runs =
                    planted.Value
                    |> Array.map (fun (truth, _, signal, fit) ->
                        let selected = Fit.selected fit

                        selected |> shareOf (fun j -> truth[j] = 0.0),
                        (LearnedSignal.rates selected signal |> ok).Fdp,
                        signal)

                Expect.isLessThan
                    (runs |> Array.averageBy (fun (fdp, found, _) -> abs (found.Estimate - fdp)))
                    0.13
                    "the error"

                Expect.isGreaterThan
                    (runs |> shareOf (fun (fdp, found, _) -> covers fdp found))
                    0.74
                    "the FDP's coverage"

                Expect.isGreaterThan
                    (runs |> shareOf (fun (_, _, signal) -> covers 8.0 signal.Signals))
                    0.74
                    "the count's coverage"

                Expect.isGreaterThan
                    (runs |> shareOf (fun (_, _, signal) -> covers 1.0 signal.Sigma.Value))
                    0.74
                    "the noise's coverage"

                let found =
                    planted.Value
                    |> Array.collect (fun (truth, _, signal, _) -> sure signal |> Array.map (Array.get truth))

                Expect.isGreaterThan found.Length 20 "sure features"
                Expect.isGreaterThan (found |> shareOf ((<>) 0.0)) 0.9 "those that are true"
            }

            test "95% intervals cover on wide correlated columns, the true signals too" {
                let pairs =
                    planted.Value
                    |> Array.collect (fun (truth, data, signal, fit) ->
                        Array.zip
                            truth
                            (Inference.withSignal signal FitSettings.Default oneThread 0.95 data fit |> ok).Features)

                let coverage =
                    shareOf (fun (truth, one: FeatureEstimate) -> one.Lower <= truth && truth <= one.Upper)

                near 0.025 0.955 (coverage pairs)
                // 128 signals give a standard error of 0.02.
                Expect.isGreaterThan (pairs |> Array.filter (fst >> (<>) 0.0) |> coverage) 0.87 "the signals' coverage"
            }

            test "heavy-tailed noise makes no rare column sure" {
                let words = counts 1 150 120

                let found =
                    Array.Parallel.init 10 (fun run ->
                        let random = SeededRandom.stream 3 run

                        Array.init 150 (fun _ -> StudentT.Sample(random, 0.0, 1.0, 3.0))
                        |> dataOf words
                        |> learn)

                Expect.isLessThanOrEqual
                    (found |> shareOf (fun signal -> (sure signal).Length > 0))
                    0.1
                    "runs with a sure feature"

                Expect.isGreaterThan
                    (found |> shareOf (fun signal -> signal.Signals.Lower = 0.0))
                    0.7
                    "runs that allow for no signal"
            }

            test "a gross outlier hides no signal" {
                let signal = plainResponse |> Array.updateAt 5 1e7 |> dataOf plain |> learn
                Expect.equal (sure signal) [| 3; 20 |] "the sure features"
            }

            test "a response that is mostly zeros still shows its signal" {
                let columns = Columns.draw 1 400 20 0.0 0.0

                let signal =
                    noisy 1 columns [ 3, 20.0 ]
                    |> Array.map (fun y -> max 0.0 (y - 1.0))
                    |> dataOf columns
                    |> learn

                Expect.contains (sure signal) 3 "the cause"
                Expect.isGreaterThan signal.TiedShare 0.7 "the zeros"
            }

            test "a response with no noise has its exact effects" {
                let signal =
                    Array.map2 (fun a b -> 5.0 + 2.0 * a - b) plain[0] plain[1]
                    |> dataOf plain
                    |> learn

                Expect.equal (sure signal) [| 0; 1 |] "the sure features"
                allNear 1e-3 [| 2.0; -1.0 |] (signal.Effects[0..1] |> Array.map _.Estimate)
            }

            test "copies share one probability, wherever they lie and whatever their sign" {
                let columns =
                    Array.concat [ Columns.draw 1 100 300 0.0 0.0; [| Array.map (~-) plain[3]; plain[3] |] ]

                let chances =
                    (LearnedSignal.learnFor
                        512
                        FitSettings.Default
                        oneThread
                        1
                        (dataOf columns (noisy 1 plain [ 3, 9.0 ]))
                     |> ok)
                        .Probabilities

                Expect.equal columns[3] plain[3] "the first copy"
                allNear 0.12 [| 0.36; 0.36; 0.36 |] [| chances[3]; chances[300]; chances[301] |]
            }

            test "the seed fixes the result, whatever the threads" {
                let run threads seed =
                    (LearnedSignal.learn
                        FitSettings.Default
                        { Control.Default with
                            Threads = threads
                        }
                        seed
                        plainData
                     |> ok)
                        .Probabilities

                Expect.equal (run 3 1) (run 1 1) "other threads"
                Expect.notEqual (run 2 2) (run 2 1) "another seed"
            }

            test "effects are in the data's units, for any scale of the columns and the response" {
                let columns =
                    plain |> Array.updateAt 3 (plain[3] |> Array.map (fun x -> 1e6 + 100.0 * x))

                let one, other =
                    learn plainData, plainResponse |> Array.map (fun y -> 1e-3 * y - 7.0) |> dataOf columns |> learn

                nearRelative 0.05 (1e-5 * one.Effects[3].Estimate) other.Effects[3].Estimate
                nearRelative 0.03 (1e-3 * one.Sigma.Value.Estimate) other.Sigma.Value.Estimate
                near 0.03 one.Explained.Estimate other.Explained.Estimate
            }

            test "sparse, packed and dense columns agree" {
                let random = Random 1

                let columns =
                    Array.init 30 (fun _ -> Array.init 300 (fun _ -> float (Binomial.Sample(random, 0.1, 2))))

                let response = noisy 1 columns [ 3, 8.0; 9, 3.5 ]
                let sparse = Columns.sparse columns
                let packed = learn (dataOf columns response)

                for data in
                    [
                        Data.create sparse response |> ok
                        dataOf (columns |> Array.map (Array.map ((+) 0.123))) response
                    ] do
                    let signal = learn data
                    allNear 0.1 packed.Probabilities signal.Probabilities
                    nearRelative 0.05 packed.Effects[3].Estimate signal.Effects[3].Estimate
            }

            test "a kept column is adjusted for, has its own effect, and is no part of the signal" {
                let confounder = Array.map2 (fun x z -> 10.0 * (x + z)) plain[7] (normals 5 100)

                let data =
                    Array.map2 (fun y c -> y + 3.0 * c) plainResponse confounder
                    |> dataOf (Array.append plain [| confounder; Array.create 100 2.0 |])

                let signal =
                    quickly
                        { FitSettings.Default with
                            Keep = [ 40 ]
                        }
                        data

                Expect.equal (sure signal) [| 3; 20; 40 |] "the sure features"
                near 0.03 3.0 signal.Effects[40].Estimate
                near 0.05 (learn plainData).Explained.Estimate signal.Explained.Estimate
                Expect.equal signal.Probabilities[41] 0.0 "the constant column"
                Expect.equal (LearnedSignal.rates [| 3; 20; 40; 41 |] signal |> ok).Fdp.Estimate 0.0 "the FDP"
            }

            test "rows of weight zero count for nothing, and weights that are precisions give the noise of a mean row" {
                let weights =
                    Array.init 100 (fun row ->
                        if row < 10 then 0.0
                        elif row % 2 = 0 then 0.2
                        else 1.8)

                let noise =
                    Array.map2 (fun weight z -> if weight = 0.0 then 1e9 else z / sqrt weight) weights (normals 4 100)

                let data =
                    Array.map2 (+) (signal plain [ 3, 9.0 ]) noise
                    |> dataOf plain
                    |> Data.withWeights weights
                    |> ok

                let found = learn data
                Expect.equal (sure found) [| 3 |] "the sure features"
                near 0.2 1.0 found.Sigma.Value.Estimate
            }

            test "two classes have effects in log-odds, and no sigma or setting" {
                let columns = Columns.draw 1 600 20 0.0 0.0 |> Array.map Columns.standardized

                let signal =
                    columns[4]
                    |> Array.map (fun x -> 1.2 * x - 1.0)
                    |> classes (Random 1)
                    |> dataOf columns
                    |> quickly binomial

                Expect.equal (sure signal) [| 4 |] "the sure features"
                near 0.25 1.2 signal.Effects[4].Estimate
                Expect.isNone signal.Sigma "sigma"
                refusedFor "least squares" signal.Setting
            }

            test "the learned setting predicts a fit's error, and equal effects are told from unequal ones" {
                let setting = Simulation.Problems.sized Units.Fit 0.15 (200, 200) 1.0

                let learnFrom prior =
                    let problem = Simulation.Problems.draw RandomDesign.Default 1 (setting prior)

                    LearnedSignal.learnFor 512 FitSettings.Default Control.Default 1 problem.Data
                    |> ok

                let equal, penalty =
                    learnFrom (Prior.constant 0.5), Penalty.create 0.1 Shape.Lasso |> ok

                let mse given =
                    (Prediction.ofPenalty given penalty |> ok).Mse

                nearRelative 0.3 (mse (setting (Prior.constant 0.5))) (mse (ok equal.Setting))
                nearRelative 0.15 0.25 (Prior.meanSquare (ok equal.Prior))
                Expect.isGreaterThan equal.SimilarSizes 0.9 "equal effects"
                Expect.isLessThan (learnFrom (Prior.normal 0.0 1.0)).SimilarSizes 0.4 "normal effects"
            }

            test "chains that differ in a count or in a feature do not converge" {
                let segment shift chance =
                    let random = Random(int (100.0 * (shift + chance)))

                    let draw _ =
                        {
                            Support = [||]
                            Effects = [||]
                            Kept = [||]
                            Explained = shift + random.NextDouble()
                            NoiseVariance = 1.0
                            Information = 1.0
                            Hyperparameters = Hyperparameters.create 1 0.5 1.0 0.0
                        }

                    {
                        Iterations = 100
                        Draws = Array.init 100 draw
                        Probabilities = [| chance |]
                    }

                let withOdd odd =
                    Convergence.agreement (Array.append (Array.create 6 (segment 0.0 0.0)) [| odd; odd |])

                Expect.isTrue (withOdd (segment 0.0 0.05)).IsConverged "chains that agree"
                Expect.isFalse (withOdd (segment 1.0 0.0)).IsConverged "another share explained"
                Expect.isFalse (withOdd (segment 0.0 1.0)).IsConverged "another feature"
            }

            test "progress rises to 1, and a run can be cancelled" {
                let seen = ResizeArray()

                LearnedSignal.learn FitSettings.Default { oneThread with Progress = seen.Add } 1 plainData
                |> ok
                |> ignore

                Expect.isAscending seen "progress"
                Expect.equal (Seq.last seen) 1.0 "the end"
                use source = new CancellationTokenSource()

                let control =
                    { Control.Default with
                        Cancellation = source.Token
                        Progress = fun _ -> source.Cancel()
                    }

                Expect.throwsT<OperationCanceledException>
                    (fun () -> LearnedSignal.learn FitSettings.Default control 1 plainData |> ignore)
                    "cancelled"
            }

            test "data with nothing to learn from are refused" {
                let attempt settings =
                    LearnedSignal.learn settings oneThread 1

                refusedFor "constant" (attempt FitSettings.Default (dataOf plain (Array.create 100 0.1)))

                refusedFor
                    "exactly"
                    (attempt
                        { FitSettings.Default with
                            Keep = [ 0 ]
                        }
                        (dataOf plain plain[0]))

                refusedFor
                    "constant or kept"
                    (attempt
                        { FitSettings.Default with
                            Keep = [ 0..39 ]
                        }
                        plainData)

                refusedFor
                    "at least 5 rows"
                    (attempt FitSettings.Default (dataOf [| [| 1.0; 2.0; 4.0 |] |] [| 1.0; 0.0; 3.0 |]))

                refusedFor
                    "not for amounts"
                    (attempt
                        { FitSettings.Default with
                            Family = Family.Gamma
                        }
                        plainData)

                refusedFor "at least 32" (LearnedSignal.learnFor 5 FitSettings.Default oneThread 1 plainData)
                refusedFor "no feature 40" (LearnedSignal.rates [| 40 |] (learn plainData))
            }
        ]
