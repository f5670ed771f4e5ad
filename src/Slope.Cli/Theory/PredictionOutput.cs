namespace Slope.Cli;

/// <summary>A prediction as JSON, and as a table.</summary>
internal static class PredictionOutput
{
    public const string TppLabel = "TPP (true signals found)";
    public const string FdpLabel = "FDP (finds that are false)";
    public const string MseLabel = "MSE (per coefficient)";

    private static readonly (string Key, string Label, Func<TheoryPrediction, double?> Read)[] Fields =
    [
        ("tpp", TppLabel, prediction => prediction.Tpp),
        ("fdp", FdpLabel, prediction => prediction.Fdp),
        ("mse", MseLabel, prediction => prediction.Mse),
        ("lambda1", "lambda1 (highest level)", prediction => prediction.Lambda1),
        ("lambda2", "lambda2 (lowest level)", prediction => prediction.Lambda2),
        ("split", "split", prediction => prediction.Split),
        ("tau", "tau (effective noise)", prediction => prediction.Tau),
        ("alpha1", "alpha1 (normalized)", prediction => prediction.Alpha1),
        ("alpha2", "alpha2 (normalized)", prediction => prediction.Alpha2),
        ("zeroThreshold", "zero-threshold (normalized)", prediction => prediction.ZeroThreshold),
        ("sharedMagnitude", "shared magnitude (normalized)", prediction => prediction.SharedMagnitude),
    ];

    /// <summary>Writes a prediction's numbers into the current object.</summary>
    public static void WriteJson(Utf8JsonWriter json, TheoryPrediction prediction)
    {
        foreach (var (key, _, read) in Fields)
        {
            json.WriteNumberOrNull(key, read(prediction));
        }
    }

    /// <summary>Writes a prediction, or null, under a key.</summary>
    public static void WriteJson(Utf8JsonWriter json, string key, TheoryPrediction? prediction)
    {
        if (prediction is null)
        {
            json.WriteNull(key);
        }
        else
        {
            json.WriteObject(key, [.. Fields.Select(field => (field.Key, field.Read(prediction)))]);
        }
    }

    /// <summary>Writes predictions side by side, each under its title.</summary>
    public static void WriteTable(TextWriter output, params (string Title, TheoryPrediction? Prediction)[] columns)
    {
        IEnumerable<string[]> rows =
            from field in Fields
            let values = columns.Select(column => column.Prediction is { } prediction ? field.Read(prediction) : null).ToArray()
            where values.Any(value => value is not null)
            select (string[])[field.Label, .. values.Select(value => Printing.Number(value))];
        Display.Table(output, ["", .. columns.Select(column => column.Title)], rows);
    }
}
