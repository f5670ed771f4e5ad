namespace Slope;

/// <summary>A genetic variant. Its genotype is the number of copies of the counted allele.</summary>
/// <param name="Id">Its ID, or null if it has none.</param>
/// <param name="Chromosome">Its chromosome as PLINK 2 writes it, or null if its place is not known.</param>
/// <param name="Position">Its base pair on that chromosome.</param>
/// <param name="Counted">The allele that is counted, which is PLINK's A1.</param>
/// <param name="Other">The other allele. Either may be a code for one that is not known.</param>
internal sealed record Variant(string? Id, string? Chromosome, int Position, string Counted, string Other)
{
    /// <summary>As a model saves them and a message shows them, such as A/G.</summary>
    public string Alleles => $"{Counted}/{Other}";
}
