/// Coordinate descent, and what only large problems reach: threads within a fit, and screened certificates.
module Slope.Core.Tests.LargeFitTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Solvers
open Slope.Core.Tests.Cases

/// Least squares with an intercept and two levels, on columns that coordinate descent gets through quickly.
let private descentCases =
    anyForm
    |> Gen.filter (fun case -> case.Shape.IsTwoLevel && case.Columns <> Normal 0.99)
    |> Gen.map (fun case ->
        { case with
            Share = max 0.03 case.Share
            Settings =
                { case.Settings with
                    Family = Family.Gaussian
                    Intercept = true
                    Groups = None
                }
        })

let private descendOnce (problem: Problem) (task: Subproblem) =
    match task.Regularizer.Weights, task.Model.Hessian.WeightedDesign with
    | Two levels, Some(design, weights) ->
        CoordinateDescent.improve levels design problem.DataFit.Copies.Value weights task infinity
    | _ -> failtest "two levels, on centred columns"

let private reachesTheLeast (case, isSparse) =
    let data = (if isSparse then sparse else dense) (table case)
    let penalty = penalty case
    let problem = (ok (RowProblem.create case.Settings 1 Control.Default data)).Problem
    let taskAt, coefficients = subproblem problem case.Shape, Array.copy problem.NullFit

    for iteration in 0..11 do
        // A guess may be good or wild, and must do no harm.
        let task =
            { taskAt penalty.Lambda coefficients with
                Guess =
                    coefficients
                    |> Array.mapi (fun j value -> 1.1 * value + float (iteration % 2 * (j % 3 - 1)))
            }

        Expect.isSome (descendOnce problem { task with Iteration = iteration }) "it holds the columns"

    let least = fitWith { case.Settings with Tolerance = 1e-10 } penalty data
    nearRelative 1e-6 least.Objective (taskAt penalty.Lambda coefficients).Objective

/// The same with a ridge, which the model has and the columns do not.
let private reachesTheRidged (case, ridge) =
    let data, penalty = dense (table case), penalty case
    let problem = (ok (RowProblem.create case.Settings 1 Control.Default data)).Problem

    let diagonal, coefficients =
        Problem.ridgeDiagonal problem ridge, Array.copy problem.NullFit

    let withRidge () : ISmoothLoss =
        let loss = RidgeLoss(problem.NewLoss())
        loss.SetDiagonal diagonal
        loss

    let taskAt =
        subproblem
            { problem with
                DataFit =
                    { problem.DataFit with
                        NewLoss = withRidge
                    }
            }
            case.Shape

    for iteration in 0..11 do
        descendOnce
            problem
            { taskAt penalty.Lambda coefficients with
                Iteration = iteration
                Ridge = diagonal
            }
        |> ignore

    let least =
        fitWith
            { case.Settings with
                Tolerance = 1e-10
                Method = Method.Fista
            }
            (ok (Penalty.withRidge ridge penalty))
            data

    nearRelative 1e-6 least.Objective (taskAt penalty.Lambda coefficients).Objective

let private large family =
    {
        Seed = 1
        Rows = 900
        Features = 2600
        Columns = Normal 0.3
        Weighted = family = Family.Poisson
        WithOffsets = family = Family.Poisson
        Settings =
            { FitSettings.Default with
                Family = family
            }
        Shape = Shape.TwoLevel(0.4, Split.Top 60)
        Share = 0.15
    }

let private isCertified case table (fit: Fit) =
    let primal, dual, _ = Plain.objectives case.Settings table fit
    Expect.isTrue fit.Converged "converged"
    near (1e-9 * primal) (primal - dual) (fit.RelativeGap * primal)

