namespace Slope;

/// <summary>How a score stands to the lasso's, or to the null model's.</summary>
public enum Comparison
{
    /// <summary>The difference is within the noise of the folds.</summary>
    WithinNoise,

    /// <summary>It is better by more than the noise.</summary>
    Better,

    /// <summary>It is worse by more than the noise.</summary>
    Worse,

    /// <summary>There is no verdict: the lasso was scored only at the listed strengths, and its best may lie elsewhere.</summary>
    LassoNotTuned,
}

internal static class Comparisons
{
    public static Comparison Of(Core.CrossValidation.TuningSpec spec, bool differs, Core.Metric metric, double difference) =>
        !spec.TunesLasso ? Comparison.LassoNotTuned
        : !differs ? Comparison.WithinNoise
        : Core.CrossValidation.Metrics.cost(metric, difference) < 0 ? Comparison.Better : Comparison.Worse;
}
