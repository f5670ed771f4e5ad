using Microsoft.FSharp.Core;

namespace Slope.Data;

/// <summary>How much of a model's score a file of genotypes covers.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class VariantCoverage
{
    internal VariantCoverage(int used, IReadOnlyList<string> absent, double missingVariance) => (Used, Absent, MissingVariance) = (used, absent, missingVariance);

    /// <summary>The number of variants that the model uses.</summary>
    public int Used { get; }

    /// <summary>How many of them the file has.</summary>
    public int Matched => Used - Absent.Count;

    /// <summary>The names of the others.</summary>
    public IReadOnlyList<string> Absent { get; }

    /// <summary>The share of the score's variance that absent variants and missing calls hold in the average sample, if the variants were independent.</summary>
    public double MissingVariance { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"Matched {Printing.Whole(Matched)} of the model's {Printing.Count(Used, "variant")}, and {Words.Percent(MissingVariance)} of the score's variance is missing.";
}
