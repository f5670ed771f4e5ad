module Slope.Core.Tests.SearchTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases
open Slope.Core.Tests.HardSignals

let private leastSquares rows features signal noise seed =
    {
        Seed = seed
        Rows = rows
        Features = features
        Family = Family.Gaussian
        Signal = signal
        Noise = noise
    }

let private tune depth problem =
    let spec =
        { specOf (settings problem) TuningSettings.Default with
            Depth = depth
        }

    (ok (Tuner.tune spec None Control.Default (dense (table problem)))).Tuned

let private findsTheBest depth problem =
    let tuned = tune depth problem

    let decades =
        match problem.Signal with
        | Dominant decades -> 4 + int decades
        | _ -> 5

    let best = PlainTuning.best decades (settings problem) tuned.FoldOf (table problem)
    Expect.isTrue (tuned.Fit.Converged && tuned.Unconverged = 0) "every fit is certified"
    Expect.isLessThanOrEqual tuned.Best.Mean (best + max (0.01 * best) (0.1 * tuned.Best.StandardError)) "score"

/// Whole weights from 1 to 3, and columns in units that differ.
let private untidy (table: Plain.Table) =
    { table with
        Weights = table.Weights |> Array.mapi (fun row _ -> float (1 + row * row % 3 + row % 2))
        Columns =
            table.Columns
            |> Array.mapi (fun j -> Array.map (fun x -> float (1 + j % 5) * x + float j))
    }

[<Tests>]
let tests =
    testList
        "The search"
        [
            propertyAt 2.0 "the default's score is the plain twin's best" (problems (20, 50)) (findsTheBest None)

            for problem in
                [
                    leastSquares 80 40 (Contrast(2.0, 1.0)) 0.15 1
                    leastSquares 100 70 (Contrast(3.0, 1.0)) 0.5 2
                    leastSquares 60 120 (Dominant 5.0) 0.15 3
                    leastSquares 27 18 (Contrast(1.9621175, 1.0)) 0.15 734524
                    leastSquares 34 17 (Contrast(1.4828525, 0.0)) 0.5 779584
                    { leastSquares 48 24 Tied 0.15 794449 with
                        Family = Family.Binomial
                    }
                ] do
                test $"{problem.Signal} is found in {problem.Rows} rows, also when only the lasso goes all the way" {
                    findsTheBest (Some(if problem.Rows < 30 then Depth.Thorough else Depth.Usual)) problem
                }

            for problem in
                [
                    leastSquares 400 250 (Contrast(2.0, 1.0)) 0.5 1
                    leastSquares 400 250 (Contrast(3.0, 0.0)) 1.0 2
                    leastSquares 300 400 (Dominant 4.0) 0.5 3
                    leastSquares 300 400 Tied 0.5 4
                    leastSquares 300 400 (Sparse 20) 1.0 5
                ] do
                test $"a fast search of {problem.Signal} does no more, and scores as well" {
                    let usual = tune (Some Depth.Usual) problem
                    let fast = tune (Some Depth.Fast) problem
                    Expect.isLessThanOrEqual fast.Surface.Length usual.Surface.Length "candidates"
                    nearRelative 1e-3 usual.Best.Mean fast.Best.Mean
                }

            propertyAt
                0.2
                "each score is that of exact fits to copies of the folds"
                (problems (20, 40) |> Gen.filter (fun problem -> problem.Signal <> Rare))
                (fun problem ->
                    let table = untidy (table problem)

                    let tuned =
                        ok (Tuning.run (settings problem) TuningSettings.Default Control.Default (dense table))

                    for score in [ tuned.Best; tuned.Lasso ] do
                        let exact =
                            PlainTuning.scores
                                (settings problem)
                                tuned.FoldOf
                                table
                                score.Penalty.Shape
                                [ score.Penalty.Lambda ]

                        nearRelative 3e-3 exact[0] score.Mean)

            for decades in [ 5.0; 8.0 ] do
                test $"small effects are found beside one that is 10^{decades} times their size" {
                    let data = dense (table (leastSquares 200 10 (Dominant decades) 0.15 1))

                    let listed =
                        { TuningSettings.Default with
                            Lambdas = [ 0.1; 0.01 ]
                            Shape = Some Shape.Lasso
                        }

                    // The noise's variance is 0.0225, and shrinking three effects by λ adds 3λ².
                    let surface =
                        (ok (Tuning.run FitSettings.Default listed Control.Default data)).Surface

                    allNear 0.01 [| 0.0525; 0.0228 |] (surface |> Array.map _.Mean)

                    for form, tuning in
                        [
                            FitSettings.Default, TuningSettings.Default
                            { FitSettings.Default with
                                Keep = [ 0 ]
                            },
                            TuningSettings.Default
                            FitSettings.Default,
                            { TuningSettings.Default with
                                Shape = Some(Shape.Bh 0.1)
                            }
                        ] do
                        let fit = (ok (Tuning.run form tuning Control.Default data)).Fit
                        Expect.isTrue fit.Converged "certified"
                        allNear 0.05 [| 1.0; 1.0 |] (Fit.coefficients 0 fit).[1..2]
                }

            test "a column in tiny units is found without standardizing" {
                let plain = table (leastSquares 60 6 (Sparse 2) 0.15 1)

                let columns =
                    plain.Columns
                    |> Array.mapi (fun j -> Array.map ((*) (if j = 1 then 1e-7 else 1.0)))

                let form =
                    { FitSettings.Default with
                        Standardize = false
                    }

                let tuned =
                    ok (Tuning.run form TuningSettings.Default Control.Default (dense { plain with Columns = columns }))

                nearRelative 0.1 1e7 (Fit.coefficients 0 tuned.Fit).[1]
            }

            test "a response with no noise is fitted exactly, with a certificate" {
                for features in [ 8; 90 ] do
                    let tuned = tune None (leastSquares 40 features (Sparse 3) 0.0 1)
                    Expect.isTrue (tuned.Fit.Converged && tuned.Unconverged = 0) $"gap {tuned.Fit.RelativeGap}"
                    allNear 1e-8 [| 1.0; 1.0; 1.0; 0.0 |] (Fit.coefficients 0 tuned.Fit).[..3]
            }

            test "many folds follow the strengths as far as few do" {
                let tuning =
                    { TuningSettings.Default with
                        Folds = 40
                        Shape = Some Shape.Lasso
                    }

                let data = dense (table (leastSquares 40 6 (Dominant 6.0) 0.15 1))

                Expect.isLessThan
                    (ok (Tuning.run FitSettings.Default tuning Control.Default data)).Best.Mean
                    0.05
                    "score"
            }
        ]
