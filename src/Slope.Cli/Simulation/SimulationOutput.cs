using static Slope.Printing;

namespace Slope.Cli;

/// <summary>A simulation as JSON, and as a table.</summary>
internal static class SimulationOutput
{
    public static void WriteJson(Utf8JsonWriter json, SimulationResult result, SimulationOptions options)
    {
        PredictionOutput.WriteJson(json, "predicted", result.Prediction);
        WriteObserved(json, "observed", result);
        if (options.Threshold > 0)
        {
            json.WriteStartObject("thresholded");
            json.WriteNumber("threshold", options.Threshold);
            json.WriteObject("predicted", ("tpp", result.ThresholdedTpp.Predicted), ("fdp", result.ThresholdedFdp.Predicted));
            WriteQuantities(json, "observed", ("tpp", result.ThresholdedTpp), ("fdp", result.ThresholdedFdp));
            json.WriteEndObject();
        }

        json.WriteNumber("runs", options.Runs);
        json.WriteNumber("unconvergedRuns", result.UnconvergedRuns);
        json.WriteTexts("brokenAssumptions", result.BrokenAssumptions);
    }

    public static void WriteObserved(Utf8JsonWriter json, string key, SimulationResult? result)
    {
        if (result is null)
        {
            json.WriteNull(key);
            return;
        }

        WriteQuantities(json, key, ("tpp", result.Tpp), ("fdp", result.Fdp), ("mse", result.Mse));
    }

    public static void WriteSummary(TextWriter output, SimulationResult result, SimulationOptions options, bool isPlanted)
    {
        static string[] Row(string label, SimulatedQuantity quantity) => [label, Number(quantity.Predicted), Number(quantity.Mean), Number(quantity.StandardError, 2)];
        string entries = options.Design.Entries == EntryDistribution.T3 ? "t3" : "Gaussian";
        string columns = options.Design.Rho == 0 ? "independent columns" : $"AR({Number(options.Design.Rho)}) columns";
        output.WriteLine($"Penalty: {ModelSummary.Describe(result.Prediction.Penalty)}");
        output.WriteLine($"Problems: {Count(options.Runs, "run")} from seed {options.Seed}, with {(isPlanted ? "signals planted in these columns" : $"{entries} entries and {columns}")}\n");

        string above = $"above {Number(options.Threshold)}";
        string[][] rows = [Row(PredictionOutput.TppLabel, result.Tpp), Row(PredictionOutput.FdpLabel, result.Fdp), Row(PredictionOutput.MseLabel, result.Mse)];
        string[][] thresholded = options.Threshold > 0 ? [Row($"TPP of estimates {above}", result.ThresholdedTpp), Row($"FDP of estimates {above}", result.ThresholdedFdp)] : [];
        Display.Table(output, ["", "predicted", "observed", "std. error"], [.. rows, .. thresholded]);
        if (result.BrokenAssumptions.Count > 0)
        {
            output.WriteLine("\nThese problems break the theory's assumptions, so trust the observed column.");
        }
    }

    private static void WriteQuantities(Utf8JsonWriter json, string key, params (string Name, SimulatedQuantity Quantity)[] quantities)
    {
        json.WriteStartObject(key);
        foreach ((string name, SimulatedQuantity quantity) in quantities)
        {
            json.WriteObject(name, ("mean", quantity.Mean), ("standardError", quantity.StandardError), ("standardDeviation", quantity.StandardDeviation));
        }

        json.WriteEndObject();
    }
}
