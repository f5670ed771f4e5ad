namespace Slope.Data;

/// <summary>A line or column of a file that holds a model's variant.</summary>
internal readonly record struct VariantSource(ListedVariant Listed, Orientation Orientation)
{
    /// <summary>An insertion AT/A and a deletion A/AT can share a position, so a swapped one may be another variant.</summary>
    public bool IsSwappedIndel => Orientation.IsSwapped && Listed.Variant.Counted.Length != Listed.Variant.Other.Length && Orientation.Confirmed == 2;

    /// <summary>Whether the file's alleles had to be read in a way that could also make another variant look like this one.</summary>
    public bool IsIndirect => Orientation.IsFlipped || IsSwappedIndel;
}

/// <summary>Where a file has one of a model's variants.</summary>
/// <param name="Wanted">The model's feature.</param>
/// <param name="Variant">The variant that it was taken for.</param>
/// <param name="Sources">Its copies in the file. There is none if it is absent.</param>
internal sealed record VariantMatch(ModelVariant Wanted, Variant Variant, VariantSource[] Sources)
{
    public string Name => Wanted.Input.Name;

    public bool IsByPosition => Sources is [var first, ..] && !IsByOrder && (Variant.Id is null || first.Listed.Variant.Id != Variant.Id);

    /// <summary>Whether it can be matched only by its order in the file: another of the model's variants looks the same, or it has neither ID nor position.</summary>
    public bool IsByOrder { get; init; }

    /// <summary>A variant of the file that has its ID or its position, but other alleles.</summary>
    public Variant? Mismatch { get; init; }

    /// <summary>Whether the model knows an allele, so that the file's can be held to it.</summary>
    public bool IsVerified => Alleles.AnyIsKnown(Variant);
}
