namespace Slope;

/// <summary>What a model remembers of a column that it uses, so that new rows can be read alike and checked against it.</summary>
/// <param name="Feature">Its index, or null for the offsets.</param>
/// <param name="Min">Its least value in the fitted rows.</param>
/// <param name="Max">Its greatest.</param>
/// <param name="DecimalComma">See <see cref="Notation"/>.</param>
/// <param name="Unit">See <see cref="Notation"/>.</param>
/// <param name="Alleles">See <see cref="Notation"/>.</param>
internal sealed record SeenColumn(int? Feature = null, double Min = double.NaN, double Max = double.NaN, bool? DecimalComma = null, string? Unit = null, string? Alleles = null)
{
    /// <summary>The range of the values, of which NaN is missing.</summary>
    public static SeenColumn Of(int? feature, ReadOnlySpan<double> values, Notation notation)
    {
        (double min, double max) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            if (value < min)
            {
                min = value;
            }

            if (value > max)
            {
                max = value;
            }
        }

        return new(feature, min <= max ? min : 0, min <= max ? max : 0, notation.HasDecimalComma, notation.Unit, notation.Alleles);
    }
}
