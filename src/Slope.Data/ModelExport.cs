namespace Slope.Data;

/// <summary>The forms in which a model's coefficients can be exported.</summary>
public enum ExportFormat
{
    /// <summary>The variants' weights under the header ID A1 BETA, for <c>plink --score FILE header</c>.</summary>
    Plink,

    /// <summary>A table of features and coefficients, which starts with any intercept.</summary>
    Csv,
}

/// <summary>Writes a model's coefficients for other programs, in the data's own units and at full precision.</summary>
public static class ModelExport
{
    /// <summary>Writes the whole table, or nothing. Returns a warning for each way in which a score from it will differ from the model's.</summary>
    /// <exception cref="ArgumentException">The model has no such form.</exception>
    public static IReadOnlyList<string> Write(SlopeModel model, ExportFormat format, TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(output);
        List<string> warnings = [];
        string[] lines = format switch
        {
            ExportFormat.Plink => PlinkWeights.Lines(model, warnings),
            ExportFormat.Csv => [.. Table(model, warnings)],
            _ => throw Choices.Undefined(format),
        };
        Array.ForEach(lines, output.WriteLine);
        return warnings;
    }

    private static IEnumerable<string> Table(SlopeModel model, List<string> warnings)
    {
        if (model.FarSlopes is not null)
        {
            warnings.Add("The table is linear everywhere, whereas Slope holds a blend back at values far outside the range that it saw.");
        }

        bool hasSeveral = model.HasSeveralOutputs;
        string Row(string name, string? label, double value) => $"{CsvText.Cell(name)},{(hasSeveral ? $"{CsvText.Cell(label!)}," : "")}{CsvText.Number(value)}";
        bool hasIntercept = model.Schema.Form.Intercept || model.Intercepts[0] != 0;
        return
        [
            hasSeveral ? $"feature,{(model.ResponseNames.Count > 0 ? "response" : "class")},coefficient" : "feature,coefficient",
            .. hasIntercept ? model.Intercepts.Select((value, output) => Row("(intercept)", model.OutputName(output), value)) : [],
            .. model.Terms.Select(term => Row(term.Name, term.OutputName, term.Coefficient)),
        ];
    }
}
