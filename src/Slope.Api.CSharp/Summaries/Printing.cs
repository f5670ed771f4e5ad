using Slope.Core;

namespace Slope;

/// <summary>Numbers, counts and lists as the core writes them, for the projects that cannot see its internals. They read the same in every locale.</summary>
internal static class Printing
{
    /// <summary>F# Interactive lists every property of a result, unless an attribute names the one to print.</summary>
    public const string Property = "{Printed}";

    private const int MostRemarks = 3;
    private const int MostQuoted = 5;

    /// <summary>A number to a few significant digits, or a dash where there is none.</summary>
    public static string Number(double? value, int digits = 4, double exponentFrom = 1e9) => value is { } number ? Summary.significant(digits, exponentFrom, number) : "-";

    public static string Percent(double share) => Summary.percent(share);

    public static string Whole(long count) => Summary.whole(count);

    public static string Count(long count, string noun) => Summary.count(count, noun);

    public static string AndMore(int others) => Summary.andMore(others);

    /// <summary>The first few items on one line, and how many more there are.</summary>
    public static string List(IEnumerable<string> items, int most)
    {
        string[] all = [.. items];
        return string.Join(", ", all.Take(most)) + (all.Length > most ? $" {AndMore(all.Length - most)}" : "");
    }

    /// <summary>The first few of a user's names or levels, each in quotes, for a message.</summary>
    public static string Quoted(IEnumerable<string> texts) => List(texts.Select(text => $"'{Plain(text)}'"), MostQuoted);

    /// <summary>A user's text with its control characters and bidirectional overrides escaped, so that printing it is safe.</summary>
    public static string Plain(string text) => Summary.plain(text);

    public static IEnumerable<string> Table(IEnumerable<string[]> rows) => Summary.table(rows);

    public static string Lines(IEnumerable<string> lines) => Summary.lines(lines);

    /// <summary>A summary with more lines after it.</summary>
    public static string Continue(string summary, IEnumerable<string> lines) => summary + Lines(lines.Prepend(""));

    public static IEnumerable<string> Warnings(IReadOnlyList<string> warnings) => FirstLines([.. warnings.Select(warning => $"Warning: {warning}")], "warning");

    public static IEnumerable<string> FirstLines(IReadOnlyList<string> lines, string noun) =>
        lines.Count <= MostRemarks ? lines : lines.Take(MostRemarks - 1).Append($"and {Count(lines.Count - MostRemarks + 1, $"more {noun}")}");
}
