namespace Slope;

/// <summary>Finds features by their own names, or by that of their categorical column.</summary>
internal sealed class FeatureFinder(Dataset data)
{
    private ILookup<string, string>? byKey;

    private IEnumerable<string> Names => data.Names.AreGiven ? data.Names.Concat(data.Categories.Select(category => category.Name)).Distinct() : [];

    /// <summary>The features of this name, apart from case and spaces if that leaves only one name.</summary>
    public IEnumerable<int> Require(string name, string purpose)
    {
        if (Exactly(name) is { } features)
        {
            return features;
        }

        byKey ??= Names.ToLookup(Spelling.Key, StringComparer.Ordinal);
        if (byKey[Spelling.Key(name)].ToArray() is [var only])
        {
            return Exactly(only)!;
        }

        string[] nearest = Spelling.Nearest(name, Names);
        string advice = nearest.Length == 0 ? "" : $" Did you mean '{string.Join("' or '", nearest)}'?";
        throw new ArgumentException($"There is no feature '{name}' to {purpose}.{(data.Covariates.Count > 0 ? " A column of the phenotypes is a feature only if it is listed among the covariates." : "")}{advice}");
    }

    /// <summary>The features that no penalty sees: those of some names, and the data's covariates.</summary>
    public IEnumerable<int> Kept(IEnumerable<string> names) => names.Concat(data.Covariates).SelectMany(name => Require(name, "keep")).Distinct();

    private int[]? Exactly(string name) =>
        data.Names.Find(name) is { } feature ? [feature]
        : data.Categories.FirstOrDefault(category => category.Name == name) is { } column ? data.IndicatorsOf(column)
        : null;
}
