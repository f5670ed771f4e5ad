namespace Slope;

/// <summary>A categorical column. Each of its levels has an indicator feature, named "Name=Level".</summary>
/// <param name="Name">The column's name.</param>
/// <param name="Levels">The values that it takes.</param>
public sealed record Category(string Name, IReadOnlyList<string> Levels)
{
    internal string Indicator(string level) => $"{Name}={level}";
}
