using Slope.Core;

namespace Slope;

/// <summary>The core's parts of a summary, for the libraries that cannot see its internals.</summary>
internal static class Printing
{
    /// <summary>F# Interactive lists every property of a result, unless an attribute names the one to print.</summary>
    public const string Property = "{Printed}";

    private const int MostRemarks = 3;

    public static string Number(double value) => Summary.number(value);

    public static string Number(double value, int digits, double exponentFrom) => Summary.significant(digits, exponentFrom, value);

    public static string Count(long count, string noun) => Summary.count(count, noun);

    /// <summary>A user's text, in a form that cannot drive a terminal.</summary>
    public static string Plain(string text) => Summary.plain(text);

    public static IEnumerable<string> Table(IEnumerable<string[]> rows) => Summary.table(rows);

    public static string Lines(IEnumerable<string> lines) => Summary.lines(lines);

    /// <summary>A summary with more lines after it.</summary>
    public static string Continue(string summary, IEnumerable<string> lines) => summary + Lines(lines.Prepend(""));

    public static IEnumerable<string> Warnings(IReadOnlyList<string> warnings) => FirstLines([.. warnings.Select(warning => $"Warning: {warning}")], "warning");

    public static IEnumerable<string> FirstLines(IReadOnlyList<string> lines, string noun) =>
        lines.Count <= MostRemarks ? lines : lines.Take(MostRemarks - 1).Append($"and {Count(lines.Count - MostRemarks + 1, $"more {noun}")}");
}
