namespace Slope;

/// <summary>How a column's numbers were written in the file that they came from.</summary>
/// <param name="HasDecimalComma">Whether the decimal mark was the comma or the point; null if nothing showed it.</param>
/// <param name="Unit">A percent or currency sign, "s" for durations, or in brackets the text under the column's name.</param>
/// <param name="Variant">The variant whose genotypes they are, if any.</param>
/// <param name="IsFromFam">Whether the column is one of those that PLINK keeps with the genotypes, such as SEX, in PLINK's coding.</param>
internal readonly record struct Notation(bool? HasDecimalComma, string? Unit, Variant? Variant = null, bool IsFromFam = false);
