using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>Turns the <see cref="ReadOptions.Event"/> column into 1 for an event and 0 for a censored row, from whichever two values it has.</summary>
internal static partial class EventColumn
{
    /// <summary>Words in capitals and without spaces. Yes and no answer the column's name, while the others speak for themselves.</summary>
    private static readonly string[] EventWords = ["DEAD", "DIED", "DEATH", "DECEASED", "EXPIRED", "EVENT", "FAILED", "FAILURE", "RELAPSE", "RELAPSED", "RECURRED", "RECURRENCE", "PROGRESSED", "PROGRESSION", "RECURRED/PROGRESSED"];
    private static readonly string[] CensoredWords = ["ALIVE", "LIVING", "SURVIVED", "CENSORED", "CENSOR", "NOEVENT", "EVENTFREE", "DISEASEFREE", "PROGRESSIONFREE", "NORELAPSE", "NORECURRENCE", "NOPROGRESSION"];
    private static readonly string[] Yes = ["1", "YES", "Y", "T"];
    private static readonly string[] No = ["0", "NO", "N", "F"];

    public static void Read(Column column, string? eventValue)
    {
        Reading reading = column.Table.Reading;
        string[] texts = ColumnScan.ReadTexts(column.Table, column)[0];
        string?[] keys = [.. texts.Select((text, row) => double.IsNaN(column.Values[row]) && !reading.Cells.Read(text).Has(Traits.Text) ? null : Key(reading, text))];
        var values = new OrderedDictionary<string, string>(keys.Zip(texts).Where(cell => cell.First is not null).DistinctBy(cell => cell.First).Select(cell => KeyValuePair.Create(cell.First!, cell.Second)));
        string name = Words.Quote(column.Name);
        if (values.Count > 2)
        {
            throw reading.Error(
                column.Table.Lines[column.Table.PositionOf(Array.IndexOf(keys, values.GetAt(2).Key))],
                column,
                $"{Words.Quote(values.GetAt(2).Value)} is a third status: the column has {Words.List(values.Values)}. ReadOptions.Event and ReadOptions.EventValue take two, an event and censoring. "
                + "Recode the column, with any competing event as censored, and NA for a status that is missing.");
        }

        string marker = eventValue is null
            ? Guess([.. values.Keys]) ?? throw reading.Error($"The column {name} has {Words.List(values.Values)}, and it is not clear which marks an event. Name that one with ReadOptions.EventValue.")
            : values.ContainsKey(Key(reading, eventValue.Trim())) ? Key(reading, eventValue.Trim())
            : throw reading.Error($"The column {name} does not have the value {Words.Quote(eventValue)} that ReadOptions.EventValue names. It has {Words.List(values.Values)}.");
        column.Values = Array.ConvertAll(keys, key => key is null ? double.NaN : key == marker ? 1 : 0);
        if (eventValue is null && values.TryGetValue(marker, out string? written))
        {
            Report(column, marker, written, values.Where(value => value.Key != marker).Select(value => value.Value).FirstOrDefault());
        }
    }

    private static void Report(Column column, string marker, string written, string? other)
    {
        Reading reading = column.Table.Reading;
        if (marker != "1")
        {
            reading.Note($"Took {Words.Quote(written)} in {Words.Quote(column.Name)} for an event, in {Printing.Count(column.Values.Count(value => value == 1), "row")}{(other is null ? "" : $", and {Words.Quote(other)} for censoring")} (ReadOptions.EventValue overrides).");
        }

        if (!NamesEvent(marker) && CensoringName().IsMatch(column.Name))
        {
            reading.Warn(
                $"The name {Words.Quote(column.Name)} suggests that {Words.Quote(written)} marks a censored row, but it was taken for an event, which would reverse the effects. "
                + $"If it does mean censored, set ReadOptions.EventValue = \"{other ?? "0"}\". If not, ReadOptions.EventValue = \"{written}\" ends this warning.");
        }
    }

    /// <summary>The key of an event, by the usual codings: 1 and 0, R's 2 and 1, yes and no, and words.</summary>
    private static string? Guess(string[] keys)
    {
        bool? IsEvent(string key) => NamesEvent(key) || Yes.Contains(key) ? true : key is ['0', ':', ..] || CensoredWords.Contains(key) || No.Contains(key) ? false : null;
        return keys.Contains("2") && keys.All(key => key is "1" or "2") ? "2"
            : keys.Any(key => IsEvent(key) is null) || keys.DistinctBy(IsEvent).Count() < keys.Length ? null
            : keys.FirstOrDefault(key => IsEvent(key) == true, "1");
    }

    /// <summary>cBioPortal starts an event with 1, and censoring with 0, as in 1:DECEASED and 0:LIVING.</summary>
    private static bool NamesEvent(string key) => key is ['1', ':', .. var word] ? !CensoredWords.Contains(word) : EventWords.Contains(key);

    /// <summary>What 1, 1.0, 1,0 and true share, or Dead and DEAD, or Disease-free and Disease Free.</summary>
    private static string Key(Reading reading, string text) =>
        reading.Cells.Read(text) is { IsNumber: true } cell ? (cell.Value + 0.0).ToString(CultureInfo.InvariantCulture) : InnerMarks().Replace(Spelling.LevelKey(text), "");

    [GeneratedRegex(@"(?<=\p{L})[ _-](?=\p{L})|(?<=:) ", RegexOptions.CultureInvariant)]
    private static partial Regex InnerMarks();

    /// <summary>CNSR is CDISC's name for a column in which 1 is censored.</summary>
    [GeneratedRegex(@"(?i:cnsr|(?<!un|not.?|li|in)cens(?!us))|((?<!\p{L})|(?=\p{Lu}))(?i:alive|living|surviv(ed|or|ing)|event.?free)", RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex CensoringName();
}
