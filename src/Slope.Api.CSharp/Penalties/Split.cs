using System.Text.Json.Serialization;

namespace Slope;

/// <summary>How many of the coefficients a level of a penalty covers.</summary>
[StructuredFormatDisplay(Printing.Property)]
[JsonConverter(typeof(SlopeJsonConverter))]
public sealed record Split
{
    internal Split(Core.Split value) => Value = value;

    /// <summary>The number of coefficients, or null if this is a fraction.</summary>
    public int? Count => (Value as Core.Split.Top)?.count;

    /// <summary>The share of the coefficients, or null if this is a number of them.</summary>
    public double? Share => (Value as Core.Split.Fraction)?.fraction;

    internal Core.Split Value { get; }

    internal string Printed => ToString();

    /// <summary>A number of coefficients, at least 1: the paper's k.</summary>
    public static Split Top(int count) => Checked(Core.Split.NewTop(count));

    /// <summary>A share of the coefficients, from 0 to 1: the paper's s.</summary>
    public static Split Fraction(double fraction) => Checked(Core.Split.NewFraction(fraction));

    /// <inheritdoc/>
    public override string ToString() => Count is { } count ? $"top {count}" : FormattableString.Invariant($"split {Share}");

    private static Split Checked(Core.Split split)
    {
        Core.ShapeChecks.checkSplit(split).OrThrow();
        return new Split(split);
    }
}
