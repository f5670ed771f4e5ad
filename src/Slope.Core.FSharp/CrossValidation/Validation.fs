namespace Slope.Core

open Slope.Core.Fitting
open Slope.Core.CrossValidation

/// The outcome of cross-validation, and how far to trust it.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Validation internal (result: TuningResult, data: Data) =
    /// The chosen fit, the lasso's, and all the scores.
    member _.Tuned: Tuned = result.Tuned

    /// The score of the null model, which has no penalized feature in any fold.
    member _.Null: Score = result.Null.Score

    /// Whether the chosen model beats the null model by more than the noise, allowing for the search.
    member _.BeatsNull: bool = result.BeatsNull

    /// A model with at most half as many features whose score is within the noise of the best, if the best has over ten.
    member _.Smaller: (Score * Fit) option =
        result.Smaller
        |> Option.map (fun smaller -> smaller.Candidate.Score, smaller.Fit)

    /// The share of the null model's held-out deviance that the chosen penalty explains. It can be negative.
    member _.HeldOutExplained: float = result.HeldOutExplained

    /// A blend's members from the heaviest down, or none. The blend's own fit has the first one's penalty, their mean
    /// objective and their largest gap. In its score, the other folds chose the strengths and weights that each fold scores.
    member _.Members: WeightedFit[] = Array.copy result.Chosen.Members

    /// Reasons for doubt. Healthy data has none.
    member _.Cautions: Caution list = result.Cautions

    member internal _.Result: TuningResult = result
    member internal _.Settings: FitSettings = result.Spec.Model
    member internal _.Data: Data = data

    member internal this.Printed: string =
        let fit = result.Chosen.Fit

        let nameOf (term: Term) : string =
            if fit.Family.IsMultinomial then
                $"{data.Label.Invoke term.Feature}, class {data.ClassName.Invoke term.Output}"
            elif fit.Intercepts.Length > 1 then
                $"{data.Label.Invoke term.Feature}, response {term.Output}"
            else
                data.Label.Invoke term.Feature

        Summary.lines
            [
                yield! result.Verdict
                yield! fit.Largest(TiedTerms.ranking (TiedTerms.gradients this.Settings data fit) fit, nameOf)
                if not result.Cautions.IsEmpty then
                    $"Cautions: {Summary.firstFew (Seq.map string result.Cautions)}"
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed
