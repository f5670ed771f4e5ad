using System.Collections.ObjectModel;

namespace Slope;

/// <summary>Copies of lists and dictionaries that compare by their contents, so that options with the same settings are equal.</summary>
internal static class ValueList
{
    /// <summary>Null is the empty list.</summary>
    public static IReadOnlyList<T> Of<T>(IEnumerable<T>? items) => new Items<T>([.. items ?? []]);

    public static IReadOnlyList<T>? OrNull<T>(IEnumerable<T>? items) => items is null ? null : Of(items);

    /// <summary>The entries keep their order, which counts in the comparison because it numbers the groups of a fit.</summary>
    public static IReadOnlyDictionary<string, T>? OrNull<T>(IReadOnlyDictionary<string, T>? entries) => entries is null ? null : new Entries<T>(new OrderedDictionary<string, T>(entries));

    private sealed class Items<T>(T[] items) : ReadOnlyCollection<T>(items)
    {
        public override bool Equals(object? obj) => obj is Items<T> other && this.SequenceEqual(other);

        public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);

        public override string ToString() => $"[{Printing.List(this.Select(item => FormattableString.Invariant($"{item}")), 8)}]";
    }

    private sealed class Entries<T>(OrderedDictionary<string, T> entries) : ReadOnlyDictionary<string, T>(entries)
    {
        public override bool Equals(object? obj) => obj is Entries<T> other && this.SequenceEqual(other);

        public override int GetHashCode() => Keys.Aggregate(0, HashCode.Combine);

        public override string ToString() => $"[{Printing.List(this.Select(entry => FormattableString.Invariant($"{entry.Key}: {entry.Value}")), 8)}]";
    }
}
