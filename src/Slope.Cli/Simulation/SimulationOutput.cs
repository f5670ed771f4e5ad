using System.Text.Json;
using static Slope.Cli.Display;

namespace Slope.Cli;

/// <summary>A simulation as JSON, and as a table.</summary>
internal static class SimulationOutput
{
    public static void WriteJson(Utf8JsonWriter json, SimulationResult result, SimulationOptions options)
    {
        json.WriteStartObject();
        json.WritePropertyName("predicted");
        PredictionOutput.WriteJson(json, result.Prediction);
        WriteObserved(json, "observed", result);
        if (options.Threshold > 0)
        {
            json.WriteStartObject("thresholded");
            json.WriteNumber("threshold", options.Threshold);
            json.WriteStartObject("predicted");
            json.WriteNumber("tpp", result.ThresholdedTpp.Predicted);
            json.WriteNumber("fdp", result.ThresholdedFdp.Predicted);
            json.WriteEndObject();
            json.WriteStartObject("observed");
            WriteQuantities(json, ("tpp", result.ThresholdedTpp), ("fdp", result.ThresholdedFdp));
            json.WriteEndObject();
            json.WriteEndObject();
        }

        json.WriteNumber("runs", options.Runs);
        json.WriteNumber("unconvergedRuns", result.UnconvergedRuns);
        json.WriteStartArray("brokenAssumptions");
        foreach (string sentence in result.BrokenAssumptions)
        {
            json.WriteStringValue(sentence);
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    public static void WriteObserved(Utf8JsonWriter json, string key, SimulationResult? result)
    {
        if (result is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        WriteQuantities(json, ("tpp", result.Tpp), ("fdp", result.Fdp), ("mse", result.Mse));
        json.WriteEndObject();
    }

    public static void WriteSummary(TextWriter output, SimulationResult result, SimulationOptions options, bool isPlanted)
    {
        static string[] Row(string label, SimulatedQuantity quantity) => [label, Number(quantity.Predicted), Number(quantity.Mean), Number(quantity.StandardError, 2)];
        Penalty penalty = result.Prediction.Penalty;
        string shape = penalty.Split is { } split ? $", ratio {Number(penalty.Ratio)}, {split}" : penalty.Q is { } q ? $", q {Number(q)}" : "";
        string entries = options.Design.Entries == EntryDistribution.T3 ? "t3" : "Gaussian";
        string columns = options.Design.Rho == 0 ? "independent columns" : $"AR({Number(options.Design.Rho)}) columns";
        output.WriteLine($"Penalty: {Choices.Spell(penalty.Kind)}, lambda {Number(penalty.Lambda)}{shape}");
        output.WriteLine($"Problems: {Count(options.Runs, "run")} from seed {options.Seed}, with {(isPlanted ? "signals planted in these columns" : $"{entries} entries and {columns}")}\n");

        string above = $"above {Number(options.Threshold)}";
        string[][] rows = [Row("TPP (true signals found)", result.Tpp), Row("FDP (finds that are false)", result.Fdp), Row("MSE (per coefficient)", result.Mse)];
        string[][] thresholded = options.Threshold > 0 ? [Row($"TPP of estimates {above}", result.ThresholdedTpp), Row($"FDP of estimates {above}", result.ThresholdedFdp)] : [];
        Table(output, ["", "predicted", "observed", "std. error"], [.. rows, .. thresholded]);
        if (result.BrokenAssumptions.Count > 0)
        {
            output.WriteLine("\nThese problems break the theory's assumptions, so trust the observed column.");
        }
    }

    private static void WriteQuantities(Utf8JsonWriter json, params (string Key, SimulatedQuantity Quantity)[] quantities)
    {
        foreach ((string key, SimulatedQuantity quantity) in quantities)
        {
            json.WriteStartObject(key);
            json.WriteNumber("mean", quantity.Mean);
            PredictionOutput.WriteNumber(json, "standardError", quantity.StandardError);
            PredictionOutput.WriteNumber(json, "standardDeviation", quantity.StandardDeviation);
            json.WriteEndObject();
        }
    }
}
