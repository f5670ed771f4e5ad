namespace Slope;

/// <summary>How a score stands to the lasso's.</summary>
public enum Comparison
{
    /// <summary>The difference is within the noise of the folds.</summary>
    WithinNoise,

    /// <summary>It is better by more than the noise.</summary>
    Better,

    /// <summary>It is worse by more than the noise.</summary>
    Worse,
}

internal static class Comparisons
{
    public static Comparison Of(bool differs, Core.Metric metric, double difference) =>
        !differs ? Comparison.WithinNoise : Core.Metrics.cost(metric, difference) < 0 ? Comparison.Better : Comparison.Worse;
}
