using Slope.Core;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>Seeded problems whose true coefficients are known, and what a penalty does on them.</summary>
public static class SlopeSimulation
{
    /// <summary>
    /// One problem, of a setting that has its rows and features. Exactly ε·p coefficients, rounded, are drawn from the
    /// prior. X, β and the noise have a stream each, so a change of σ or of the prior leaves X as it was.
    /// A setting with given columns has those as X.
    /// </summary>
    public static SeededProblem Draw(TheorySetting setting, int seed = 1, RandomDesign? design = null)
    {
        ArgumentNullException.ThrowIfNull(setting);
        return new(SeededProblemModule.draw((design ?? new RandomDesign()).ToCore(), seed, setting.Value).OrThrow(), setting.Columns?.Data);
    }

    /// <summary>
    /// Measures the TPP, FDP and MSE of a penalty, whose λ is in the setting's units. Each run fits the paper's model,
    /// with no intercept and no standardizing. Given columns get planted signals, and the default fit.
    /// With a folder, this also merges the runs that shards have saved.
    /// </summary>
    public static SimulationResult Run(
        TheorySetting setting, Penalty penalty, SimulationOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= new SimulationOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        SimulationPlan plan = Plan(setting, penalty, options);
        (double[][] runs, int reused) = Study(plan, options).RunAll(options.Folder, plan.Limit(reporter.Control));
        return new SimulationResult(plan.Summarize(runs), reused);
    }

    /// <summary>Computes one shard of the runs into <see cref="SimulationOptions.Folder"/>, which other processes may share.</summary>
    public static ShardResult RunShard(
        TheorySetting setting, Penalty penalty, Shard shard, SimulationOptions options, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(shard);
        ArgumentNullException.ThrowIfNull(options);
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        SimulationPlan plan = Plan(setting, penalty, options);
        string folder = options.Folder ?? throw new ArgumentException("A shard needs a folder to save its runs in.", nameof(options));
        return Study(plan, options).RunShard(folder, shard, plan.Limit(reporter.Control));
    }

    /// <summary>
    /// The paper's Algorithm 5 at finite size: fits a grid of penalties to any data, and finds the one whose
    /// coefficients are nearest the true ones, which are in the data's units.
    /// </summary>
    public static SignalSearchResult FindLeastMse(
        Dataset data, IReadOnlyList<double> truth, SignalSearchOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(truth);
        options ??= new SignalSearchOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = new FitJob(data, options);
        return new SignalSearchResult(KnownSignal.leastMse(job.Settings, options.ToSearch(), reporter.Control, [.. truth], job.Data).OrThrow(), job);
    }

    /// <summary>The mean TPP and FDP of a shape on given columns, as its strength falls.</summary>
    internal static (double Tpp, double Fdp)[] Curve(TheorySetting setting, Penalty shape, int runs, int threads, CancellationToken cancellationToken) => Array.ConvertAll(
        SimulatedPathModule.curve(Interop.ToControl(threads, cancellationToken), PlantingModule.ofSetting(setting.Value)!.Value, runs, shape.Value.Shape).OrThrow(),
        point => point.ToValueTuple());

    private static SimulationPlan Plan(TheorySetting setting, Penalty penalty, SimulationOptions options)
    {
        ArgumentNullException.ThrowIfNull(setting);
        ArgumentNullException.ThrowIfNull(penalty);
        return Core.Simulation.Simulation.plan(options.ToCore(), setting.Value, penalty.Value).OrThrow();
    }

    private static ResumableStudy Study(SimulationPlan plan, SimulationOptions options) =>
        new("simulate", options.Folder is null ? "" : plan.Identity, options.Runs, SimulationPlan.Width, (run, cancellation) => plan.Run(run, cancellation).OrThrow());
}
