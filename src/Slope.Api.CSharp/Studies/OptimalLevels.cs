namespace Slope;

/// <summary>The levels λ of the general SLOPE penalty that attains a point of a fixed prior's trade-off.</summary>
internal static class OptimalLevels
{
    private const int Cells = 20_000;

    /// <summary>The share of |π + Z| beyond the cells.</summary>
    private const double Tail = 1e-12;

    /// <summary>
    /// The levels at evenly spaced probabilities, rising, on the paper's scale. Each is A(x)·τ·(1 − Eη′/δ) at that
    /// quantile x of |π + Z|, where A is the effective penalty and MSE = δ(τ² − σ²).
    /// </summary>
    public static double[] Of(TheorySetting setting, Frontier frontier, int count)
    {
        (LimitingFunction eta, Observation law) = (frontier.Function, frontier.Observation);
        double step = (law.Quantile(1 - Tail) - eta.ZeroThreshold) / Cells;
        double meanSlope = Enumerable.Range(0, Cells).Select(cell => eta.ZeroThreshold + (cell * step))
            .Sum(x => (eta.Apply(x + step) - eta.Apply(x)) / step * (law.Cdf(x + step) - law.Cdf(x)));
        double tau = Math.Sqrt((frontier.Mse!.Value / setting.Delta) + (setting.Sigma * setting.Sigma));
        return [.. Enumerable.Range(0, count).Select(rank => eta.EffectivePenalty(law.Quantile((rank + 0.5) / count)) * tau * (1 - (meanSlope / setting.Delta))).Order()];
    }
}
