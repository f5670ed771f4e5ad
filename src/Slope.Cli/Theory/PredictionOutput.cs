using System.Text.Json;

namespace Slope.Cli;

/// <summary>A prediction as JSON, and as a table.</summary>
internal static class PredictionOutput
{
    private static readonly (string Key, string Label, Func<TheoryPrediction, double?> Read)[] Fields =
    [
        ("tpp", "TPP (true signals found)", prediction => prediction.Tpp),
        ("fdp", "FDP (finds that are false)", prediction => prediction.Fdp),
        ("mse", "MSE (per coefficient)", prediction => prediction.Mse),
        ("lambda1", "lambda1 (highest level)", prediction => prediction.Lambda1),
        ("lambda2", "lambda2 (lowest level)", prediction => prediction.Lambda2),
        ("split", "split", prediction => prediction.Split),
        ("tau", "tau (effective noise)", prediction => prediction.Tau),
        ("alpha1", "alpha1 (normalized)", prediction => prediction.Alpha1),
        ("alpha2", "alpha2 (normalized)", prediction => prediction.Alpha2),
        ("zeroThreshold", "zero-threshold (normalized)", prediction => prediction.ZeroThreshold),
        ("sharedMagnitude", "shared magnitude (normalized)", prediction => prediction.SharedMagnitude),
    ];

    /// <summary>Writes a prediction, or null, as the next JSON value.</summary>
    public static void WriteJson(Utf8JsonWriter json, TheoryPrediction? prediction)
    {
        if (prediction is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        foreach (var (key, _, read) in Fields)
        {
            WriteNumber(json, key, read(prediction));
        }

        json.WriteEndObject();
    }

    public static void WriteNumber(Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    /// <summary>Writes predictions side by side, each under its title.</summary>
    public static void WriteTable(TextWriter output, params (string Title, TheoryPrediction? Prediction)[] columns)
    {
        IEnumerable<string[]> rows =
            from field in Fields
            let values = columns.Select(column => column.Prediction is { } prediction ? field.Read(prediction) : null).ToArray()
            where values.Any(value => value is not null)
            select (string[])[field.Label, .. values.Select(value => Display.Number(value))];
        Display.Table(output, ["", .. columns.Select(column => column.Title)], rows);
    }
}
