namespace Slope.Core.CrossValidation

open Slope.Core

/// The outcome of one tuning. The public `Validation` and the façade's `TuneResult` are views of it. It holds no rows, so
/// that keeping it does not keep the data alive.
[<NoComparison; NoEquality>]
type internal TuningResult =
    {
        Spec: TuningSpec
        /// The scores, and the chosen fits in their public form.
        Tuned: Tuned
        Chosen: Choice
        /// The models that the folds scored for the chosen one.
        FoldFits: Fit[]
        Lasso: Choice
        /// A much smaller model whose score is within the noise of the chosen one's.
        Smaller: Choice option
        Null: Candidate
        /// Whether the chosen model beats the null model by more than the noise.
        BeatsNull: bool
        /// Whether it does, or else the model with the least held-out loss does.
        AnyBeatsNull: bool
        Cautions: Caution list
    }

    /// The share of the null model's held-out deviance that the chosen model explains.
    member this.HeldOutExplained: float =
        if this.Null.Deviance > 0.0 then
            1.0 - this.Chosen.Candidate.Deviance / this.Null.Deviance
        else
            0.0

    /// What to say if the chosen model does not beat the null model, which goes by the given name.
    member this.NotBeaten(nullModel: string) : string =
        if this.AnyBeatsNull then
            $"This model does not beat {nullModel} beyond the noise, though the one with the best score does."
        else
            $"Nothing beats {nullModel} beyond the noise."

    /// The opening of every summary: the choice, its score beside the lasso's and the null model's, and what it explains.
    member this.Verdict: string seq =
        let fit, members = this.Chosen.Fit, this.Chosen.Members

        let choice =
            if members.Length > 0 then
                $"""a blend of {Summary.counted members.Length "fit"}"""
            else
                string fit.Penalty

        seq {
            $"{fit.Family.Distribution.Title} regression; {choice}; {Summary.certificate fit.Converged fit.RelativeGap}"
            yield! this.Tuned.Scores [ ("null model", this.Null.Score) ]

            if this.BeatsNull then
                $"{(Fit.selected fit).Length} of {fit.Features} features explain {Summary.percent this.HeldOutExplained} in held-out rows."
            else
                this.NotBeaten "the null model" + " Any selected features may be chance."

            for other in Option.toList this.Smaller do
                $"Within the noise: {(Fit.selected other.Fit).Length} features score {Summary.number other.Candidate.Score.Mean}, at {other.Fit.Penalty}."
        }
