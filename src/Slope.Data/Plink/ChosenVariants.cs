namespace Slope.Data;

/// <summary>The variants of a .bed file that a fit takes as features: all that <see cref="ReadOptions.Ignore"/> does not name.</summary>
internal sealed class ChosenVariants
{
    private readonly Reading reading;
    private readonly BedFile file;

    /// <summary>Leaves in the options only what concerns the tables, with the .fam file's phenotype as the default target.</summary>
    public ChosenVariants(Reading reading, BedFile file, bool needsTarget)
    {
        (this.reading, this.file) = (reading, file);
        ReadOptions options = reading.Options;
        HashSet<string> ignored = [.. options.Ignore];
        All = file.Variants.FindAll(variant => !ignored.Remove(variant.Name));
        if (All.Count == 0)
        {
            throw reading.Error("ReadOptions.Ignore leaves no variant to use as a feature.");
        }

        bool takesResponse = needsTarget || (file.HasPhenotypes && !ignored.Contains(PlinkTable.Response));
        reading.Options = options with { Ignore = [.. options.Ignore.Where(ignored.Contains)], Target = options.Target ?? (takesResponse ? PlinkTable.Response : null) };
    }

    public List<ListedVariant> All { get; }

    public void RequireResponse(Column? target)
    {
        if (target is { Name: PlinkTable.Response, Table.Reading.Main: null } && target.MissingCells == target.Table.Rows)
        {
            throw reading.Error($"No sample has a phenotype in {file.FamilyPath}. Give a table that has the response with ReadOptions.Phenotypes, and name its column with ReadOptions.Target.");
        }
    }

    public MappedGenotypes Map(int[] dropped) => file.Map(All.ConvertAll(variant => variant.Place), dropped);
}
