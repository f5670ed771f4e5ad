using Slope.Core.Theory;

namespace Slope;

/// <summary>The distribution of |π + Z|: a normalized coefficient, zero or not, seen through unit noise.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Observation
{
    /// <summary>The observation of a prior that is already normalized, and nonzero with probability <paramref name="epsilon"/>.</summary>
    public Observation(double epsilon, Prior prior)
    {
        ArgumentNullException.ThrowIfNull(prior);
        Value = ObservationModule.create(epsilon, prior.Value).OrThrow();
    }

    internal Observation(Core.Theory.Observation value) => Value = value;

    internal Core.Theory.Observation Value { get; }

    internal string Printed => ToString();

    /// <summary>P(|π + Z| ≤ x).</summary>
    public double Cdf(double x) => 1 - ObservationModule.above(Value, x);

    /// <summary>The x with P(|π + Z| ≤ x) = <paramref name="probability"/>, which is from 0 to 1.</summary>
    public double Quantile(double probability) => probability is >= 0 and <= 1
        ? ObservationModule.exceededBy(Value, 1 - probability)
        : throw new ArgumentOutOfRangeException(nameof(probability), probability, "The probability must be from 0 to 1.");

    /// <summary>What the normalized penalty ⟨α₁, α₂; s⟩ does to this observation.</summary>
    public TwoLevelLimit Under(double alpha1, double alpha2, double split) =>
        new(Value, LimitingFunctionModule.create(Value, alpha1, alpha2, split).OrThrow());

    /// <summary>A short summary.</summary>
    public override string ToString() => Value.ToString();
}

/// <summary>The closed forms of two levels for one <see cref="Observation"/>, on the normalized scale.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TwoLevelLimit
{
    private readonly Core.Theory.Observation law;
    private readonly Core.Theory.LimitingFunction eta;

    internal TwoLevelLimit(Core.Theory.Observation law, Core.Theory.LimitingFunction eta) => (this.law, this.eta) = (law, eta);

    /// <summary>h, the level at which PAVA pools. Where it is not positive, η is the lasso's soft threshold at α₁.</summary>
    public double SharedMagnitude => eta.SharedMagnitude;

    /// <summary>The quantiles q₂ ≤ q₁ of |π + Z| between which PAVA pools.</summary>
    public (double From, double To) FlatRegion => LimitingFunctionModule.flatRegion(law, eta).ToValueTuple();

    /// <summary>η, and the effective penalty.</summary>
    public LimitingFunction Function => new(EffectivePenaltyModule.ofTwoLevels(eta));

    /// <summary>F = E(η(π + Z) − π)².</summary>
    public double MeanRisk => Risk.mean(law, eta);

    internal string Printed => ToString();

    /// <summary>𝓔(t) = E(η(t + Z) − t)².</summary>
    public double RiskAt(double t) => Risk.at(eta, t);

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Function}. The shared magnitude is {Printing.Number(SharedMagnitude)}, and the mean risk {Printing.Number(MeanRisk)}.";
}
