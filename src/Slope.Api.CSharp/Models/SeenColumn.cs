using System.Text.Json.Serialization;

namespace Slope;

/// <summary>What a model remembers of a column that it uses, so that new rows can be read alike and checked against it.</summary>
/// <param name="Feature">Its index, or null for the offsets.</param>
/// <param name="Min">Its least value in the fitted rows.</param>
/// <param name="Max">Its greatest.</param>
/// <param name="DecimalComma">See <see cref="Notation"/>.</param>
/// <param name="Unit">See <see cref="Notation"/>.</param>
/// <param name="Alleles">For a variant: the allele that is counted, a slash, and the other.</param>
internal sealed record SeenColumn(int? Feature = null, double Min = double.NaN, double Max = double.NaN, bool? DecimalComma = null, string? Unit = null, string? Alleles = null)
{
    /// <summary>From format 3 on: a variant's ID, if it has one.</summary>
    public string? Id { get; init; }

    /// <summary>From format 3 on: a variant's chromosome, if its place is known.</summary>
    public string? Chromosome { get; init; }

    public int? Position { get; init; }

    /// <summary>From format 3 on: see <see cref="Notation.IsFromFam"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool FromFam { get; init; }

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

        Variant? variant = notation.Variant;
        return new(feature, min <= max ? min : 0, min <= max ? max : 0, notation.HasDecimalComma, notation.Unit, variant?.Alleles)
        {
            Id = variant?.Id,
            Chromosome = variant?.Chromosome,
            Position = variant?.Chromosome is null ? null : variant.Position,
            FromFam = notation.IsFromFam,
        };
    }
}
