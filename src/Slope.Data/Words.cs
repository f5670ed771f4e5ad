using System.Globalization;

namespace Slope.Data;

/// <summary>Pieces of messages, the same in every locale.</summary>
internal static class Words
{
    private const int LongestQuote = 60;
    private const int LongestList = 5;

    public static string Number(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Quote(string text) => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}…'";

    /// <summary>The first few texts in quotes, and how many more there are.</summary>
    public static string List(IEnumerable<string> texts)
    {
        string[] all = [.. texts];
        string first = string.Join(", ", all.Take(LongestList).Select(Quote));
        return all.Length <= LongestList ? first : $"{first} and {Number(all.Length - LongestList)} more";
    }
}
