using static Slope.Printing;

namespace Slope.Cli;

/// <summary>A learned signal as JSON, and as a readable summary.</summary>
internal static class SignalOutput
{
    private const int MostShown = 20;

    /// <summary>Beyond the first few, a feature is listed only at this probability or more.</summary>
    private const double LeastShownProbability = 0.2;

    private const int FewestShown = 5;

    public static void WriteJson(Utf8JsonWriter json, SignalResult signal)
    {
        WriteEstimates(json, signal);
        json.WriteNumberOrNull("twoLevelGain", signal.TwoLevelGain);
        json.WriteString("positiveClass", signal.PositiveClass);
        WriteTrust(json, signal);
        json.WriteStartObject("features");
        foreach (FeatureSignal feature in signal.Features)
        {
            json.WriteStartObject(feature.Name);
            json.WriteNumber("probability", feature.Probability);
            WriteInterval(json, "effect", feature.Effect);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    /// <summary>The signal that a result rests on, or nothing if it was given.</summary>
    public static void WriteLearned(Utf8JsonWriter json, SignalResult? signal)
    {
        if (signal is not null)
        {
            json.WriteStartObject("learned");
            WriteEstimates(json, signal);
            WriteTrust(json, signal);
            json.WriteEndObject();
        }
    }

    /// <summary>What one model's selection holds, or null if no signal could be learned.</summary>
    public static void WriteSelection(Utf8JsonWriter json, SignalResult? signal, SlopeModel model)
    {
        if (signal is null)
        {
            json.WriteNull("selection");
            return;
        }

        json.WriteStartObject("selection");
        WriteRates(json, signal.RatesOf(model));
        WriteTrust(json, signal);
        json.WriteObject("probabilities", [.. model.Support.Except(model.Schema.Form.Keep).Select(feature => (signal.Features[feature].Name, (double?)signal.Features[feature].Probability))]);
        json.WriteEndObject();
    }

    public static void WriteRates(Utf8JsonWriter json, SelectionRates rates)
    {
        WriteInterval(json, "fdp", rates.Fdp);
        WriteInterval(json, "tpp", rates.Tpp);
    }

    public static void WriteTrust(Utf8JsonWriter json, SignalResult signal)
    {
        json.WriteBoolean("converged", signal.Converged);
        json.WriteNumber("iterations", signal.Iterations);
        json.WriteTexts("warnings", signal.Warnings);
    }

    public static void WriteSummary(TextWriter output, SignalResult signal, bool allFeatures)
    {
        output.WriteLine(Plain(SignalSummary.Heading(signal)));
        output.WriteLine(SignalSummary.Outcome(signal));
        output.WriteLine();
        Display.Table(output, ["", "estimate", "5%", "95%"], SignalSummary.Estimates(signal));
        output.WriteLine();
        if (SignalSummary.Sizes(signal) is { } sizes)
        {
            output.WriteLine(sizes);
            output.WriteLine();
        }

        FeatureSignal[] ranked = [.. signal.Ranking.Select(feature => signal.Features[feature])];
        int shown = allFeatures ? ranked.Length : Math.Clamp(ranked.Count(feature => feature.Probability >= LeastShownProbability), FewestShown, MostShown);
        Display.Table(
            output,
            ["feature", "probability", "effect", "5%", "95%"],
            ranked.Take(shown).Select(one => new[] { one.Name, SignalSummary.Probability(one.Probability), Number(one.Effect.Estimate), Number(one.Effect.Lower), Number(one.Effect.Upper) }));
        Display.Omitted(output, ranked.Length - shown);
        output.WriteLine();
        string units = signal.Family == Family.Gaussian && !signal.Schema.IsFromStatistics ? "in the data's units" : $"on {Plain(ModelSummary.LinkScale(signal.Family, signal.Schema))}";
        output.WriteLine($"Effects are medians, {units}. Near copies share one probability between them.");
        output.WriteLine(SignalSummary.Chains(signal));
    }

    public static void WriteInterval(Utf8JsonWriter json, string key, CredibleInterval? interval)
    {
        if (interval is var (estimate, lower, upper))
        {
            json.WriteObject(key, ("estimate", estimate), ("lower", lower), ("upper", upper));
        }
    }

    private static void WriteEstimates(Utf8JsonWriter json, SignalResult signal)
    {
        WriteInterval(json, "signals", signal.Signals);
        WriteInterval(json, "explained", signal.Explained);
        WriteInterval(json, "sigma", signal.Sigma);
        json.WriteNumber("similarSizes", signal.SimilarSizes);
    }
}
