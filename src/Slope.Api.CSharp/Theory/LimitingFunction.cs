using Slope.Core.Theory;

namespace Slope;

/// <summary>
/// The limiting scalar function η(x) = soft(x; A(x)): what SLOPE does to one noisy observation x = π + Z of a
/// coefficient, on the normalized scale.
/// </summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class LimitingFunction
{
    private readonly EffectivePenalty effective;

    internal LimitingFunction(EffectivePenalty effective) => this.effective = effective;

    /// <summary>The largest |x| that η sends to zero.</summary>
    public double ZeroThreshold => EffectivePenaltyModule.zeroThreshold(effective);

    internal string Printed => ToString();

    /// <summary>η(x).</summary>
    public double Apply(double x) => EffectivePenaltyModule.shrink(effective, x);

    /// <summary>The effective penalty A(x): the threshold that an observation of this size meets.</summary>
    public double EffectivePenalty(double x) => EffectivePenaltyModule.at(effective, x);

    /// <summary>A short summary.</summary>
    public override string ToString() => effective.ToString();
}
