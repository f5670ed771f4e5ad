namespace Slope.Data;

/// <summary>Reads a table of two columns: a feature's name and its group's label.</summary>
internal static class GroupsTable
{
    public static Dictionary<string, string> Read(Reading reading, RecordReader text)
    {
        Sample sample = SeparatorGuess.Choose(reading, text, []);
        sample = sample.Width == 1 && reading.Options.Separator is null ? new Sample(reading, text, (byte)' ') : sample;
        var groups = new Dictionary<string, string>(StringComparer.Ordinal);
        text.Restart(sample.Separator, reading.Options.SkipLines ?? 0);
        for (bool isFirst = true; text.NextFilled();)
        {
            if ((text.Record is [(byte)'#', ..] && text.Count != 2) || (text.Line == 1 && text.Record.StartsWith("sep="u8)))
            {
                continue;
            }

            (string feature, string group) = Pair(reading, text);
            bool isHeader = isFirst && (reading.Options.HeaderRows is { } rows ? rows > 0 : IsHeader(feature, group));
            isFirst = false;
            if (!isHeader)
            {
                Add(reading, text.Line, groups, feature, group);
            }
        }

        return groups.Count > 0 ? groups : throw reading.Error("The file lists no groups. Each row needs a feature's name and its group.");
    }

    private static bool IsHeader(string feature, string group) =>
        Spelling.Key(group) is "GROUP" or "GROUPS" || Spelling.Key(feature) is "FEATURE" or "FEATURES" or "COLUMN" or "VARIABLE" or "PREDICTOR";

    private static (string Feature, string Group) Pair(Reading reading, RecordReader text) =>
        text.Count == 2 || (text.Count == 3 && text[2].IsEmpty)
            ? (reading.Cells.Text(text[0]), reading.Cells.Text(text[1]))
            : throw reading.Error(text.Line, $"This row has {Words.Count(text.Count, "cell")}. A groups file has two: a feature's name and its group.");

    private static void Add(Reading reading, int line, Dictionary<string, string> groups, string feature, string group)
    {
        if (feature.Length == 0 || group.Length == 0)
        {
            throw reading.Error(line, $"The {(feature.Length == 0 ? "feature's name" : $"group of {Words.Quote(feature)}")} is empty.");
        }

        if (!groups.TryAdd(feature, group) && groups[feature] != group)
        {
            throw reading.Error(line, $"{Words.Quote(feature)} is in both {Words.Quote(groups[feature])} and {Words.Quote(group)}, and groups cannot overlap.");
        }
    }
}
