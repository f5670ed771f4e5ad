namespace Slope.Data;

/// <summary>The variants of a .bed file that a fit takes as features: all that --ignore does not name.</summary>
internal sealed class ChosenVariants
{
    private readonly Reading reading;
    private readonly BedFile file;
    private readonly int[] indices;

    /// <summary>Leaves in the options only what concerns the tables, with the .fam file's phenotype as the default target.</summary>
    public ChosenVariants(Reading reading, BedFile file, bool needsTarget)
    {
        (this.reading, this.file) = (reading, file);
        ReadOptions options = reading.Options;
        ILookup<bool, string> isVariant = options.Ignore.ToLookup(name => file.Variants.Find(name) is not null);
        indices = [.. Enumerable.Range(0, file.Variants.All.Count).Except(isVariant[true].Select(name => file.Variants.Find(name)!.Value))];
        if (indices.Length == 0)
        {
            throw reading.Error("--ignore leaves no variant to use as a feature.");
        }

        reading.Options = options with { Ignore = [.. isVariant[false]], Target = options.Target ?? (needsTarget ? BedFile.Response : null) };
    }

    public IEnumerable<Variant> All => indices.Select(index => file.Variants.All[index]);

    public void RequireResponse(Column? target)
    {
        if (target is { Name: BedFile.Response, Table.Reading.Main: null } && target.MissingCells == target.Table.Rows)
        {
            throw reading.Error($"No sample has a phenotype in {file.FamilyPath}. Give the response with --phenotypes TABLE --target COLUMN.");
        }
    }

    public MappedGenotypes Map(int[] dropped) => file.Map(Array.ConvertAll(indices, index => (index, false)), dropped);
}
