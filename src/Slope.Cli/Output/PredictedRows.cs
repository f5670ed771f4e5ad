namespace Slope.Cli;

/// <summary>A model's predictions, one for every data row of the file: a row that was left out keeps its place, as NA or null.</summary>
internal sealed class PredictedRows
{
    private readonly SlopeModel model;
    private readonly bool areScores;
    private readonly IReadOnlyList<int> dropped;
    private readonly SampleNames? samples;
    private readonly VariantCoverage? variants;

    /// <summary>Each kept row's mean, relative risk or positive class's probability, its probability of every class, or its mean of every response. Without covariates, its scores.</summary>
    private readonly double[][] numbers;
    private readonly string[]? classes;
    private readonly double[] times;

    /// <summary>Each kept row's survival at the times, if there are any.</summary>
    private readonly double[][]? survival;

    public PredictedRows(SlopeModel model, ReadResult rows, double[] times, bool withoutCovariates)
    {
        Dataset data = rows.Dataset;
        survival = times.Length > 0 ? model.PredictSurvival(data, times) : null;
        (this.model, this.times, areScores, dropped, samples, variants) = (model, times, withoutCovariates, rows.DroppedRows, rows.Names, rows.Variants);
        double[]? scores = withoutCovariates ? model.ScoresWithoutCovariates(data) : null;
        numbers = scores is not null ? [.. Enumerable.Range(0, data.Rows).Select(row => model.Intercepts.Select((_, output) => scores[(output * data.Rows) + row]).ToArray())]
            : Predictions.Means(model, data);
        classes = model.ClassLabels.Count > 0 && !withoutCovariates ? model.PredictClasses(data) : null;
    }

    private string[] Header =>
        classes is not null ? [.. model.ClassLabels.Skip(model.HasSeveralOutputs ? 0 : 1).Select(label => CsvText.Cell($"P({label})")), "class"]
        : model.HasSeveralOutputs ? [.. model.Schema.OutputNames.Select(name => CsvText.Cell(areScores ? $"score({name})" : name))]
        : ["prediction", .. times.Select(time => FormattableString.Invariant($"S({time})"))];

    /// <summary>Names need their families only if they repeat across them.</summary>
    public void WriteCsv(TextWriter output, bool withNames)
    {
        (string Title, string[] Cells)[] names = !withNames ? []
            : samples!.RepeatAcrossFamilies ? [("FID", samples.Families!), ("IID", samples.Names)]
            : [(samples.Families is null ? "sample" : "IID", samples.Names)];
        string[] header = Header;
        output.WriteLine(string.Join(',', names.Select(column => column.Title).Concat(header)));
        foreach ((int position, int? place) in Places().Index())
        {
            IEnumerable<string> cells = place is { } row ? numbers[row].Concat(survival?[row] ?? []).Select(CsvText.Number) : header.Select(_ => "NA");
            cells = place is null || classes is null ? cells : cells.Append(CsvText.Cell(classes[place.Value]));
            output.WriteLine(string.Join(',', names.Select(column => CsvText.Cell(column.Cells[position])).Concat(cells)));
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        WriteRows(json, "predictions", row => WriteNumbers(json, numbers[row]));
        if (survival is not null)
        {
            json.WriteArray("times", times, json.WriteNumberValue);
            WriteRows(json, "survival", row => WriteList(json, survival[row]));
        }

        if (classes is not null)
        {
            WriteRows(json, "classes", row => json.WriteStringValue(classes[row]));
        }

        json.WriteTexts("labels", classes is not null || model.HasSeveralOutputs ? model.Schema.OutputNames : null);
        json.WriteTexts("samples", samples?.Names);
        json.WriteTexts("families", samples?.Families);
        if (variants is not null)
        {
            json.WriteStartObject("variants");
            json.WriteNumber("used", variants.Used);
            json.WriteNumber("matched", variants.Matched);
            json.WriteNumber("missingVariance", variants.MissingVariance);
            json.WriteTexts("absent", variants.Absent);
            json.WriteEndObject();
        }
    }

    /// <summary>An array with a value for each kept row, and null for each row that was left out.</summary>
    private void WriteRows(Utf8JsonWriter json, string key, Action<int> writeValue) => json.WriteArray(key, Places(), place =>
    {
        if (place is { } row)
        {
            writeValue(row);
        }
        else
        {
            json.WriteNullValue();
        }
    });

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
