namespace Slope;

/// <summary>A categorical column. Each of its levels has an indicator feature, named "Name=Level".</summary>
/// <param name="Name">The column's name.</param>
/// <param name="Levels">The values that it takes.</param>
[StructuredFormatDisplay(Printing.Property)]
public sealed record Category(string Name, IReadOnlyList<string> Levels)
{
    internal string Indicator(string level) => $"{Name}={level}";

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Plain($"{Name}: {Core.Summary.firstFew(Levels)}");
}
