namespace Slope.Cli;

/// <summary>What the JSON of a result says of the summary statistics behind it.</summary>
internal static class StatisticsJson
{
    /// <summary>Prints one JSON object, with the member "ld" if the data set holds summary statistics.</summary>
    public static void WriteJson(this Terminal terminal, Action<Utf8JsonWriter> writeMembers, Dataset data) => terminal.WriteJson(json =>
    {
        writeMembers(json);
        if (data.Statistics is { } statistics)
        {
            json.WriteStartObject("ld");
            json.WriteBoolean("ownRows", statistics.HasOwnRows);
            json.WriteNumbers(("rows", statistics.PanelRows), ("shrinkage", statistics.Shrinkage), ("blocks", statistics.Blocks), ("betweenBlocks", statistics.BetweenBlocks));
            json.WriteTexts("disagreeing", statistics.Disagreeing);
            json.WriteEndObject();
        }
    });
}
