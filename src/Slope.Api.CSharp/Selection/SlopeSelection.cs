using Slope.Core;
using Slope.Core.Discovery;

namespace Slope;

/// <summary>Finds the features that matter, as tight clusters, at a false discovery rate that allows for correlated columns.</summary>
public static class SlopeSelection
{
    /// <summary>The selection takes about as long as this many runs of its check.</summary>
    private const double SelectionRuns = 4;

    /// <summary>Lists the clusters of columns that matter given the others, each with its probability and a credible set. The rows must be independent.</summary>
    /// <exception cref="ArgumentException">The data has weights or an order, the family is another, or an option is out of range.</exception>
    public static SelectionResult Select(Dataset data, SelectOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= new SelectOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        var job = new FitJob(data, options.Form);
        if (options.Check)
        {
            PlantedCheckModule.checkRuns(options.CheckRuns, job.Data).OrThrow();
        }

        double share = options.Check ? SelectionRuns / (SelectionRuns + options.CheckRuns) : 1;
        Discoveries found = DiscoveriesModule.select(job.Settings, Workers.during(0, share, reporter.Control), options.Fdr, options.ClusterCorrelation, job.Data).OrThrow();
        PlantedCheck? check = options.Check ? PlantedCheckModule.run(Workers.during(share, 1, reporter.Control), options.CheckRuns, options.Seed, found).OrThrow() : null;
        return new SelectionResult(found, check, job.Schema, data.Notations);
    }
}
