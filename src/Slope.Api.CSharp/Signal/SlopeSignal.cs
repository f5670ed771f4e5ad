using Slope.Core;
using Slope.Core.Posterior;

namespace Slope;

/// <summary>Learns from a response how many features matter, which ones, and how much.</summary>
public static class SlopeSignal
{
    /// <summary>Samples the posterior of a spike-and-slab regression whose prior and noise are learned too. The rows must be independent.</summary>
    /// <exception cref="ArgumentException">The response holds amounts, several classes or several numbers, or there is nothing to learn from.</exception>
    public static SignalResult Learn(Dataset data, SignalOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        TryLearn(data, options ?? new SignalOptions(), progress, cancellationToken).OrThrow();

    /// <summary>
    /// Runs one shard of the four chains into <see cref="SignalOptions.Folder"/>, which other processes may share. <see cref="Learn"/> with
    /// the same options then merges them.
    /// </summary>
    public static ShardResult LearnShard(Dataset data, Shard shard, SignalOptions options, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(shard);
        ArgumentNullException.ThrowIfNull(options);
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = new FitJob(data, options.Form);
        CheckpointStore store = StoreOf(job, options) ?? throw new ArgumentException("A shard needs a folder to save its chains in.", nameof(options));
        return ShardResult.Of(LearnedSignalModule.saveShard(options.Iterations.ToOption(), store, shard.Value, job.Settings, reporter.Control, options.Seed, job.Data).OrThrow());
    }

    /// <summary>For a caller that can go on without the signal.</summary>
    internal static FSharpResult<SignalResult, SlopeError> TryLearn(Dataset data, SignalOptions options, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        return TryLearn(new FitJob(data, options.Form), options, reporter.Control);
    }

    internal static FSharpResult<SignalResult, SlopeError> TryLearn(FitJob job, SignalOptions options, Control control)
    {
        CheckpointStore? store = StoreOf(job, options);
        return ResultModule.Map(
            FuncConvert.FromFunc((LearnedSignal signal) => new SignalResult(signal, job) { ReusedCheckpoints = store?.Reused ?? 0 }),
            LearnedSignalModule.learnWith(options.Iterations.ToOption(), OptionModule.OfObj<Core.Checkpoints.IStore>(store!), job.Settings, control, options.Seed, job.Data));
    }

    /// <summary>The signal that goes with a model, or null and the reason why these data have none.</summary>
    internal static (SignalResult? Signal, string? Reason) Beside(SlopeModel model, Dataset data, SignalOptions run, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        FSharpResult<SignalResult, SlopeError> found = TryLearn(data, SignalOptions.Of(model) with { Iterations = run.Iterations, Seed = run.Seed, Threads = run.Threads }, progress, cancellationToken);
        return found is { IsError: true, ErrorValue.IsNoAnswer: true } ? (null, found.ErrorValue.Message) : (found.OrThrow(), null);
    }

    /// <summary>Throws, before any fit, if no signal can be learned for this kind of response.</summary>
    internal static void CheckFamily(Dataset data, FitOptions options)
    {
        var job = new FitJob(data, options);
        LearnedSignalModule.checkResponse(job.Settings.Family, job.Data).OrThrow();
    }

    private static CheckpointStore? StoreOf(FitJob job, SignalOptions options) =>
        options.Folder is { } folder ? new(folder, "signal", LearnedSignalModule.checkpointKey(options.Iterations.ToOption(), job.Settings, options.Seed, job.Data)) : null;
}
