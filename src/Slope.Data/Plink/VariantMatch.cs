namespace Slope.Data;

/// <summary>A line or column of a file that holds a model's variant.</summary>
internal readonly record struct VariantSource(ListedVariant Listed, Orientation Orientation);

/// <summary>Where a file has one of a model's variants.</summary>
/// <param name="Wanted">The model's variant.</param>
/// <param name="Sources">Its copies in the file. There is none if it is absent.</param>
internal sealed record VariantMatch(ModelVariant Wanted, VariantSource[] Sources)
{
    public string Name => Wanted.Input.Name;

    public bool IsByPosition { get; init; }

    /// <summary>A variant of the file that has its ID or its position, but other alleles.</summary>
    public Variant? Mismatch { get; init; }

    /// <summary>Whether the model knows an allele, so that the file's can be held to it.</summary>
    public bool IsVerified { get; init; } = true;
}
