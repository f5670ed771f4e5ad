namespace Slope.Data;

/// <summary>How a file's alleles of a variant stand to a model's.</summary>
/// <param name="IsSwapped">Whether the file counts the model's other allele.</param>
/// <param name="IsFlipped">Whether the file names them on the other strand.</param>
/// <param name="Confirmed">How many of the two alleles both sides know.</param>
internal readonly record struct Orientation(bool IsSwapped, bool IsFlipped, int Confirmed);

/// <summary>Compares the alleles of variants.</summary>
internal static class Alleles
{
    /// <summary>PLINK 1's code for an allele that no sample has. PLINK 2 writes a full stop.</summary>
    public const string Unknown = "0";

    /// <summary>Null if the two cannot be the same variant. The same strand is tried first.</summary>
    public static Orientation? Orient(Variant model, Variant file) =>
        OnStrand(model, file.Counted, file.Other, isFlipped: false)
        ?? (OnStrand(model, Complement(file.Counted), Complement(file.Other), isFlipped: true) is { Confirmed: > 0 } flipped ? flipped : null);

    /// <summary>Whether the two alleles, as far as either side knows them, are A/T or C/G. The other strand then has the same two, exchanged.</summary>
    public static bool IsPalindromic(Variant model, Variant file, Orientation orientation)
    {
        string Known(string own, string ofFile) => IsKnown(own) ? own : orientation.IsFlipped ? Complement(ofFile) : ofFile;
        (string counted, string other) = orientation.IsSwapped ? (Known(model.Counted, file.Other), Known(model.Other, file.Counted)) : (Known(model.Counted, file.Counted), Known(model.Other, file.Other));
        return !AreSame(counted, other) && AreSame(Complement(counted), other);
    }

    public static bool AnyIsKnown(Variant variant) => IsKnown(variant.Counted) || IsKnown(variant.Other);

    public static bool IsKnown(string allele) => allele is not (Unknown or ".");

    private static Orientation? OnStrand(Variant model, string counted, string other, bool isFlipped) => (Confirmed(model, counted, other), Confirmed(model, other, counted)) switch
    {
        (null, null) => null,
        (var asIs, { } swapped) when !(asIs >= swapped) => new Orientation(IsSwapped: true, isFlipped, swapped),
        (var asIs, _) => new Orientation(IsSwapped: false, isFlipped, asIs!.Value),
    };

    /// <summary>The number of alleles that are known to agree, or null if one is known to differ.</summary>
    private static int? Confirmed(Variant model, string counted, string other) => Agreement(model.Counted, counted) + Agreement(model.Other, other);

    private static int? Agreement(string one, string other) => !IsKnown(one) || !IsKnown(other) ? 0 : AreSame(one, other) ? 1 : null;

    private static bool AreSame(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    /// <summary>As PLINK's --flip, this changes only single bases. An insertion is written from its left, so the other strand has no plain form of it.</summary>
    private static string Complement(string allele) => allele switch
    {
        "A" or "a" => "T",
        "T" or "t" => "A",
        "C" or "c" => "G",
        "G" or "g" => "C",
        _ => allele,
    };
}