[<Tests>]
let tests =
    testList
        "Large fits"
        [
            property
                "coordinate descent reaches the least objective with a ridge"
                (Gen.zip descentCases (between 0.01 3.0))
                reachesTheRidged

            property
                "coordinate descent alone reaches the least objective"
                (Gen.zip descentCases (Gen.elements [ true; false ]))
                reachesTheLeast

            for family in [ Family.Gaussian; Family.Binomial; Family.Poisson ] do
                test $"a {family} fit has the plain gap over all columns, and is the same on any threads" {
                    let case = large family
                    let table, penalty = table case, penalty case

                    let fitOn threads =
                        ok (
                            Regression.fit
                                case.Settings
                                { Control.Default with
                                    Threads = threads
                                }
                                penalty
                                (dense table)
                        )

                    let fit = fitOn 1
                    Expect.isGreaterThan fit.Terms.Length 500 "selected"
                    isCertified case table fit
                    Expect.equal (fitOn 3) fit "three threads"
                }

            for family in [ Family.Gaussian; Family.Multinomial ] do
                test $"a block of a {family} Hessian's columns equals its products with unit vectors" {
                    let case =
                        { large family with
                            Rows = 531
                            Features = 1400
                        }

                    let problem =
                        (ok (RowProblem.create case.Settings 1 Control.Default (dense (table case)))).Problem

                    let loss = problem.NewLoss()
                    loss.MoveTo problem.NullFit |> ignore
                    let hessian, variables, against = loss.Hessian(), [| 3..4..27 |], [| 40..-1..2 |]
                    let block = variables |> Array.map (fun _ -> Array.zeroCreate against.Length)
                    hessian.Columns(ReadOnlySpan variables, ReadOnlySpan against, block)

                    for variable, column in Array.zip variables block do
                        let image, expected =
                            Array.zeroCreate hessian.ImageLength, Array.zeroCreate against.Length

                        hessian.AddImage(ReadOnlySpan [| variable |], ReadOnlySpan [| 1.0 |], image)
                        hessian.Read(image, ReadOnlySpan against, Span expected)
                        allNear 1e-13 expected column
                }

            test "the shared magnitude takes along a coefficient that is a rounding error above it" {
                // Two orthonormal columns, with λ₁ = 2, λ₂ = 1 and k = 2. The second is optimal where it is, and the first
                // is pulled up by 0.5. Together they rise by half of that.
                let store =
                    DenseColumns(4, [| [| 1.0; 1.0; -1.0; -1.0 |]; [| 1.0; -1.0; 1.0; -1.0 |] |], [| 0; 0 |])

                let views = Array.init 2 (fun column -> View.create column 0.0 1.0)

                let model =
                    SinglePrecisionModel(store, views, Array.create 4 0.25, [| 2.5; 2.0 |], 1.0, 1)

                let levels = { High = 2.0; Low = 1.0; Top = 2 }

                let updates =
                    CoordinateUpdates(model, levels, false, [| 1.0; 1.0 |], [| 0.0; 0.0 |], [| 1.0; 1.0 + 1e-15 |], 1.0)

                updates.MoveShared()
                allNear 1e-3 [| 1.25; 1.25 |] updates.Point[..1]
            }

            test "each step of a fine path has the plain gap, though most gradients are only bounded" {
                let case =
                    { large Family.Gaussian with
                        Rows = 150
                        Features = 1200
                    }

                let table = table case

                let path =
                    { PathSettings.Default with
                        Steps = 25
                        MinRatio = Some 0.7
                    }

                for fit in ok (Regression.path case.Settings path Control.Default case.Shape (dense table)) do
                    isCertified case table fit
            }

            test "coordinate descent soon shares a coefficient out among many copies, of either sign" {
                let case =
                    { large Family.Gaussian with
                        Rows = 80
                        Features = 10
                        Shape = Shape.TwoLevel(0.1, Split.Top 25)
                    }

                let plain = table case

                let copied =
                    { plain with
                        Columns =
                            Array.init 200 (fun j ->
                                Array.map ((*) (if j % 3 = 0 then -1.0 else 1.0)) plain.Columns[j % 10])
                    }

                let penalty = ok (Penalty.create 1e-4 case.Shape)

                let problem =
                    (ok (RowProblem.create case.Settings 1 Control.Default (dense copied))).Problem

                let least = (fitWith case.Settings penalty (dense copied)).Objective

                // The products with a column until the least objective is reached, in at most 20 calls.
                let work problem =
                    let taskAt, coefficients = subproblem problem case.Shape, Array.copy problem.NullFit

                    Seq.init 20 (fun _ -> taskAt penalty.Lambda coefficients)
                    |> Seq.takeWhile (fun task -> task.Objective > least * (1.0 + 1e-6))
                    |> Seq.sumBy (descendOnce problem >> Option.get)

                let apart =
                    { problem with
                        DataFit =
                            { problem.DataFit with
                                Copies = lazy (Array.zeroCreate 200)
                            }
                    }

                Expect.isLessThan (100.0 * work problem) (work apart) "products"
            }

            test "an outlier of weight zero that would take a column's digits is noticed" {
                let case =
                    { large Family.Gaussian with
                        Rows = 300
                        Features = 900
                    }

                let plain = table case

                let wild =
                    { plain with
                        Columns = plain.Columns |> Array.map (Array.updateAt 0 1e9)
                        Weights = Array.updateAt 0 0.0 plain.Weights
                    }

                let problem =
                    (ok (RowProblem.create case.Settings 1 Control.Default (dense wild))).Problem

                let task =
                    subproblem problem case.Shape (penalty case).Lambda (Array.copy problem.NullFit)

                Expect.isNone (descendOnce problem task) "refused"
                Expect.equal task.Coefficients problem.NullFit "untouched"
                Expect.isTrue (fitWith case.Settings (penalty case) (dense wild)).Converged "another solver takes over"
            }
        ]
