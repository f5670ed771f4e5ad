using System.Collections;
using System.Globalization;

namespace Slope;

/// <summary>The names of the features: given ones, or else the numbers from 1, which take no memory.</summary>
internal sealed class FeatureNames : IReadOnlyList<string>
{
    private readonly string[]? given;
    private readonly Dictionary<string, int> places = new(StringComparer.Ordinal);

    public FeatureNames(int count, IEnumerable<string>? names)
    {
        Count = count;
        given = names?.ToArray();
        if (given is not null && given.Length != count)
        {
            throw new ArgumentException($"There are {count} features, but {given.Length} feature names.");
        }

        foreach (string name in given ?? [])
        {
            if (name is null || !places.TryAdd(name, places.Count))
            {
                throw new ArgumentException(name is null ? "A feature name is null." : $"The feature name '{name}' is repeated.");
            }
        }
    }

    public int Count { get; }

    public bool AreGiven => given is not null;

    public string this[int index] =>
        (uint)index < (uint)Count
            ? given?[index] ?? (index + 1).ToString(CultureInfo.InvariantCulture)
            : throw new ArgumentOutOfRangeException(nameof(index));

    public int? Find(string name)
    {
        if (given is not null)
        {
            return places.TryGetValue(name, out int place) ? place : null;
        }

        return int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= Count ? number - 1 : null;
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
