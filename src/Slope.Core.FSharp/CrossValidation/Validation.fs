namespace Slope.Core

open Slope.Core.Fitting

/// A reason to doubt the outcome of cross-validation. Rows and columns are counted from 0.
[<RequireQualifiedAccess>]
type Caution =
    /// One row is behind wild scores, because its value in a column is far outside the other rows'.
    | WildFeature of row: int * column: int
    /// The same for its response.
    | WildResponse of row: int
    /// The same for its offset.
    | WildOffset of row: int
    /// The residuals of neighbouring rows in different folds have this correlation, so the scores flatter.
    | AlikeNeighbours of correlation: float
    /// This many folds hold one class only, or no comparable pair, so they have no AUC or concordance and were not scored.
    | UnscoredFolds of count: int
    /// A relaxed fit was asked for, but the chosen penalty has none in some fold. The fit and its score are not relaxed.
    | NotRelaxed

/// One of the fits whose weighted mean is a blend.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type WeightedFit internal (weight: float, fit: Fit) =
    /// Its share of the blend. The weights add up to 1.
    member _.Weight: float = weight

    /// Its own fit to all rows, with its certificate.
    member _.Fit: Fit = fit

    member internal _.Printed: string = $"{Summary.percent weight} of: {fit}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// The outcome of cross-validation, and how far to trust it.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Validation
    internal
    (
        settings: FitSettings,
        tuning: TuningSettings,
        data: Data,
        tuned: Tuned,
        nullScore: Score,
        beatsNull: bool,
        anyBeatsNull: bool,
        explained: float,
        relaxed: bool * bool,
        cautions: Caution list,
        members: WeightedFit[],
        foldBlends: Fit[],
        smaller: (Score * Fit * bool) option
    ) =
    /// The chosen fit, the lasso's, and all the scores.
    member _.Tuned: Tuned = tuned

    /// The score of the null model, which has no penalized feature in any fold.
    member _.Null: Score = nullScore

    /// Whether the chosen model beats the null model by more than the noise, allowing for the search.
    member _.BeatsNull: bool = beatsNull

    /// Whether it does, or else the model of the least held-out loss.
    member internal _.AnyBeatsNull: bool = anyBeatsNull

    /// A model with at most half as many features whose score is within the noise of the best, if the best has over ten.
    member _.Smaller: (Score * Fit) option =
        smaller |> Option.map (fun (score, fit, _) -> score, fit)

    member internal _.IsSmallerRelaxed: bool =
        smaller |> Option.exists (fun (_, _, isRelaxed) -> isRelaxed)

    /// The share of the null model's held-out deviance that the chosen penalty explains. It can be negative.
    member _.HeldOutExplained: float = explained

    /// Whether the chosen fit is relaxed, and whether the lasso's is.
    member internal _.Relaxed: bool * bool = relaxed

    /// A blend's members from the heaviest down, or none. The blend's own fit has the first one's penalty, their mean
    /// objective and their largest gap. In its score, the other folds chose the strengths and weights that each fold scores.
    member _.Members: WeightedFit[] = Array.copy members

    /// The blends that the folds scored.
    member internal _.FoldBlends: Fit[] = foldBlends

    /// Reasons for doubt. Healthy data has none.
    member _.Cautions: Caution list = cautions

    member internal _.Settings: FitSettings = settings
    member internal _.Tuning: TuningSettings = tuning
    member internal _.Data: Data = data

    /// The choice, its score beside the lasso's and the null model's, and what it explains.
    member internal this.Verdict: string seq =
        let fit = tuned.Fit

        let choice =
            if members.Length > 0 then
                $"""a blend of {Summary.counted members.Length "fit"}"""
            else
                string fit.Penalty

        seq {
            $"{fit.Family.Distribution.Title} regression; {choice}; {Summary.certificate fit.Converged fit.RelativeGap}"
            yield! tuned.Scores [ "null model", nullScore ]

            if this.BeatsNull then
                $"{(Fit.selected fit).Length} of {fit.Features} features explain {Summary.percent explained} in held-out rows."
            elif this.AnyBeatsNull then
                "This model does not beat the null model beyond the noise, though the one with the best score does."
            else
                "Nothing beats the null model beyond the noise, so any selected features may be chance."

            for score, other in Option.toList this.Smaller do
                $"Within the noise: {(Fit.selected other).Length} features score {Summary.number score.Mean}, at {other.Penalty}."
        }

    member internal this.Printed: string =
        let nameOf (term: Term) : string =
            data.Label.Invoke term.Feature
            + (if tuned.Fit.Family.IsMultinomial then
                   $", class {data.ClassName.Invoke term.Output}"
               else
                   "")

        Summary.lines
            [
                yield! this.Verdict
                yield!
                    tuned.Fit.Largest(
                        TiedTerms.ranking (TiedTerms.gradients settings data tuned.Fit) tuned.Fit,
                        System.Func<Term, string> nameOf
                    )
                if not cautions.IsEmpty then
                    $"Cautions: {Summary.firstFew (Seq.map string cautions)}"
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed
