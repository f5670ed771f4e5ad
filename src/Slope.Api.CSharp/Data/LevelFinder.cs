using System.Globalization;
using System.Text.RegularExpressions;

namespace Slope;

/// <summary>Finds a text among a category's levels: as it is spelled, or else as the only level that is spelled nearly so.</summary>
internal sealed partial class LevelFinder(IReadOnlyList<string> levels)
{
    private readonly ILookup<string, int> exact = levels.Index().ToLookup(level => level.Item, level => level.Index, StringComparer.Ordinal);
    private readonly ILookup<object, int> close = levels.Index().ToLookup(level => Key(level.Item), level => level.Index);
    private readonly ILookup<string, int> joined = levels.Index().ToLookup(level => Joined(level.Item), level => level.Index);

    /// <summary>The level's index, or -1.</summary>
    public int Find(string text) => exact.Contains(text) ? exact[text].First() : Only(close[Key(text)]) ?? Only(joined[Joined(text)]) ?? -1;

    public override string ToString() => Printing.Quoted(levels);

    private static int? Only(IEnumerable<int> found) => found.ToArray() is [var only] ? only : null;

    /// <summary>What 7, 07 and 7.0 share, or Oslo and OSLO.</summary>
    private static object Key(string level) =>
        double.TryParse(level.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : Spelling.LevelKey(level);

    /// <summary>What "blue collar", blue-collar and the enum member BlueCollar share. A sign, as in A-, and a range, as in 1-2, stay.</summary>
    private static string Joined(string level) => Spelling.LevelKey(BetweenWords().Replace(level, ""));

    [GeneratedRegex(@"(?<=\p{L})[ _-](?=\p{L})|(?<=\p{L})[ _](?=\d)")]
    private static partial Regex BetweenWords();
}
