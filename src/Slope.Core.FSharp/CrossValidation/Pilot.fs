/// On large problems, a cheap pilot path of the lasso checks whether the score falls again at a smaller λ than the search
/// reached. It uses a few folds, every other strength and a loose tolerance. None of its fits is reported.
module internal Slope.Core.CrossValidation.Pilot

open Slope.Core

/// The pilot takes folds until they hold out this many rows. A feature that explains 5% of the residuals then has a
/// z-statistic of √(0.05·300) = 3.9.
[<Literal>]
let private LeastRows = 300

/// A fit with this relative gap cannot lack an effect that would lower its objective by more than 0.3%. That is far below
/// the 5% that counts as a recovery.
[<Literal>]
let private Tolerance = 3e-3

let planOf (plan: Plan) : Plan =
    let count =
        plan.Folds.Rows
        |> Array.scan (fun count rows -> count + rows.Length) 0
        |> Array.tryFindIndex (fun rows -> rows >= LeastRows)
        |> Option.defaultValue plan.Training.Length

    { Plan.ofFolds (Array.init count id) plan with
        // On few rows, the deviance is less noisy than the AUC or the accuracy.
        Metric = Metric.Deviance
        Tolerance = max Tolerance plan.Tolerance
        Relax = false
    }

/// Every other penalty of the lasso's path.
let penalties (lasso: Penalty[]) : Penalty[] =
    Array.chunkBySize 2 lasso |> Array.map Array.head

/// Whether the pilot's score falls again beyond the strength at which the lasso's path stopped.
let recovers (lasso: ScoredPath) (pilot: ScoredPath) : bool =
    let last = (Array.last lasso.Candidates).Penalty.Lambda

    pilot.Candidates
    |> Array.tryFindIndexBack (fun candidate -> candidate.Penalty.Lambda >= last)
    |> Option.exists (fun first -> Stopping.recoversAfter first pilot.Candidates)
