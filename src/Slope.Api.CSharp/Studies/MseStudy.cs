using Slope.Core;
using Slope.Core.Numerics;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>
/// The paper's MSE study: for each design, prior, σ and run, the least MSE of four penalties, each tuned with the truth
/// known. A task is one problem. The two levels include the lasso, as they do in the paper.
/// </summary>
internal sealed class MseStudy(MseStudySize size, int seed = 1)
{
    private const double Epsilon = 0.5;
    private const double Signal = 5;
    private const double Rho = 0.8;

    /// <summary>A tighter gap moves a least MSE by about 0.1%, and takes twice as long.</summary>
    private const double Gap = 1e-4;

    private static readonly PenaltyKind[] Kinds = [PenaltyKind.Lasso, PenaltyKind.TwoLevel, PenaltyKind.Uniform, PenaltyKind.Bh];

    private static readonly (RandomDesign Design, bool IsTied)[] Panels =
    [
        .. from isTied in new[] { false, true }
           from entries in Enum.GetValues<EntryDistribution>()
           from rho in new[] { 0, Rho }
           select (new RandomDesign { Entries = entries, Rho = rho }, isTied),
    ];

    private static readonly SignalSearchOptions Search = new()
    {
        Shapes = [Penalty.Uniform(1), Penalty.Bh(1, q: 0.5), .. new SignalSearchOptions().Shapes],
        Intercept = false,
        Standardize = false,
        Tolerance = Gap,
        Threads = 1,
    };

    private ResumableStudy Study => new("mse", Identity, size.Runs * size.Sigmas.Count * Panels.Length, Kinds.Length + 1, Compute);

    private string Identity => string.Concat(
        ((FormattableString[])[
            $"seed {seed}\nsize {size.Rows} {size.Features}\nepsilon {Epsilon}\nsignal {Signal}\nrho {Rho}\n",
            $"search {Search.Steps} {Search.MinRatio} {Search.StopEarly} {Search.Tolerance}\n",
            .. size.Sigmas.Select(FormattableString (sigma) => $"sigma {sigma}\n"),
            .. Search.Shapes.Select(FormattableString (shape) => $"shape {shape} {shape.Q}\n"),
        ]).Select(FormattableString.Invariant));

    /// <summary>The whole study. With a folder it resumes, and merges what shards have saved.</summary>
    public MseStudyResult Run(string? folder = null, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        using var reporter = new ProgressReporter(threads, progress, cancellationToken);
        (double[][] results, int reused) = Study.RunAll(folder, reporter.Control);
        MsePoint Point(int panel, int kind, int level)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var runs = new Measured([.. results.Where((_, task) => Place(task) is var place && place.Panel == panel && place.Level == level).Select(result => result[kind])]);
            double? theory = Panels[panel].Design == new RandomDesign() ? Limit(Setting(panel, level), Kinds[kind]) : null;
            return new MsePoint(size.Sigmas[level], runs.Mean, runs.StandardDeviation?.Value ?? 0, theory, runs.Values);
        }

        MseCurve Curve(int panel, int kind) => new(Kinds[kind], [.. size.Sigmas.Select((_, level) => Point(panel, kind, level))]);
        MsePanel[] panels = [.. Panels.Select((one, panel) => new MsePanel(one.Design, one.IsTied, [.. Kinds.Select((_, kind) => Curve(panel, kind))]))];
        return new MseStudyResult(size, panels, (int)results.Sum(result => result[^1]), reused);
    }

    public ShardResult RunShard(string folder, Shard shard, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        using var reporter = new ProgressReporter(threads, progress, cancellationToken);
        return Study.RunShard(folder, shard, reporter.Control);
    }

    /// <summary>The two levels of a study are those of its grid, and the lasso.</summary>
    private static bool Counts(Penalty shape, PenaltyKind kind) => shape.Kind == kind || (kind == PenaltyKind.TwoLevel && shape.Kind == PenaltyKind.Lasso);

    private static double Limit(TheorySetting setting, PenaltyKind kind) => kind == PenaltyKind.TwoLevel
        ? SlopeTheory.Design(setting, DesignGoal.LeastMse, threads: 1).TwoLevel.Mse
        : LimitMse.ofShape(setting.Value, Search.Shapes.First(shape => shape.Kind == kind).Value.Shape).OrThrow();

    private TheorySetting Setting(int panel, int level) =>
        TheorySetting.OfSize(Epsilon, size.Rows, size.Features, size.Sigmas[level], Panels[panel].IsTied ? Prior.Constant(Signal) : Prior.Uniform(0, Signal));

    /// <summary>The run varies slowest, so that a study with more runs can reuse the checkpoints of one with fewer.</summary>
    private (int Run, int Panel, int Level) Place(int task) =>
        (task / (size.Sigmas.Count * Panels.Length), task / size.Sigmas.Count % Panels.Length, task % size.Sigmas.Count);

    /// <summary>The least MSE of each kind, and how many of those fits did not converge. A run keeps its X, β and noise across σ.</summary>
    private double[] Compute(int task, CancellationToken cancellationToken)
    {
        (int run, int panel, int level) = Place(task);
        SeededProblem problem = SlopeSimulation.Draw(Setting(panel, level), SeededRandom.derive(seed, run), Panels[panel].Design);
        IReadOnlyList<ScoredModel> models = SlopeSimulation.FindLeastMse(problem.Data, problem.Coefficients, Search, null, cancellationToken).ByShape;
        ScoredModel[] best = [.. Kinds.Select(kind => models.Where(scored => Counts(scored.Model.Penalty, kind)).MinBy(scored => scored.Mse)!)];
        return [.. best.Select(scored => scored.Mse), best.Count(scored => !scored.Model.Converged)];
    }
}
