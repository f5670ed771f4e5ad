namespace Slope.Data;

/// <summary>A line of a .bim file. A genotype counts the copies of the first allele, and 0 is an allele that was not seen.</summary>
internal readonly record struct Variant(string Name, string Counted, string Other)
{
    /// <summary>As a model remembers them.</summary>
    public string Alleles => $"{Counted}/{Other}";
}

/// <summary>The variants of a .bim file, under distinct names.</summary>
internal sealed class Variants
{
    private readonly Dictionary<string, int> indices = new(StringComparer.Ordinal);

    public Variants(Reading reading, string path)
    {
        (List<string> unnamed, List<string> repeats) = ([], []);
        Dictionary<string, string> alleles = [];
        string Shared(string allele) => alleles.TryAdd(allele, allele) ? allele : alleles[allele];
        foreach (string[] fields in PlinkLines.Read(reading, path, "chromosome, ID, genetic distance, position and two alleles"))
        {
            string stem = fields[1] == "." ? $"{fields[0]}:{fields[3]}" : fields[1];
            string name = stem;
            for (int count = 2; !indices.TryAdd(name, All.Count); count++)
            {
                name = $"{stem}_{count}";
            }

            (name != stem ? repeats : fields[1] == "." ? unnamed : null)?.Add(name);
            All.Add(new Variant(name, Shared(fields[4]), Shared(fields[5])));
        }

        if (unnamed.Count > 0)
        {
            reading.Note($"Named the variants that have no ID by chromosome and position: {Words.List(unnamed)}.");
        }

        if (repeats.Count > 0)
        {
            reading.Note($"Numbered the repeats of a variant's ID: {Words.List(repeats)}.");
        }
    }

    public List<Variant> All { get; } = [];

    public int? Find(string name) => indices.TryGetValue(name, out int index) ? index : null;
}
