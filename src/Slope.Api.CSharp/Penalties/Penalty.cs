using System.Text.Json.Serialization;
using Microsoft.FSharp.Collections;
using Slope.Core;

namespace Slope;

/// <summary>A sorted-L1 penalty Σ λᵢ·|b|₍ᵢ₎: non-increasing weights, its shape, times a strength, and any ridge.</summary>
[StructuredFormatDisplay(Printing.Property)]
[JsonConverter(typeof(SlopeJsonConverter))]
public sealed record Penalty
{
    internal Penalty(Core.Penalty value) => Value = value;

    /// <summary>The family of the weights.</summary>
    public PenaltyKind Kind => Value.Shape switch
    {
        Shape.TwoLevel => PenaltyKind.TwoLevel,
        Shape.Levels => PenaltyKind.Levels,
        Shape.Bh => PenaltyKind.Bh,
        Shape.Gaussian => PenaltyKind.Gaussian,
        Shape.Oscar => PenaltyKind.Oscar,
        Shape.Custom => PenaltyKind.Custom,
        { IsUniform: true } => PenaltyKind.Uniform,
        _ => PenaltyKind.Lasso,
    };

    /// <summary>The strength, which multiplies the shape. For two levels it is λ₁.</summary>
    public double Lambda => Value.Lambda;

    /// <summary>λ₂/λ₁ for two levels, 1 for the lasso, and null for other shapes.</summary>
    public double? Ratio => Value.Shape.IsLasso ? 1 : (Value.Shape as Shape.TwoLevel)?.ratio;

    /// <summary>How many coefficients take λ₁, or null if the shape is not two levels.</summary>
    public Split? Split => Value.Shape is Shape.TwoLevel shape ? new Split(shape.split) : null;

    /// <summary>The q of the BH and Gaussian shapes, or null for others.</summary>
    public double? Q => (Value.Shape as Shape.Bh)?.q ?? (Value.Shape as Shape.Gaussian)?.q;

    /// <summary>The G of the squared term (G/2)·‖b‖². It is 0 unless <see cref="WithRidge"/> sets it.</summary>
    public double Ridge => Value.Ridge;

    internal Core.Penalty Value { get; }

    /// <summary>The paper's ⟨λ₁, λ₂; s⟩: λ₁ on the largest coefficients, and λ₂ ≤ λ₁ on the rest.</summary>
    public static Penalty TwoLevel(double lambda1, double lambda2, Split split)
    {
        ArgumentNullException.ThrowIfNull(split);
        return new(PenaltyModule.twoLevel(lambda1, lambda2, split.Value).OrThrow());
    }

    /// <summary>The lasso. A strength of 0 is no penalty.</summary>
    public static Penalty Lasso(double lambda) => Of(lambda, Shape.Lasso);

    /// <summary>Benjamini–Hochberg: weight i of p is Φ⁻¹(1 − iq/2p).</summary>
    public static Penalty Bh(double lambda, double q = 0.1) => Of(lambda, Shape.NewBh(q));

    /// <summary>BH, raised for the variance that estimation adds. A fit supplies <paramref name="rows"/> if it is null.</summary>
    public static Penalty Gaussian(double lambda, double q = 0.1, int? rows = null) => Of(lambda, Shape.NewGaussian(q, rows.ToOption()));

    /// <summary>Weight i of p is 1 − 0.99(i − 1)/p.</summary>
    public static Penalty Uniform(double lambda) => Of(lambda, Shape.Uniform);

    /// <summary>OSCAR: weight i of p is θ₁ + θ₂(p − i).</summary>
    public static Penalty Oscar(double lambda, double theta1, double theta2) => Of(lambda, Shape.NewOscar(theta1, theta2));

    /// <summary>K levels: each weight covers the next coefficients by size, and <paramref name="rest"/> those that remain.</summary>
    public static Penalty Levels(double lambda, IEnumerable<(double Weight, Split Size)> levels, double rest)
    {
        ArgumentNullException.ThrowIfNull(levels);
        return Of(lambda, Shape.NewLevels(ListModule.OfSeq(levels.Select(level => Tuple.Create(level.Weight, level.Size.Value))), rest));
    }

    /// <summary>One non-increasing weight for each coefficient.</summary>
    public static Penalty Custom(double lambda, IEnumerable<double> weights)
    {
        ArgumentNullException.ThrowIfNull(weights);
        return Of(lambda, Shape.NewCustom(ListModule.OfSeq(weights)));
    }

    /// <summary>The same shape and ridge at another strength.</summary>
    public Penalty WithLambda(double lambda) => Of(lambda, Value.Shape).WithRidge(Ridge);

    /// <summary>
    /// Adds (ridge/2)·‖b‖² over the penalized, standardized coefficients. With the lasso that is the elastic net, and at a
    /// strength of 0 it is ridge regression.
    /// </summary>
    public Penalty WithRidge(double ridge) => new(PenaltyModule.withRidge(ridge, Value).OrThrow());

    /// <summary>λ₁ ≥ … ≥ λₚ for this many coefficients.</summary>
    public double[] Weights(int count) => PenaltyModule.weights(count, Value).OrThrow();

    /// <summary>Σ λᵢ·|b|₍ᵢ₎, without any ridge.</summary>
    public double Norm(ReadOnlySpan<double> values) => PenaltyModule.norm(Value, values).OrThrow();

    /// <summary>The largest, over m, of (the sum of the m largest magnitudes)/(λ₁ + … + λₘ).</summary>
    public double DualNorm(ReadOnlySpan<double> values) => PenaltyModule.dualNorm(Value, values).OrThrow();

    /// <summary>
    /// Writes the b that minimizes ‖b − input‖²/2 + step × the penalty. The destination may be the input.
    /// Two levels and the lasso need no sort, and allocate nothing.
    /// </summary>
    public void Prox(ReadOnlySpan<double> input, Span<double> destination, double step = 1) =>
        PenaltyModule.proxInto(Value, step, input, destination).OrThrow();

    /// <inheritdoc/>
    public override string ToString() =>
        (Split is { } split ? FormattableString.Invariant($"{Kind}, lambda {Lambda}, ratio {Ratio}, {split}") : FormattableString.Invariant($"{Kind}, lambda {Lambda}"))
        + (Ridge > 0 ? FormattableString.Invariant($", ridge {Ridge}") : "");

    /// <summary>Whether it is the lasso with no ridge, which every tuning is compared with.</summary>
    internal bool IsPlainLasso => Kind == PenaltyKind.Lasso && Ridge == 0;

    /// <summary>Whether it is a ridge at a strength of 0, where the shape plays no part.</summary>
    internal bool IsRidgeAlone => Lambda == 0 && Ridge > 0;

    internal string Printed => ToString();

    internal static Penalty Of(double lambda, Shape shape) => new(PenaltyModule.create(lambda, shape).OrThrow());
}
