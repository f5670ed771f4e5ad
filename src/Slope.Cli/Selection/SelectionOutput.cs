using static Slope.Printing;

namespace Slope.Cli;

/// <summary>A selection as JSON, and as a readable summary.</summary>
internal static class SelectionOutput
{
    private const int ShownMembers = 3;

    public static void WriteJson(Utf8JsonWriter json, SelectionResult result)
    {
        json.WriteNumber("q", result.Q);
        json.WriteString("method", SelectionResult.Method);
        json.WriteNumber("clusters", result.Clusters.Count);
        json.WriteNumber("threshold", result.Threshold);
        json.WriteString("positiveClass", result.PositiveClass);
        json.WriteObjects("discoveries", result.Discoveries, found =>
        {
            json.WriteString("lead", found.Lead);
            json.WriteTexts("features", found.Features);
            json.WriteNumber("pValue", found.PValue);
            json.WriteNumber("weightedPValue", found.WeightedPValue);
            json.WriteNumber("direction", found.Direction);
            json.WriteNumber("probability", found.Probability);
            json.WriteTexts("credibleSet", found.CredibleSet);
            SignalOutput.WriteInterval(json, "effect", found.Effect);
            if (found.Position is { } position)
            {
                json.WriteString("chromosome", found.Chromosome);
                json.WriteNumber("position", position);
            }
        });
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

        json.WriteTexts("warnings", result.Warnings);
    }

    public static void WriteSummary(TextWriter output, SelectionResult result, bool allMembers)
    {
        output.WriteLine(Plain(SelectionSummary.Outcome(result)));
        output.WriteLine(Plain(SelectionSummary.Setting(result)));
        output.WriteLine();
        if (result.Discoveries.Count > 0)
        {
            int shown = allMembers ? int.MaxValue : ShownMembers;
            (string[] header, IEnumerable<string[]> rows) = SelectionSummary.Table(result);
            Display.Table(output, [.. header, "credible set"], rows.Zip(result.Discoveries, (cells, found) => (string[])[.. cells, List(found.CredibleSet, shown)]), lastIsText: true);
            output.WriteLine();
        }

        FeatureCluster[] withOthers = [.. result.Discoveries.Where(found => allMembers && found.Columns.Count > 1)];
        if (withOthers.Length > 0)
        {
            Display.Table(output, ["lead", "other members of its cluster"], withOthers.Select(found => new[] { found.Lead, SelectionSummary.Others(found, int.MaxValue) }), lastIsText: true);
            output.WriteLine();
        }

        output.WriteLine(Plain(SelectionSummary.Reading(result)));
        if (result.Check is not null || !result.Schema.IsFromStatistics)
        {
            output.WriteLine(result.Check is { } check ? SelectionSummary.Checked(check) : "--check measures the false discovery rate and the power on these columns.");
        }
    }

    private static void WriteRate(Utf8JsonWriter json, string key, MeasuredRate rate) => json.WriteObject(key, ("mean", rate.Mean), ("standardError", rate.StandardError));
}
