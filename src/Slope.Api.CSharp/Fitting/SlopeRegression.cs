using Microsoft.FSharp.Collections;
using Slope.Core;
using Slope.Core.CrossValidation;

namespace Slope;

/// <summary>
/// Fits and tunes sparse models. A fit minimizes the mean negative log-likelihood, RSS/2n for least squares, plus
/// the penalty on standardized coefficients. Bad input throws an <see cref="ArgumentException"/> that names the cause.
/// </summary>
public static class SlopeRegression
{
    /// <summary>Fits one penalty.</summary>
    public static SlopeModel Fit(Dataset data, Penalty penalty, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(penalty);
        options ??= new FitOptions();
        var job = FitJob.Estimated(data, options, cancellationToken, isUnpenalized: penalty is { Lambda: 0, Ridge: 0 });
        return job.Model(Regression.fit(job.Settings, Interop.ToControl(options.Threads, cancellationToken), penalty.Value, job.Data).OrThrow());
    }

    /// <summary>Fits the penalty's shape and ridge at falling strengths. Its own strength plays no part.</summary>
    public static SlopePath Path(Dataset data, Penalty penalty, PathOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(penalty);
        options ??= new PathOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = FitJob.Estimated(data, options, cancellationToken);
        var path = new PathSettings(options.Steps, options.MinRatio.ToOption(), ListModule.OfSeq(options.Lambdas), options.StopEarly);
        return job.Path(Regression.pathLike(job.Settings, path, reporter.Control, penalty.Value, job.Data).OrThrow(), options.Threads);
    }

    /// <summary>Chooses strength, ratio and top by cross-validation, beside the lasso and the null model, and fits the choice to all rows.</summary>
    public static TuneResult Tune(Dataset data, TuneOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= new TuneOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = FitJob.Estimated(data, options, cancellationToken);
        TuningSpec spec = options.ToCore(job.Settings, data);
        CheckpointStore? store = options.Folder is { } folder ? StoreOf(folder, spec, job) : null;
        TuningResult result = Tuner.tune(spec, OptionModule.OfObj<Core.Checkpoints.IStore>(store!), reporter.Control, job.Data).OrThrow();
        return new TuneResult(result, job, data) { ReusedPaths = store?.Reused ?? 0 };
    }

    /// <summary>
    /// Computes one shard of the paths into <see cref="TuneOptions.Folder"/>, which other processes may share. <see cref="Tune"/> with the
    /// same options then merges them. With many shards, each path is split into its folds.
    /// </summary>
    public static ShardResult TuneShard(Dataset data, Shard shard, TuneOptions options, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(shard);
        ArgumentNullException.ThrowIfNull(options);
        string folder = options.Folder ?? throw new ArgumentException("A shard needs a folder to save its paths in.", nameof(options));
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = FitJob.Estimated(data, options, cancellationToken);
        TuningSpec spec = options.ToCore(job.Settings, data);
        return ShardResult.Of(Tuner.saveShard(spec, StoreOf(folder, spec, job), shard.Value, reporter.Control, job.Data).OrThrow());
    }

    /// <summary>
    /// Nested cross-validation: the held-out score of the whole of <see cref="Tune"/>, and of tuning the lasso.
    /// The score that chose a penalty is optimistically biased, and this one is not.
    /// </summary>
    public static AssessResult Assess(Dataset data, TuneOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= new TuneOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = FitJob.Estimated(data, options, cancellationToken);
        TuningSpec spec = options.ToCore(job.Settings, data);
        return new AssessResult(AssessmentModule.ofSpec(spec, reporter.Control, job.Data).OrThrow(), spec);
    }

    /// <summary>
    /// Selects features at a false discovery rate of about <paramref name="q"/>, if the columns are independent, the
    /// noise is Gaussian and the signal is sparse. The noise's standard deviation is estimated unless it is given.
    /// </summary>
    public static FdrResult SelectAtFdr(Dataset data, double q, double? sigma = null, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new FitOptions();
        var job = new FitJob(data, options);
        Control control = Interop.ToControl(options.Threads, cancellationToken);
        FdrSelection selection = FdrSelectionModule.run(job.Settings, control, q, sigma.ToOption(), job.Data).OrThrow();
        return new FdrResult(job.Model(selection.Fit), selection.Sigma, selection.Cycled);
    }

    /// <summary>Signs that the data does not suit these options, such as offsets that lack their logarithm. Healthy data has none.</summary>
    public static IReadOnlyList<string> FindWarnings(Dataset data, FitOptions? options = null) => [.. Cautions.OfData(data, new FitJob(data, options ?? new FitOptions()))];

    /// <summary>The constant and the duplicate features, as a fit with these options sees them.</summary>
    public static RedundantFeatures FindRedundant(Dataset data, FitOptions? options = null)
    {
        var job = new FitJob(data, options ?? new FitOptions());
        return new RedundantFeatures(RedundancyModule.find(job.Settings, job.Data).OrThrow());
    }

    private static CheckpointStore StoreOf(string folder, TuningSpec spec, FitJob job) => new(folder, "tuning", Tuner.checkpointKey(spec, job.Data));
}
