using System.Globalization;
using System.Text.Json;
using Slope.Data;

namespace Slope.Cli;

/// <summary>A model's predictions, one for every data row of the file: a row that was left out keeps its place, as NA or null.</summary>
internal sealed class PredictedRows
{
    private readonly SlopeModel model;
    private readonly IReadOnlyList<int> dropped;
    private readonly IReadOnlyList<string>? samples;

    /// <summary>Each kept row's mean, relative risk or positive class's probability, or its probability of every class.</summary>
    private readonly double[][] numbers;
    private readonly string[]? classes;
    private readonly double[] times;

    /// <summary>Each kept row's survival at the times, if there are any.</summary>
    private readonly double[][]? survival;

    public PredictedRows(SlopeModel model, ReadResult rows, double[] times)
    {
        survival = times.Length > 0 ? model.PredictSurvival(rows.Dataset, times) : null;
        (this.model, this.times, dropped, samples) = (model, times, rows.DroppedRows, rows.Samples);
        numbers = model.Family == Family.Multinomial ? model.PredictProbabilities(rows.Dataset) : [.. model.Predict(rows.Dataset).Chunk(1)];
        classes = model.ClassLabels.Count > 0 ? model.PredictClasses(rows.Dataset) : null;
    }

    public void WriteCsv(TextWriter output)
    {
        IEnumerable<string> labels = model.Family == Family.Binomial ? model.ClassLabels.TakeLast(1) : model.ClassLabels;
        string[] header = classes is null ? ["prediction", .. times.Select(time => FormattableString.Invariant($"S({time})"))] : [.. labels.Select(label => Cell($"P({label})")), "class"];
        output.WriteLine(string.Join(',', header));
        foreach (int? place in Places())
        {
            IEnumerable<string> cells = place is { } row ? numbers[row].Concat(survival?[row] ?? []).Select(number => number.ToString(CultureInfo.InvariantCulture)) : header.Select(_ => "NA");
            output.WriteLine(string.Join(',', place is null || classes is null ? cells : cells.Append(Cell(classes[place.Value]))));
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteArray(json, "predictions", Places(), row => WriteNumbers(json, numbers[row]));
        if (survival is not null)
        {
            WriteArray(json, "times", times.Select((_, index) => (int?)index), index => json.WriteNumberValue(times[index]));
            WriteArray(json, "survival", Places(), row => WriteList(json, survival[row]));
        }

        if (classes is not null)
        {
            WriteArray(json, "classes", Places(), row => json.WriteStringValue(classes[row]));
            WriteArray(json, "labels", model.ClassLabels.Select((_, index) => (int?)index), index => json.WriteStringValue(model.ClassLabels[index]));
        }

        if (samples is not null)
        {
            WriteArray(json, "samples", samples.Select((_, index) => (int?)index), index => json.WriteStringValue(samples[index]));
        }

        json.WriteEndObject();
    }

    /// <summary>A user's text as a cell that neither a spreadsheet nor a terminal acts on. A label like -1 stays a number.</summary>
    private static string Cell(string text)
    {
        bool isFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..] && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number));
        string safe = (isFormula ? "'" : "") + Display.Text(text);
        return safe.AsSpan().ContainsAny(',', '"', ';') ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    private static void WriteArray(Utf8JsonWriter json, string name, IEnumerable<int?> places, Action<int> write)
    {
        json.WriteStartArray(name);
        foreach (int? place in places)
        {
            if (place is { } index)
            {
                write(index);
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndArray();
    }

    private static void WriteNumbers(Utf8JsonWriter json, double[] row)
    {
        if (row is [var only])
        {
            json.WriteNumberValue(only);
            return;
        }

        WriteList(json, row);
    }

    private static void WriteList(Utf8JsonWriter json, double[] row)
    {
        json.WriteStartArray();
        Array.ForEach(row, json.WriteNumberValue);
        json.WriteEndArray();
    }

    /// <summary>For each row of the file, its place among the kept rows, or null.</summary>
    private IEnumerable<int?> Places()
    {
        for (int row = 0, skipped = 0; row < numbers.Length + dropped.Count; row++)
        {
            bool isDropped = skipped < dropped.Count && dropped[skipped] == row;
            yield return isDropped ? null : row - skipped;
            skipped += isDropped ? 1 : 0;
        }
    }
}
