namespace Slope;

/// <summary>How a column's numbers were written in the file that they came from.</summary>
/// <param name="HasDecimalComma">Whether the decimal mark was the comma or the point; null if nothing showed it.</param>
/// <param name="Unit">A percent or currency sign, "s" for durations, or in brackets the text under the column's name.</param>
/// <param name="Alleles">For a variant: the allele that is counted, a slash, and the other.</param>
internal readonly record struct Notation(bool? HasDecimalComma, string? Unit, string? Alleles = null);
