namespace Slope.ML;

/// <summary>
/// An ML.NET estimator that fits a Slope model. <see cref="SlopeCatalog"/> makes one. It keeps no state, so it may fit many times
/// and on many threads. Its folds follow <see cref="TuneOptions.Seed"/> if that was set, and otherwise the seed of the
/// <see cref="MLContext"/>. With neither, they are the same in every run.
/// </summary>
public sealed class SlopeTrainer : IEstimator<SlopeTransformer>
{
    private readonly Family family;
    private readonly TrainingColumns columns;
    private readonly Penalty? penalty;
    private readonly FitOptions options;

    // Only ML.NET can make the columns of a SchemaShape, so its own trainer with the same inputs and outputs describes ours.
    private readonly IEstimator<ITransformer> twin;

    /// <summary>The first of the families is the default. With no penalty it tunes, and the options are then <see cref="TuneOptions"/>.</summary>
    internal SlopeTrainer(Family[] families, TrainingColumns columns, Penalty? penalty, FitOptions options, TrainCatalogBase.CatalogInstantiatorBase catalog, Func<IEstimator<ITransformer>> makeTwin)
    {
        MLNetVersion.Check();
        family = options.Family ?? families[0];
        if (!families.Contains(family))
        {
            throw new ArgumentException($"This trainer does not fit the {family} family, which FitOptions.Family names. Use {TrainerOf(family)}.", nameof(options));
        }

        if (options.PositiveClass is not null)
        {
            throw new ArgumentException("In ML.NET the positive class is always the label true, so leave out FitOptions.PositiveClass.", nameof(options));
        }

        if (penalty is not null && options is TuneOptions tune && (tune.Rule == SelectionRule.Blend || SearchesRidges(tune)))
        {
            throw new ArgumentException($"A trainer with a penalty does not tune, so it cannot blend (TuneOptions.Rule) or search ridges (TuneOptions.Ridges and TuneOptions.AutoRidge). Leave out the penalty, or give it a ridge by {nameof(Penalty.WithRidge)}.", nameof(options));
        }

        if (penalty is null && options is TuneOptions { IsSeedSet: false } unseeded && ContextSeed.Of(catalog) is { } seed)
        {
            options = unseeded with { Seed = seed };
        }

        (this.columns, this.penalty, this.options, twin) = (columns, penalty, options with { Family = family }, makeTwin());
    }

    /// <summary>Reads all rows into memory, and fits them. A row with a missing value is an error, where ML.NET's own trainers skip it.</summary>
    public SlopeTransformer Fit(IDataView input) => Fit(input, null, CancellationToken.None);

    /// <summary>Reads all rows into memory, and fits them. Tuning reports its progress from 0 to 1.</summary>
    public SlopeTransformer Fit(IDataView input, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(input);
        (Dataset data, ClassKeys? keys) = columns.Read(input, family, cancellationToken);
        TuneResult? tuning = penalty is null ? SlopeRegression.Tune(data, (TuneOptions)options, progress, cancellationToken) : null;
        SlopeModel model = tuning?.Model ?? SlopeRegression.Fit(data, penalty!, options, cancellationToken);
        return new SlopeTransformer(model, tuning, columns, keys);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => twin.GetOutputSchema(inputSchema);

    /// <summary>The family, the columns, and the penalty or how it will be chosen.</summary>
    public override string ToString()
    {
        string choice = penalty?.ToString() ?? Search((TuneOptions)options);
        return $"Slope trainer of the {family} family, for {columns}.{Environment.NewLine}Penalty: {choice}";
    }

    private static bool SearchesRidges(TuneOptions tune) => tune.AutoRidge || tune.Ridges.Count > 0;

    private static string Search(TuneOptions tune)
    {
        string ridge = SearchesRidges(tune) ? " with a ridge" : "";
        string folds = tune.FoldLabels is null ? FormattableString.Invariant($"{tune.Folds} folds with seed {tune.Seed}") : "the given folds";
        return $"{tune.Shape?.Kind ?? PenaltyKind.TwoLevel}{ridge}, tuned on {folds} by the rule {tune.Rule}";
    }

    private static string TrainerOf(Family family) => family switch
    {
        Family.Binomial => "BinaryClassification.Trainers.Slope",
        Family.Multinomial => "MulticlassClassification.Trainers.Slope",
        _ when SlopeCatalog.RegressionFamilies.Contains(family) => "Regression.Trainers.Slope",
        _ => $"{nameof(SlopeRegression)} directly",
    };
}
