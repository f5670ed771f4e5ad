using Slope.Core.CrossValidation;

namespace Slope;

/// <summary>The outcome of cross-validation.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TuneResult
{
    internal TuneResult(TuningResult result, FitJob job, Dataset data)
    {
        SlopeModel ModelOf(Choice choice) => job.Model(choice.Fit, choice.Candidate.IsRelaxed, choice.Members);
        Result = result;
        Model = ModelOf(result.Chosen);
        LassoModel = ModelOf(result.Lasso);
        Smaller = result.Smaller?.Value is { } smaller ? new SmallerModel(ModelOf(smaller), new ValidationScore(smaller.Candidate.Score), isTunedLasso: smaller == result.Lasso) : null;
        Best = new ValidationScore(result.Tuned.Best);
        Lasso = new ValidationScore(result.Tuned.Lasso);
        Null = new ValidationScore(result.Null.Score);
        Surface = [.. result.Tuned.Surface.Select(point => new ValidationScore(point))];
        (FoldOfRow, Fingerprint) = ([.. result.Tuned.FoldOf], OutOfFold.Fingerprint(data));
        (IsOrdered, IsOfSplits) = (data.Order is not null, job.Data.Statistics is not null && result.Spec.Cohort is null);
        Warnings = [.. Cautions.OfData(data, job), .. Cautions.OfClasses(data, Model), .. Cautions.OfTuning(data, result), .. IsOfSplits ? new[] { Cautions.OfSplits } : []];
    }

    /// <summary>The fit to all rows at the chosen penalty, or the blend.</summary>
    public SlopeModel Model { get; }

    /// <summary>The fit to all rows of the lasso that the same rule chooses.</summary>
    public SlopeModel LassoModel { get; }

    /// <summary>Under the default rule, when the model has over ten features: a much smaller one that is within the noise of it, if any.</summary>
    public SmallerModel? Smaller { get; }

    /// <summary>The metric of all the scores.</summary>
    public Metric Metric => Result.Tuned.Metric.ToChoice();

    /// <summary>The chosen penalty's score. In a blend's, the other folds chose the members and weights that each fold scores.</summary>
    public ValidationScore Best { get; }

    /// <summary>The chosen lasso's score, on the same folds.</summary>
    public ValidationScore Lasso { get; }

    /// <summary>The standard error of the difference between those two scores, paired by fold.</summary>
    public double DifferenceStandardError => Result.Tuned.DifferenceError;

    /// <summary>
    /// How the chosen score stands to the lasso's. A difference counts if it passes a paired t-test at 5% and, because
    /// the best of many scores is optimistically biased, also exceeds its own standard error. Two equal models are a tie.
    /// </summary>
    public Comparison AgainstLasso => Comparisons.Of(Result.Spec, Result.Tuned.DiffersFromLasso, Result.Tuned.Metric, Best.Mean - Lasso.Mean);

    /// <summary>The score of the null model, which has no penalized feature in any fold.</summary>
    public ValidationScore Null { get; }

    /// <summary>
    /// <see cref="Comparison.Better"/> if the chosen model beats the null model by more than the noise, allowing for the
    /// search. Otherwise it is <see cref="Comparison.WithinNoise"/>, and any selected features may be chance.
    /// </summary>
    public Comparison AgainstNull => Result.BeatsNull ? Comparison.Better : Comparison.WithinNoise;

    /// <summary>The share of the null model's held-out deviance that the chosen penalty explains: R² on new rows, for least squares.</summary>
    public double HeldOutExplained => Result.HeldOutExplained;

    /// <summary>Reasons to doubt the outcome, each with its remedy. Healthy data has none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Every penalty that all folds scored, shape by shape with falling strength.</summary>
    public IReadOnlyList<ValidationScore> Surface { get; }

    /// <summary>The fold of each row, from 0; −1 for a row that was never held out, such as one of weight zero. For summary statistics the rows are the panel's, or the validation cohort's.</summary>
    public IReadOnlyList<int> FoldOfRow { get; }

    /// <summary>How many fits inside the folds fell short of their tolerance.</summary>
    public int UnconvergedFits => Result.Tuned.Unconverged;

    /// <summary>How many penalties were tried, but had no finite score in some fold.</summary>
    public int DroppedPenalties => Result.Tuned.Dropped;

    /// <summary>How many paths were read from <see cref="TuneOptions.Folder"/>.</summary>
    internal int ReusedPaths { get; init; }

    internal TuningResult Result { get; }

    internal bool IsOrdered { get; }

    /// <summary>Whether the scores come from splits of summary statistics, and not from real rows.</summary>
    internal bool IsOfSplits { get; }

    internal int Fingerprint { get; }

    /// <summary>Where the scores come from, to follow "chosen by".</summary>
    internal string Method =>
        Result.Spec.Cohort is { } cohort ? $"their scores on a validation cohort of {Printing.Count(cohort.Value.Rows.Features.Rows, "row")}"
        : IsOfSplits ? $"{Best.Folds.Count} splits of the statistics"
        : $"{Best.Folds.Count}-fold cross-validation{(IsOrdered ? ", each fold from earlier rows only" : "")}";

    internal bool HasAlikeNeighbours => Result.Cautions.Any(caution => caution.IsAlikeNeighbours);

    /// <summary>Whether the model has a penalized feature.</summary>
    internal bool SelectsAny => Model.Support.Except(Model.Schema.Form.Keep).Any();

    /// <summary>What the terminal and the report say first when the null model is not beaten.</summary>
    internal string NothingFound => Result.NotBeaten(NullModel);

    private string NullModel => Model.Schema.Form.Keep.Length > 0 ? "the kept columns alone" : Model.Schema.Form.Intercept ? "the intercept" : "the model with no features";

    internal string Printed => ToString();

    /// <summary>
    /// Each row's prediction by the chosen model as it was fitted without that row's fold, or NaN if the row was never held out. A Cox model's
    /// risks are relative to the mean row of that fit. The same folds chose the penalty, so these are a little too good.
    /// </summary>
    /// <param name="data">The data set that was tuned on.</param>
    /// <param name="output">For a model of several classes or responses: the index of one of them.</param>
    public double[] PredictOutOfFold(Dataset data, int? output = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        int chosen = Model.Schema.IsFromStatistics ? throw new InvalidOperationException("Summary statistics have no rows to hold out.") : Model.Chosen(output);
        return Array.ConvertAll(OutOfFold.Means(this, data, CancellationToken.None), means => means?[chosen] ?? double.NaN);
    }

    /// <summary>A short summary.</summary>
    public override string ToString() => ModelSummary.Of(this);
}
