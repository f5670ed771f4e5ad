using static Slope.Printing;

namespace Slope.Cli;

/// <summary>The estimates from one fit, as JSON and as a table.</summary>
internal static class InferenceOutput
{
    /// <summary>Writes members of the current object. The ends of a constant column's interval, which are infinite, are null.</summary>
    public static void WriteJson(Utf8JsonWriter json, InferenceResult inference)
    {
        json.WriteNumberOrNull("tau", inference.Tau);
        json.WriteNumber("estimatedFdp", inference.EstimatedFdp);
        json.WriteNumber("confidence", inference.Confidence);
        json.WriteNumber("degreesOfFreedom", inference.DegreesOfFreedom);
        json.WriteTexts("warnings", inference.Warnings.Select(FlagNames.Translate));
        WriteJson(json, inference.Correlation);
        json.WriteStartObject("features");
        foreach (FeatureEstimate feature in inference.Features)
        {
            json.WriteStartObject(feature.Name);
            json.WriteNumberOrNull("estimate", feature.Estimate);
            json.WriteNumberOrNull("standardError", feature.StandardError);
            json.WriteNumberOrNull("lower", feature.Lower);
            json.WriteNumberOrNull("upper", feature.Upper);
            json.WriteNumberOrNull("pValue", feature.PValue);
            if (feature.Ratio is { } ratio)
            {
                json.WriteObject("ratio", ("estimate", ratio.Estimate), ("lower", ratio.Lower), ("upper", ratio.Upper));
            }

            if (feature.Reference is { } level)
            {
                json.WriteString("reference", level);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static void WriteJson(Utf8JsonWriter json, ColumnCorrelation correlation)
    {
        json.WriteStartObject("correlation");
        json.WriteNumber("typical", correlation.Typical);
        json.WriteNumber("byChance", correlation.ByChance);
        json.WriteNumber("excess", correlation.Excess);
        json.WriteBoolean("correlated", correlation.IsCorrelated);
        json.WriteEndObject();
    }

    public static void WriteSummary(TextWriter output, InferenceResult inference, SlopeModel model, int shown)
    {
        static string End(double value) => Number(double.IsFinite(value) ? value : null);
        HashSet<int> selected = [.. model.Support];
        IEnumerable<string[]> rows =
            from feature in inference.Ranking
            let one = inference.Features[feature]
            select new[] { one.Label, End(one.Shown.Estimate), End(one.Shown.Lower), End(one.Shown.Upper), one.PValue > 0 ? Number(one.PValue, 2) : "<1e-300", selected.Contains(feature) ? "yes" : "" };
        string level = $"with {Number(100 * inference.Confidence, 6)}% intervals";
        shown = inference.RatioName is null ? shown : Math.Max(shown, model.Schema.Form.Keep.Length);

        output.WriteLine();
        output.WriteLine(inference.RatioName is { } ratio
            ? $"Each feature's {ratio} for one unit of it, adjusted for all others and not shrunk by the penalty, {level}:"
            : $"Debiased estimates {level}, at an effective noise tau of {Number(inference.Tau)}:");
        Display.Table(output, ["feature", inference.RatioName ?? "estimate", "lower", "upper", "p-value", "selected"], rows.Take(shown));
        Display.Omitted(output, rows.Count() - shown);
        output.WriteLine("The p-values are not corrected for their number.");
    }
}
