using MathNet.Numerics.Distributions;
using Slope.Core;
using Slope.Core.Numerics;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>At one probability: the penalty's quantile, and that of |π + Z| after each of PAVA's four steps.</summary>
internal sealed record PavaQuantile(double Probability, double Penalty, double[] After);

/// <summary>The magnitude at the split's rank over seeded runs, and the runs by their number of shared nonzero magnitudes.</summary>
internal sealed record FinitePava(int Size, double Mean, double StandardDeviation, double StandardError, int RunsWithOneGroup, int RunsWithNoGroup);

/// <summary>The paper's example of PAVA: the penalty ⟨2, 1; s⟩, on a π that is 0 or 1 with equal chances.</summary>
internal sealed class PavaStudy
{
    private const double High = 2;
    private const double Low = 1;
    private const double Epsilon = 0.5;
    private const int Probabilities = 400;

    public PavaStudy(double split)
    {
        var law = new Observation(Epsilon, Prior.Constant(1));
        (Split, Limit) = (split, law.Under(High, Low, split));
        PavaQuantile At(double probability, double level)
        {
            double sorted = law.Quantile(probability);
            double pooled = probability >= Limit.FlatRegion.From && probability <= Limit.FlatRegion.To ? Limit.SharedMagnitude : sorted - level;
            return new PavaQuantile(probability, level, [sorted, sorted - level, pooled, Math.Max(0, pooled)]);
        }

        // The jump of the penalty is there twice, once with each level.
        double[] grid = [.. Enumerable.Range(0, Probabilities).Select(step => (double)step / Probabilities).Append(1 - split).Distinct().Order()];
        Steps = [.. grid.Where(at => at <= 1 - split).Select(at => At(at, Low)), .. grid.Where(at => at >= 1 - split).Select(at => At(at, High))];
    }

    public double Split { get; }

    public TwoLevelLimit Limit { get; }

    public IReadOnlyList<PavaQuantile> Steps { get; }

    /// <summary>The penalty is given weight by weight, so that its proximal operator is PAVA itself, not the 2-level closed form.</summary>
    public FinitePava AtSize(int size, int runs, int seed, CancellationToken cancellationToken)
    {
        double[] weights = Penalty.TwoLevel(High, Low, Slope.Split.Fraction(Split)).Weights(size);
        (Penalty penalty, int top) = (Penalty.Custom(1, weights), weights.Count(weight => weight == High));
        (double Magnitude, int Groups) Run(int run)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Random random = SeededRandom.stream(SeededRandom.derive(seed, size), run);
            double[] values = [.. Enumerable.Range(0, size).Select(_ => Math.Abs(Normal.Sample(random, random.NextDouble() < Epsilon ? 1 : 0, 1)))];
            penalty.Prox(values, values);
            Array.Sort(values);
            return (values[^top], values.Where((value, rank) => rank > 0 && value > 0 && value == values[rank - 1]).Distinct().Count());
        }

        (double Magnitude, int Groups)[] outcomes = [.. Enumerable.Range(0, runs).Select(Run)];
        var measured = new Measured([.. outcomes.Select(outcome => outcome.Magnitude)]);
        return new FinitePava(
            size, measured.Mean, measured.StandardDeviation!.Value, measured.StandardError!.Value, outcomes.Count(outcome => outcome.Groups == 1), outcomes.Count(outcome => outcome.Groups == 0));
    }
}
