namespace Slope;

/// <summary>The outcome of cross-validation.</summary>
public sealed class TuneResult
{
    internal TuneResult(Core.Tuned tuned, Core.TuningSettings tuning, FitJob job)
    {
        Model = job.Model(tuned.Fit);
        LassoModel = job.Model(tuned.LassoFit);
        Metric = tuned.Metric.ToChoice();
        Best = new ValidationScore(tuned.Best);
        Lasso = new ValidationScore(tuned.Lasso);
        DifferenceStandardError = tuned.DifferenceError;
        AgainstLasso = Comparisons.Of(tuning, tuned.DiffersFromLasso, tuned.Metric, tuned.Best.Mean - tuned.Lasso.Mean);
        Surface = [.. tuned.Surface.Select(score => new ValidationScore(score))];
        FoldOfRow = [.. tuned.FoldOf];
        UnconvergedFits = tuned.Unconverged;
        DroppedPenalties = tuned.Dropped;
        Settings = job.Settings;
    }

    /// <summary>The fit to all rows at the chosen penalty.</summary>
    public SlopeModel Model { get; }

    /// <summary>The fit to all rows of the lasso that the same rule chooses.</summary>
    public SlopeModel LassoModel { get; }

    /// <summary>The metric of all the scores.</summary>
    public Metric Metric { get; }

    /// <summary>The chosen penalty's score.</summary>
    public ValidationScore Best { get; }

    /// <summary>The chosen lasso's score, on the same folds.</summary>
    public ValidationScore Lasso { get; }

    /// <summary>The standard error of the difference between those two scores, paired by fold.</summary>
    public double DifferenceStandardError { get; }

    /// <summary>
    /// How the chosen score stands to the lasso's. A difference counts if it passes a paired t-test at 5% and, because
    /// the best of many scores flatters, also exceeds the chosen score's own standard error.
    /// </summary>
    public Comparison AgainstLasso { get; }

    /// <summary>Every penalty that all folds scored, shape by shape with falling strength.</summary>
    public IReadOnlyList<ValidationScore> Surface { get; }

    /// <summary>The fold of each row, from 0; −1 for a row of weight zero.</summary>
    public IReadOnlyList<int> FoldOfRow { get; }

    /// <summary>How many fits inside the folds fell short of their tolerance.</summary>
    public int UnconvergedFits { get; }

    /// <summary>How many penalties were tried, but had no finite fit or score in some fold. Relaxed fits to separable classes have none.</summary>
    public int DroppedPenalties { get; }

    internal Core.FitSettings Settings { get; }
}
