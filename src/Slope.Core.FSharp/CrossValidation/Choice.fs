namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Problems
open Slope.Core.Fitting

/// What a rule makes of the sweeps: a model of all rows, and its trial in the folds.
[<NoComparison; NoEquality>]
type internal Choice =
    {
        Candidate: Candidate
        Fit: Fit
        /// A blend's members, and the blends that the folds scored. A single fit has neither.
        Members: WeightedFit[]
        FoldBlends: Fit[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Choice =
    /// The first candidate that has a fit to all rows. Only relaxed fits can lack one.
    let refit (plan: Plan) (control: Control) (ranked: Candidate list) : Result<Choice, SlopeError> =
        let attempt (candidate: Candidate) : Choice option =
            let problem =
                { plan.Whole with
                    Problem =
                        { plan.Whole.Problem with
                            Settings.Relax = candidate.IsRelaxed
                        }
                }

            Fitter.fit problem.Problem control.Cancellation candidate.Score.Penalty
            |> Result.toOption
            |> Option.map (fun fit ->
                {
                    Candidate = candidate
                    Fit = fit
                    Members = [||]
                    FoldBlends = [||]
                })

        match List.tryPick attempt ranked with
        | Some found -> Ok found
        | None when ranked.IsEmpty ->
            Error(NoAnswer "No penalty of the grid has a finite score in every fold. Try larger strengths.")
        | None ->
            Error(
                NoAnswer
                    "No penalty of the grid has a relaxed fit: the selected features separate the response. Use larger strengths, or do not relax."
            )

    /// The share of the null loss that a model explains in the fitted rows.
    let private explained (problem: RowProblem) (fit: Fit) : float =
        let data, rows = problem.Data, Data.usedRows problem.Design.Weights

        let scorer =
            fit.Family.Distribution.Scorer(data, problem.Problem.Outputs, rows, (fun _ -> false))

        let deviances =
            Fit.linear problem.Design.Store id data.RowOffsets fit
            |> Array.chunkBySize data.X.Rows
            |> Array.collect (fun output -> Array.map (Array.get output) rows)
            |> scorer.Deviances

        let loss =
            0.5
            * Array.sum (Array.map2 (fun row deviance -> problem.Design.Weights[row] * deviance) rows deviances)

        if problem.Problem.NullLoss > 0.0 then
            max 0.0 (1.0 - loss / problem.Problem.NullLoss)
        else
            0.0

    let blend (plan: Plan) (control: Control) (recipe: Blending.Recipe) : Result<Choice, SlopeError> =
        result {
            let! members =
                Workers.init control recipe.Members.Length (fun index -> refit plan control (snd recipe.Members[index]))
                |> allOk

            let weighted =
                Array.map2 (fun (weight, _) (own: Choice) -> weight, own.Fit) recipe.Members members

            let fit = Blending.average weighted

            let scored =
                Array.mapi (Trial.create plan) recipe.FoldBlends
                |> Candidate.create
                    plan
                    (Array.zeroCreate plan.Test.Length)
                    (members |> Array.forall _.Candidate.IsRelaxed)

            do!
                require
                    (Candidate.isFinite scored)
                    "data"
                    "The blend's predictions overflow in a fold. Look for rows far outside the others' range."

            return
                {
                    Candidate =
                        { scored with
                            Score =
                                { scored.Score with
                                    Penalty = fit.Penalty
                                }
                        }
                    Fit =
                        { fit with
                            Explained = explained plan.Whole fit
                        }
                    Members = weighted |> Array.map WeightedFit
                    FoldBlends = recipe.FoldBlends
                }
        }
