namespace Slope.Data;

/// <summary>Reads a table of two columns: a feature's name and its group's label.</summary>
internal static class GroupsTable
{
    public static Dictionary<string, string> Read(Reading reading, RecordReader text)
    {
        var groups = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach ((int line, string feature, string group) in new FeatureTable(reading, "group", IsHeader).Rows(text))
        {
            if (!groups.TryAdd(feature, group) && groups[feature] != group)
            {
                throw reading.Error(line, $"{Words.Quote(feature)} is in both {Words.Quote(groups[feature])} and {Words.Quote(group)}, and groups cannot overlap.");
            }
        }

        return groups;
    }

    private static bool IsHeader(string feature, string group) =>
        Spelling.Key(group) is "GROUP" or "GROUPS" || Spelling.Key(feature) is "FEATURE" or "FEATURES" or "COLUMN" or "VARIABLE" or "PREDICTOR";
}
