using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>Turns the dates or times of the <see cref="ReadOptions.Order"/> column into numbers that sort alike.</summary>
internal static partial class OrderColumn
{
    private const string Advice = "ReadOptions.Order takes numbers, or dates and times such as 2024-03-31 14:30.";

    public static void ReadDates(Column column)
    {
        (Table table, Reading reading) = (column.Table, column.Table.Reading);
        string?[] texts = new string?[table.Rows];
        for (table.Restart(); table.NextRow();)
        {
            ReadOnlySpan<byte> cell = table.Cells[column.Position];
            texts[table.Row] = reading.Cells.Read(cell).Has(Traits.Missing) ? null : reading.Cells.Text(cell);
        }

        // One way of writing must hold for the whole column.
        Func<string, double?>[] ways = [Period, TimeOfDay, Dated, text => Numbered(text, dayFirst: true), text => Numbered(text, dayFirst: false)];
        double[][] readings = [.. ways.Select(way => texts.Select(text => text is null ? double.NaN : way(text)).TakeWhile(time => time is not null).Select(time => time!.Value).ToArray())];
        double[][] whole = Array.FindAll(readings, times => times.Length == texts.Length);
        if (whole is not [var first, ..])
        {
            int row = readings.Max(times => times.Length);
            throw reading.Error(table.Lines[table.PositionOf(row)], column, $"{Words.Quote(texts[row]!)} is not a date or a time{(row > 0 ? " like those above it" : "")}. {Advice}");
        }

        column.Values = whole.All(times => Ranks(times).SequenceEqual(Ranks(first)))
            ? first
            : throw reading.Error($"The dates in {Words.Quote(column.Name)} may have the day or the month first, and their order depends on it. Write them as 2024-03-31.");
    }

    private static IEnumerable<int> Ranks(double[] times) => Enumerable.Range(0, times.Length).OrderBy(row => times[row]);

    /// <summary>A year with its month, quarter or week.</summary>
    private static double? Period(string text) =>
        YearAndPart().Match(text) is { Success: true } match ? (100 * Whole(match.Groups["year"])) + Whole(match.Groups["part"]) : null;

    private static double? TimeOfDay(string text) =>
        Clock().IsMatch(text) && TimeOnly.TryParse(text, CultureInfo.InvariantCulture, out TimeOnly time) ? time.Ticks : null;

    /// <summary>A date that starts with its year or names its month, and so leaves no doubt.</summary>
    private static double? Dated(string text) => YearFirstOrNamedMonth().IsMatch(text) ? Ticks(text) : null;

    /// <summary>A date such as 31/03/2024. Nobody writes the month first between full stops.</summary>
    private static double? Numbered(string text, bool dayFirst) =>
        DayAndMonth().Match(text) is { Success: true, Groups: var parts } && (dayFirst || parts["mark"].Value != ".")
            ? Ticks($"{parts[dayFirst ? "second" : "first"]}/{parts[dayFirst ? "first" : "second"]}/{parts["rest"]}")
            : null;

    private static double? Ticks(string text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time) ? time.UtcTicks : null;

    private static int Whole(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex("^(?:(?<year>[0-9]{4})(?:[-/ ]?[QWMH]|[-/])(?<part>[0-9]{1,2})|(?:[QWMH](?<part>[0-9]{1,2})[-/ ]|(?<part>[0-9]{1,2})[-/])(?<year>[0-9]{4}))$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex YearAndPart();

    [GeneratedRegex("^[0-9]{1,2}:[0-9:.]+ ?([AP]M)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Clock();

    [GeneratedRegex("^[0-9]{4}[-/.年][0-9]{1,2}[-/.月]|[a-z]{3}.*[0-9]{4}|^[0-9]{1,2}[- ][a-z]{3,9}[- ][0-9]{2}", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex YearFirstOrNamedMonth();

    [GeneratedRegex(@"^(?<first>[0-9]{1,2})(?<mark>[-/.]) ?(?<second>[0-9]{1,2})\k<mark> ?(?<rest>[0-9]{2}.*)$", RegexOptions.CultureInvariant)]
    private static partial Regex DayAndMonth();
}
