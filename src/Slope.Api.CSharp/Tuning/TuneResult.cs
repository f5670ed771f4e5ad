using Microsoft.FSharp.Core;

namespace Slope;

/// <summary>The outcome of cross-validation.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TuneResult
{
    internal TuneResult(Core.Validation validation, FitJob job, Dataset data)
    {
        Verdict = [.. validation.Verdict];
        Core.Tuned tuned = validation.Tuned;
        Model = job.Model(tuned.Fit, validation.Relaxed.Item1, validation.Members);
        LassoModel = job.Model(tuned.LassoFit, validation.Relaxed.Item2);
        Metric = tuned.Metric.ToChoice();
        Best = new ValidationScore(tuned.Best);
        Lasso = new ValidationScore(tuned.Lasso);
        DifferenceStandardError = tuned.DifferenceError;
        AgainstLasso = Comparisons.Of(validation.Tuning, tuned.DiffersFromLasso, tuned.Metric, tuned.Best.Mean - tuned.Lasso.Mean);
        Surface = [.. tuned.Surface.Select(point => new ValidationScore(point))];
        FoldOfRow = [.. tuned.FoldOf];
        UnconvergedFits = tuned.Unconverged;
        DroppedPenalties = tuned.Dropped;
        Null = new ValidationScore(validation.Null);
        AgainstNull = validation.BeatsNull ? Comparison.Better : Comparison.WithinNoise;
        AnyBeatsNull = validation.AnyBeatsNull;
        Smaller = validation.Smaller?.Value is var (score, fit)
            ? new SmallerModel(job.Model(fit, validation.IsSmallerRelaxed), new ValidationScore(score), isTunedLasso: ReferenceEquals(fit, tuned.LassoFit))
            : null;
        HeldOutExplained = validation.HeldOutExplained;
        Warnings = [.. Cautions.OfData(data, job), .. Cautions.OfClasses(data, Model), .. Cautions.OfTuning(data, validation)];
        HasAlikeNeighbours = validation.Cautions.Any(caution => caution.IsAlikeNeighbours);
        IsOrdered = data.Order is not null;
        Settings = job.Settings;
        Factors = job.Data.Factors?.Value;
        FoldBlends = validation.FoldBlends;
    }

    /// <summary>The fit to all rows at the chosen penalty, or the blend.</summary>
    public SlopeModel Model { get; }

    /// <summary>The fit to all rows of the lasso that the same rule chooses.</summary>
    public SlopeModel LassoModel { get; }

    /// <summary>Under the default rule, when the model has over ten features: a much smaller one that is within the noise of it, if any.</summary>
    public SmallerModel? Smaller { get; }

    /// <summary>The metric of all the scores.</summary>
    public Metric Metric { get; }

    /// <summary>The chosen penalty's score. In a blend's, the other folds chose the members and weights that each fold scores.</summary>
    public ValidationScore Best { get; }

    /// <summary>The chosen lasso's score, on the same folds.</summary>
    public ValidationScore Lasso { get; }

    /// <summary>The standard error of the difference between those two scores, paired by fold.</summary>
    public double DifferenceStandardError { get; }

    /// <summary>
    /// How the chosen score stands to the lasso's. A difference counts if it passes a paired t-test at 5% and, because
    /// the best of many scores flatters, also exceeds the chosen score's own standard error. Two equal models are a tie.
    /// </summary>
    public Comparison AgainstLasso { get; }

    /// <summary>The score of the null model, which has no penalized feature in any fold.</summary>
    public ValidationScore Null { get; }

    /// <summary>
    /// <see cref="Comparison.Better"/> if the chosen model beats the null model by more than the noise, allowing for the
    /// search. Otherwise it is <see cref="Comparison.WithinNoise"/>, and any selected features may be chance.
    /// </summary>
    public Comparison AgainstNull { get; }

    /// <summary>The share of the null model's held-out deviance that the chosen penalty explains: R² on new rows, for least squares.</summary>
    public double HeldOutExplained { get; }

    /// <summary>Reasons to doubt the outcome, each with its remedy, which is named by its command-line option. Healthy data has none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Every penalty that all folds scored, shape by shape with falling strength.</summary>
    public IReadOnlyList<ValidationScore> Surface { get; }

    /// <summary>The fold of each row, from 0; −1 for a row that was never held out, such as one of weight zero.</summary>
    public IReadOnlyList<int> FoldOfRow { get; }

    /// <summary>How many fits inside the folds fell short of their tolerance.</summary>
    public int UnconvergedFits { get; }

    /// <summary>How many penalties were tried, but had no finite score in some fold.</summary>
    public int DroppedPenalties { get; }

    /// <summary>How many sweeps were read from <see cref="TuneOptions.Folder"/>.</summary>
    internal int ReusedSweeps { get; init; }

    /// <summary>The opening of the summary. Keeping the validation for it would keep the data alive.</summary>
    internal string[] Verdict { get; }

    internal Core.FitSettings Settings { get; }

    internal double[]? Factors { get; }

    /// <summary>For a blend: what each fold's score is the score of.</summary>
    internal Core.Fit[] FoldBlends { get; }

    internal bool IsOrdered { get; }

    internal bool HasAlikeNeighbours { get; }

    /// <summary>Whether the model has a penalized feature.</summary>
    internal bool SelectsAny => Model.Support.Except(Model.Schema.Form.Keep).Any();

    /// <summary>What the terminal and the report say first when the null model is not beaten.</summary>
    internal string NothingFound => AnyBeatsNull
        ? $"This model does not beat {NullModel} beyond the noise, though the one with the best score does."
        : $"Nothing beats {NullModel} beyond the noise.";

    private bool AnyBeatsNull { get; }

    private string NullModel => Model.Schema.Form.Keep.Length > 0 ? "the kept columns alone" : Model.Schema.Form.Intercept ? "the intercept" : "the model with no features";

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => ModelSummary.Of(this);
}
