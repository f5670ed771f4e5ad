using System.Globalization;

namespace Slope.ML;

/// <summary>A label column of keys, and the name of the class that each key stands for. Keys run from 1, and 0 is missing.</summary>
internal sealed record ClassKeys(DataViewSchema.Column Column, IReadOnlyList<string> Names)
{
    /// <summary>Each key takes a dense vector of weights, even one that no row has.</summary>
    private const int MaxKeys = 1024;

    /// <summary>Keys without values are named by their numbers.</summary>
    public static ClassKeys Of(DataViewSchema.Column label)
    {
        ulong declared = ((KeyDataViewType)label.Type).Count;
        int count = declared <= MaxKeys ? (int)declared : throw new ArgumentException($"The label column '{label.Name}' has {declared} keys, too many for a set of classes. The most is {MaxKeys}.");
        return new ClassKeys(label, AnnotatedNames.OfKeys(label, count) ?? [.. Enumerable.Range(1, count).Select(key => key.ToString(CultureInfo.InvariantCulture))]);
    }

    /// <summary>The index of a key's class, or NaN if it has none.</summary>
    public double IndexOf(uint key) => key >= 1 && key <= Names.Count ? key - 1 : double.NaN;
}
