using Slope.Core.Theory;

namespace Slope;

/// <summary>What a penalty does in a setting, as n and p grow.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TheoryPrediction
{
    internal TheoryPrediction(Prediction value) => Value = value;

    /// <summary>τ, the effective noise: on the paper's scale, the estimate is distributed as τ·η(Π/τ + Z).</summary>
    public double Tau => Value.Tau;

    /// <summary>α₁, the largest normalized level.</summary>
    public double Alpha1 => Value.Alpha1;

    /// <summary>α₂, the smallest normalized level.</summary>
    public double Alpha2 => Value.Alpha2;

    /// <summary>λ₁, the largest level, in the setting's units.</summary>
    public double Lambda1 => Value.Lambda1;

    /// <summary>λ₂, the smallest level, in the setting's units.</summary>
    public double Lambda2 => Value.Lambda2;

    /// <summary>s, the share of the coefficients that take λ₁, or null for more than two levels.</summary>
    public double? Split => Value.Split.ToNullable();

    /// <summary>h on the normalized scale, 0 if no magnitude is shared, or null for more than two levels.</summary>
    public double? SharedMagnitude => Value.SharedMagnitude.ToNullable();

    /// <summary>The quantiles q₂ ≤ q₁ of |π + Z| between which the estimates share the magnitude h, if they do.</summary>
    public (double From, double To)? FlatRegion => PredictionModule.flatRegion(Value)?.Value.ToValueTuple();

    /// <summary>The normalized size below which an observation is estimated as zero.</summary>
    public double ZeroThreshold => Value.ZeroThreshold;

    /// <summary>The share of the nonzero coefficients that are selected.</summary>
    public double Tpp => Value.Tpp;

    /// <summary>The share of the selected coefficients that are truly zero.</summary>
    public double Fdp => Value.Fdp;

    /// <summary>The mean squared error per coefficient, in the setting's units.</summary>
    public double Mse => Value.Mse;

    /// <summary>The penalty itself, with its λ in the setting's units.</summary>
    public Penalty Penalty => new(Value.Penalty);

    /// <summary>η, and the effective penalty.</summary>
    public LimitingFunction Function => new(Value.Effective);

    /// <summary>The distribution of |π + Z|, to which η applies.</summary>
    public Observation Observation => new(Value.Observation);

    internal Prediction Value { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Value.ToString();
}
