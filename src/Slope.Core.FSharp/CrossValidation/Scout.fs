/// Looks far down the lasso's strengths for features that help only together, at a small part of a sweep's cost:
/// in few folds, at every other strength, and with rough fits. None of them is reported.
module internal Slope.Core.CrossValidation.Scout

open Slope.Core
open Slope.Core.Problems

/// With this many held-out rows, a score that comes back by a few percent is not chance.
[<Literal>]
let private LeastRows = 300

/// A fit this close to the least objective has any effect that would lower the loss by a few percent.
[<Literal>]
let private Tolerance = 3e-3

/// The same plan with only its first folds.
let private planOf (plan: Plan) : Plan =
    let heldOut =
        plan.Folds.Rows |> Array.scan (fun count rows -> count + rows.Length) 0

    let count =
        heldOut
        |> Array.tryFindIndex (fun rows -> rows >= LeastRows)
        |> Option.defaultValue plan.Training.Length

    let shares = Array.take count plan.Folds.Shares

    { plan with
        Folds =
            { plan.Folds with
                Rows = Array.take count plan.Folds.Rows
                Shares = shares |> Array.map (fun share -> share / Array.sum shares)
            }
        Training = Array.take count plan.Training
        Test = Array.take count plan.Test
        // A fold's AUC or accuracy says less than its deviance.
        Metric = Metric.Deviance
        Tolerance = max Tolerance plan.Tolerance
        Whole =
            { plan.Whole with
                Problem =
                    { plan.Whole.Problem with
                        Settings.Relax = false
                    }
            }
    }

let run (plan: Plan) (control: Control) (evenness: float) : Result<Sweep.Scores, SlopeError> =
    let rough = planOf plan

    Grid.ladder plan Grid.lasso
    |> Result.map (Array.chunkBySize 2 >> Array.map Array.head)
    |> Result.bind (Sweep.run rough control (Stopping.isSpent rough false evenness))
