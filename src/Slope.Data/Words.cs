namespace Slope.Data;

/// <summary>Pieces of messages, the same in every locale.</summary>
internal static class Words
{
    private const int LongestQuote = 60;
    private const int LongestList = 5;

    /// <summary>A share that is not 0 never prints as 0%.</summary>
    public static string Percent(double share) => share is > 0 and < 0.001 ? "under 0.1%" : (100 * share).ToString("0.#", CultureInfo.InvariantCulture) + "%";

    public static string Quote(string text) => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}…'";

    public static string All(IEnumerable<string> texts) => string.Join(", ", texts.Select(Quote));

    /// <summary>The first few texts in quotes, and how many more there are.</summary>
    public static string List(IEnumerable<string> texts) => Printing.List(texts.Select(Quote), LongestList);
}
