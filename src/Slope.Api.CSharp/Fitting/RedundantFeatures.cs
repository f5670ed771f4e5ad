namespace Slope;

/// <summary>The features, by index, that carry nothing of their own.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class RedundantFeatures
{
    private readonly Core.Redundancy found;

    internal RedundantFeatures(Core.Redundancy found) => (this.found, Constant, Duplicates) = (found, found.Constant, found.Duplicates);

    /// <summary>The features that do not vary, whose coefficients are 0.</summary>
    public IReadOnlyList<int> Constant { get; }

    /// <summary>
    /// Sets of features that are equal but for a shift, a scale or a sign. How a fit splits a coefficient between
    /// such copies may not be unique.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>> Duplicates { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => found.ToString();
}
