namespace Slope.Data;

/// <summary>Finds the variants that a model uses in a .bed file, by ID, and settles which allele each must count.</summary>
internal sealed class VariantMatch
{
    private const string Unseen = "0";

    private readonly Reading reading;
    private readonly Variants variants;
    private readonly List<string> absent = [];
    private readonly List<string> unverified = [];

    public VariantMatch(Reading reading, Variants variants, IEnumerable<ModelInput> inputs)
    {
        (this.reading, this.variants) = (reading, variants);
        foreach (ModelInput input in inputs.Where(input => input is { Category: null, Used.Count: > 0 }))
        {
            Match(input);
        }

        if (absent.Count > 0)
        {
            throw reading.Error($"The model uses the variants {Words.List(absent)}, which the .bim file lacks. Variants are matched by their IDs.");
        }

        Variant[] swapped = [.. Found.Where(found => found.IsSwapped).Select(found => variants.All[found.Index])];
        Say(reading.Note, swapped.Select(variant => variant.Name), names => $"Counted the other allele of {names}, because the file has their alleles the other way round from the model.");
        Say(
            reading.Warn,
            swapped.Where(variant => string.Concat(new[] { variant.Counted, variant.Other }.Order()).ToUpperInvariant() is "AT" or "CG").Select(variant => variant.Name),
            names => $"The swapped alleles of {names} are A/T or C/G, which would look the same on the other strand. The predictions are wrong if this file uses that strand.");
        Say(reading.Warn, unverified, names => $"The model was not fitted to a .bed file, so it does not know which allele of {names} it counts. The first of the .bim file was taken.");
    }

    public List<(ModelInput Input, int Index, bool IsSwapped)> Found { get; } = [];

    private static void Say(Action<string> say, IEnumerable<string> names, Func<string, string> sentence)
    {
        if (Words.List(names) is [_, ..] list)
        {
            say(sentence(list));
        }
    }

    private static bool Agree(string given, string known) => given == Unseen || known == Unseen || given.Equals(known, StringComparison.OrdinalIgnoreCase);

    private void Match(ModelInput input)
    {
        string? alleles = input.Seen?.Alleles;
        int mark = input.Name.LastIndexOf('_');
        if (variants.Find(input.Name) is { } index)
        {
            (alleles is null ? unverified : null)?.Add(input.Name);
            Found.Add((input, index, alleles?.Split('/') is [var counted, .., var other] && IsSwapped(variants.All[index], counted, other)));
        }
        else if (alleles is not null)
        {
            absent.Add(input.Name);
        }
        else if (mark > 0 && variants.Find(input.Name[..mark]) is { } stem)
        {
            // A .raw file names a column by the variant and the allele that it counts.
            Found.Add((input, stem, IsSwapped(variants.All[stem], input.Name[(mark + 1)..], Unseen)));
        }
    }

    private bool IsSwapped(Variant variant, string counted, string other)
    {
        bool asIs = Agree(variant.Counted, counted) && Agree(variant.Other, other);
        bool swapped = Agree(variant.Other, counted) && Agree(variant.Counted, other);
        return asIs || swapped
            ? swapped && (!asIs || variant.Other.Equals(counted, StringComparison.OrdinalIgnoreCase))
            : throw reading.Error(
                $"The variant {Words.Quote(variant.Name)} has the alleles {Words.Quote(variant.Alleles)}, but the model counts {Words.Quote(counted)}{(other == Unseen ? "" : $" against {Words.Quote(other)}")}. If the strand differs, mend it with plink --flip.");
    }
}
