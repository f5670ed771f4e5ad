using System.Text.Json;
using static Slope.Cli.Display;

namespace Slope.Cli;

/// <summary>A selection as JSON, and as a readable summary.</summary>
internal static class SelectionOutput
{
    private const int ShownMembers = 3;

    public static void WriteJson(Utf8JsonWriter json, SelectionResult result)
    {
        json.WriteStartObject();
        json.WriteNumber("q", result.Q);
        json.WriteString("method", SelectionResult.Method);
        json.WriteNumber("clusters", result.Clusters.Count);
        json.WriteNumber("threshold", result.Threshold);
        json.WriteString("positiveClass", result.PositiveClass);
        json.WriteStartArray("discoveries");
        foreach (FeatureCluster found in result.Discoveries)
        {
            json.WriteStartObject();
            json.WriteString("lead", found.Lead);
            WriteTexts(json, "features", found.Features);
            json.WriteNumber("pValue", found.PValue);
            json.WriteNumber("weightedPValue", found.WeightedPValue);
            json.WriteNumber("direction", found.Direction);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (result.Check is { } check)
        {
            json.WriteStartObject("check");
            WriteRate(json, "fdr", check.Fdr);
            WriteRate(json, "power", check.Power);
            json.WriteNumber("runs", check.Runs);
            json.WriteNumber("signals", check.Signals);
            json.WriteNumber("size", check.Size);
            json.WriteEndObject();
        }

        WriteTexts(json, "warnings", result.Warnings);
        json.WriteEndObject();
    }

    public static void WriteSummary(TextWriter output, SelectionResult result, bool allMembers)
    {
        output.WriteLine(Text(SelectionWords.Outcome(result)));
        output.WriteLine(Text(SelectionWords.Setting(result)));
        output.WriteLine();
        if (result.Discoveries.Count > 0)
        {
            int shown = allMembers ? int.MaxValue : ShownMembers;
            Table(
                output,
                ["lead", "direction", "p-value", "size", "other members"],
                result.Discoveries.Select(found => new[] { found.Lead, found.Direction > 0 ? "+" : "-", SelectionWords.PValue(found.PValue), $"{found.Columns.Count}", SelectionWords.Others(found, shown) }),
                lastIsText: true);
            output.WriteLine();
        }

        output.WriteLine(Text(SelectionWords.Reading(result)));
        output.WriteLine(result.Check is { } check ? SelectionWords.Checked(check) : "--check measures the false discovery rate and the power on these columns.");
    }

    private static void WriteRate(Utf8JsonWriter json, string key, MeasuredRate rate)
    {
        json.WriteStartObject(key);
        json.WriteNumber("mean", rate.Mean);
        json.WriteNumber("standardError", rate.StandardError);
        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, string key, IEnumerable<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
