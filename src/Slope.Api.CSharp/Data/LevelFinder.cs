using System.Globalization;

namespace Slope;

/// <summary>Finds a text among a category's levels: as it is spelled, or else as the only level that is spelled nearly so.</summary>
internal sealed class LevelFinder(IReadOnlyList<string> levels)
{
    private readonly ILookup<string, int> exact = levels.Index().ToLookup(level => level.Item, level => level.Index, StringComparer.Ordinal);
    private readonly ILookup<object, int> close = levels.Index().ToLookup(level => Key(level.Item), level => level.Index);

    /// <summary>The level's index, or -1.</summary>
    public int Find(string text) => exact.Contains(text) ? exact[text].First() : close[Key(text)].ToArray() is [var only] ? only : -1;

    /// <summary>What 7, 07 and 7.0 share, or Oslo and OSLO.</summary>
    private static object Key(string level) =>
        double.TryParse(level.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : Spelling.LevelKey(level);
}
