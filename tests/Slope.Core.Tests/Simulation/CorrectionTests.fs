/// The steps of a design's correction, on paths whose answers are known in closed form.
module Slope.Core.Tests.Simulation.CorrectionTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests
open Slope.Core.Tests.Theory

/// A path at λ = 1, 1/2, 1/4 and so on, with the outcome of each grid point and run.
let private pathOf shape points runs (outcome: float -> int -> Recovery) : SimulatedPath =
    {
        Shape = shape
        Lambdas = Array.init points (fun point -> pown 0.5 point)
        Points = Array.init points (fun point -> Array.init runs (outcome (float point)))
    }

/// A shape whose runs have these FDPs, at a TPP of 0.5 unless they select nothing.
let private withFdps shape (fdps: float[]) : Correction.Corrected =
    let outcome _ run =
        {
            Tpp = (if fdps[run] > 0.0 then 0.5 else 0.0)
            Fdp = fdps[run]
            Mse = 1.0
        }

    {
        Path = pathOf shape 2 fdps.Length outcome
        Position = 0.0
        LeastLambda = 0.0
    }

/// 12 signals of 3 standard errors in 60 orthogonal cosines on 64 rows, at σ = 1.
let private orthogonalJob goal : Correction.Job =
    let columns =
        Array.init 60 (fun j -> Array.init 64 (fun i -> cos (Math.PI * float (j + 1) * (float i + 0.5) / 64.0)))

    let setting =
        Setting.ofColumns Units.Fit Signs.Random 0.2 (Columns.given (Columns.dense columns)) 1.0 (constant (3.0 / 8.0))
        |> ok

    {
        Planting = (Planting.ofSetting setting).Value
        Goal = goal
        Seed = 1
    }

/// On those columns the lasso selects a feature of this many standard errors if its estimate passes λ in size.
let private chanceOfSelection size lambda =
    Normal.CDF(size, 1.0, -8.0 * lambda) + Normal.CDF(-size, 1.0, -8.0 * lambda)

/// The lasso's mean FDP there, summed over the binomial numbers of true and false selections.
let private exactFdp lambda =
    List.allPairs [ 0..12 ] [ 1..48 ]
    |> List.sumBy (fun (hits, misses) ->
        Binomial.PMF(chanceOfSelection 3.0 lambda, 12, hits)
        * Binomial.PMF(chanceOfSelection 0.0 lambda, 48, misses)
        * float misses
        / float (hits + misses))

let private correctedLasso goal =
    let job = orthogonalJob goal

    Correction.pilot oneThread job Shape.Lasso
    |> Result.bind (Correction.refine oneThread job Correction.Stage.Final 400)
    |> ok

[<Tests>]
let tests =
    testList
        "correction"
        [
            test "Correction locates each goal on straight rates and a parabolic MSE" {
                let path =
                    pathOf Shape.Lasso 5 3 (fun point _ ->
                        {
                            Tpp = 0.1 + 0.2 * point
                            Fdp = 0.1 * point
                            Mse = 1.0 + pown (point - 2.3) 2
                        })

                for goal, expected in [ Goal.Tpp 0.4, 1.5; Goal.Fdp 0.325, 3.25; Goal.LeastMse, 2.3 ] do
                    let side, position = Correction.locate goal 0.0 path
                    Expect.equal side Correction.Side.Inside "inside"
                    near 1e-12 (0.5 ** expected) (SimulatedPath.lambdaAt position path)

                Expect.equal (Correction.locate (Goal.Tpp 0.95) 0.0 path) (Correction.Side.Below, 4.0) "not reached"
                Expect.equal (Correction.locate (Goal.Tpp 0.05) 0.0 path) (Correction.Side.Above, 0.0) "passed at once"
            }

            // Each rate has a standard error of at most 0.007 in 400 runs.
            test "Correction finds the lasso's exact lambda for a TPP and for an FDP on orthogonal columns" {
                near 0.02 0.7 (chanceOfSelection 3.0 (correctedLasso (Goal.Tpp 0.7)).Lambda)
                near 0.02 0.3 (exactFdp (correctedLasso (Goal.Fdp 0.3)).Lambda)
            }

            test "Correction moves a window that misses the goal, from either side" {
                let job = orthogonalJob (Goal.Tpp 0.7)
                let pilot = Correction.pilot oneThread job Shape.Lasso |> ok

                for factor in [ 0.5; 2.0 ] do
                    let misled =
                        { pilot with
                            Path.Lambdas = Array.map ((*) factor) pilot.Path.Lambdas
                        }

                    let found = Correction.refine oneThread job Correction.Stage.Final 400 misled |> ok
                    near 0.02 0.7 (chanceOfSelection 3.0 found.Lambda)
            }

            test "an FDP budget has no slack" {
                let meets fdp =
                    Correction.meets (Goal.Fdp 0.01) (withFdps Shape.Lasso (Array.create 10 fdp))

                Expect.equal (List.map meets [ 0.01; 0.011; 0.019 ]) [ true; false; false ] "meets"
            }

            test "empty runs may lower the mean FDP by 0.1, and no more" {
                let meets empty =
                    Array.init 10 (fun run -> if run < empty then 0.0 else 0.6)
                    |> withFdps Shape.Lasso
                    |> Correction.meets (Goal.Fdp 0.55)

                Expect.equal (meets 1, meets 2) (true, false) "lowered by 0.06 and by 0.12"
            }

            test "ShapeSearch puts two levels first only if their paired t-statistic passes 2" {
                let lasso = Array.init 16 (fun run -> 0.2 + float run / 25.0)

                // Differences of gain ± 0.01 in 16 runs have the standard error 0.01/√15.
                let leader t =
                    let other =
                        lasso
                        |> Array.mapi (fun run fdp -> fdp - 0.01 * (t / sqrt 15.0 + pown -1.0 run))

                    ShapeSearch.inOrder
                        (Goal.Tpp 0.5)
                        (withFdps Shape.Lasso lasso)
                        [ withFdps Problems.twoLevels other ]
                    |> List.head
                    |> _.Shape

                Expect.equal (leader 1.9, leader 2.1) (Shape.Lasso, Problems.twoLevels) "the first"
            }

            test "ShapeSearch compares the lasso with two levels, and each meets the goal" {
                let tried = ShapeSearch.run oneThread (orthogonalJob (Goal.Tpp 0.7)) |> ok
                Expect.exists tried _.Shape.IsTwoLevel "two levels"
                Expect.all tried (Correction.meets (Goal.Tpp 0.7)) "the goal"
                let lasso = tried |> List.find _.Shape.IsLasso
                // The 33 runs of the comparison give standard errors of about 0.02.
                near 0.06 0.7 (chanceOfSelection 3.0 lasso.Lambda)
                near 0.06 (exactFdp lasso.Lambda) lasso.Fdp.Mean
            }
        ]
