using Slope.Core;

namespace Slope;

/// <summary>The models of one shape at falling strengths. It keeps its data set, to fit at other strengths.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SlopePath
{
    private readonly FitJob job;
    private readonly int threads;

    internal SlopePath(FitJob job, IEnumerable<SlopeModel> models, int threads) => (this.job, Models, this.threads) = (job, [.. models], threads);

    /// <summary>One model for each step, from the largest strength down.</summary>
    public IReadOnlyList<SlopeModel> Models { get; }

    internal string Printed => ToString();

    /// <summary>The model at any strength. Off the path's own steps it is fitted, not interpolated, so it has its own certificate.</summary>
    public SlopeModel ModelAt(double lambda, CancellationToken cancellationToken = default) =>
        Models.FirstOrDefault(model => model.Lambda == lambda)
            ?? job.Model(Regression.fit(job.Settings, Interop.ToControl(threads, cancellationToken), Models[0].Penalty.WithLambda(lambda).Value, job.Data).OrThrow());

    /// <summary>A short summary.</summary>
    public override string ToString() => ModelSummary.Of(this);
}
