namespace Slope.Data;

/// <summary>
/// Finds a model's variants in a file: by ID or else by position, and then by alleles. Their order counts only where the model itself has
/// variants that nothing else tells apart.
/// </summary>
internal sealed class VariantMatcher
{
    private readonly Reading reading;
    private readonly ILookup<string, ListedVariant> byId;
    private readonly ILookup<(string?, int), ListedVariant> byPlace;
    private readonly Dictionary<string, ListedVariant> unplaced;

    private VariantMatcher(Reading reading, List<ListedVariant> listed, Variant[] wanted)
    {
        this.reading = reading;
        unplaced = listed.Where(own => own.Variant is { Id: null, Chromosome: null }).ToDictionary(own => own.Name);
        HashSet<string?> ids = [.. wanted.Select(variant => variant.Id)];
        byId = listed.Where(own => own.Variant.Id is not null && ids.Contains(own.Variant.Id)).ToLookup(own => own.Variant.Id!, StringComparer.Ordinal);

        // If most shared IDs are at other positions, the files have different builds of the genome, and a position means nothing.
        bool[] agree = [.. wanted.Where(variant => variant is { Id: not null, Chromosome: not null } && byId[variant.Id].Any(own => own.Variant.Chromosome is not null))
            .Select(variant => byId[variant.Id!].Any(own => PlaceOf(own.Variant) == PlaceOf(variant)))];
        HashSet<(string?, int)> places = [.. wanted.Where(variant => variant.Chromosome is not null).Select(PlaceOf)];
        bool isSameBuild = agree.Count(same => same) * 2 >= agree.Length;
        byPlace = listed.Where(own => isSameBuild && places.Contains(PlaceOf(own.Variant))).ToLookup(own => PlaceOf(own.Variant));
    }

    public static VariantMatch[] Match(Reading reading, List<ListedVariant> listed, ModelVariant[] wanted)
    {
        var matcher = new VariantMatcher(reading, listed, [.. wanted.SelectMany(variant => variant.Readings)]);
        VariantMatch[] matches = Array.ConvertAll(wanted, matcher.Find);

        // A line that is one of the model's variants as it is written is not also another, flipped or swapped.
        HashSet<int> taken = [.. matches.SelectMany(match => match.Sources).Where(source => !source.IsIndirect).Select(source => source.Listed.Place)];
        return Array.ConvertAll(matches, match => match with { Sources = Array.FindAll(match.Sources, source => !(source.IsIndirect && taken.Contains(source.Listed.Place))) });
    }

    private static (string? Chromosome, int Position) PlaceOf(Variant variant) => (variant.Chromosome, variant.Position);

    private VariantMatch Find(ModelVariant wanted)
    {
        Variant? mismatch = null;
        foreach (Variant variant in wanted.Readings)
        {
            ListedVariant[] candidates = [.. (variant.Id is null ? [] : byId[variant.Id]).Union(byPlace[PlaceOf(variant)])];
            VariantSource[] sources = Best(variant, candidates);
            if (sources.Length > 1 && Array.TrueForAll(sources, source => reading.Model?.Schema.Names.Find(source.Listed.Name) is not null)
                && Array.FindAll(sources, source => source.Listed.Name == wanted.Input.Name) is [_] numbered)
            {
                return new VariantMatch(wanted, variant, numbered) { IsByOrder = true };
            }

            if (sources.Length > 0)
            {
                RequireOneVariant(wanted, sources);
                return new VariantMatch(wanted, variant, sources);
            }

            mismatch ??= candidates.Select(own => own.Variant).FirstOrDefault();
        }

        VariantSource[] byName = unplaced.TryGetValue(wanted.Input.Name, out ListedVariant named) ? Best(wanted.Readings[0], [named]) : [];
        return new VariantMatch(wanted, wanted.Readings[^1], byName) { IsByOrder = byName.Length > 0, Mismatch = mismatch };
    }

    /// <summary>The candidates whose alleles fit best, and of those the ones that have the ID, and then the position.</summary>
    private static VariantSource[] Best(Variant variant, ListedVariant[] candidates) =>
    [
        .. (from own in candidates
            let orientation = Alleles.Orient(variant, own.Variant)
            where orientation is not null
            let source = new VariantSource(own, orientation.Value)
            group source by (source.Orientation.Confirmed, !source.Orientation.IsFlipped, variant.Id is not null && own.Variant.Id == variant.Id, PlaceOf(own.Variant) == PlaceOf(variant), !source.IsSwappedIndel))
            .MaxBy(alike => alike.Key)?.AsEnumerable() ?? [],
    ];

    /// <summary>Equally good candidates must be copies of one variant, and not different ones that the model cannot tell apart.</summary>
    private void RequireOneVariant(ModelVariant wanted, VariantSource[] sources)
    {
        (Variant first, string owner) = (sources[0].Listed.Variant, reading.Model is null ? "panel" : "model");
        if (Array.Exists(sources, source => PlaceOf(source.Listed.Variant) != PlaceOf(first) || Alleles.Orient(first, source.Listed.Variant) is null))
        {
            throw reading.Error(
                $"The file has {sources.Length} different variants that could be the {owner}'s {Words.Quote(wanted.Input.Name)}, and the {owner} knows too little of its position and alleles to choose. "
                + $"Remove the others, or {(reading.Model is null ? "give the panel as" : "fit the model again to")} a .bed file.");
        }
    }
}
