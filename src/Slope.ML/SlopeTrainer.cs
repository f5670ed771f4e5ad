using Microsoft.ML;

namespace Slope.ML;

/// <summary>An ML.NET estimator that fits a Slope model. <see cref="SlopeCatalog"/> makes one.</summary>
public sealed class SlopeTrainer : IEstimator<SlopeTransformer>
{
    private readonly Family family;
    private readonly TrainingColumns columns;
    private readonly Penalty? penalty;
    private readonly FitOptions options;

    // Only ML.NET can make the columns of a SchemaShape, so its own trainer with the same inputs and outputs describes ours.
    private readonly IEstimator<ITransformer> twin;

    /// <summary>With no penalty it tunes, and the options are then <see cref="TuneOptions"/>.</summary>
    internal SlopeTrainer(Family family, TrainingColumns columns, Penalty? penalty, FitOptions options, IEstimator<ITransformer> twin)
    {
        if (options.Family is { } asked && asked != family)
        {
            throw new ArgumentException($"This trainer fits the {family} family. For the {asked} family, call {nameof(SlopeRegression)} directly.", nameof(options));
        }

        if (options.PositiveClass is not null)
        {
            throw new ArgumentException("In ML.NET the positive class is always the label true.", nameof(options));
        }

        (this.family, this.columns, this.penalty, this.options, this.twin) = (family, columns, penalty, options with { Family = family }, twin);
    }

    /// <summary>Reads all rows into memory, and fits them.</summary>
    public SlopeTransformer Fit(IDataView input) => Fit(input, null, CancellationToken.None);

    /// <summary>Reads all rows into memory, and fits them. Tuning reports its progress from 0 to 1.</summary>
    public SlopeTransformer Fit(IDataView input, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(input);
        Dataset data = columns.Read(input, family, cancellationToken);
        TuneResult? tuning = penalty is null ? SlopeRegression.Tune(data, (TuneOptions)options, progress, cancellationToken) : null;
        SlopeModel model = tuning?.Model ?? SlopeRegression.Fit(data, penalty!, options, cancellationToken);
        return new SlopeTransformer(model, tuning, LinearScorer.Of(model, columns.Features));
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => twin.GetOutputSchema(inputSchema);
}
