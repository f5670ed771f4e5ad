namespace Slope.Data;

/// <summary>Cells of the CSV that Slope writes.</summary>
internal static class CsvText
{
    /// <summary>A user's text as a cell that neither a spreadsheet nor a terminal acts on. A label like -1 stays a number.</summary>
    public static string Cell(string text)
    {
        bool isFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..] && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number));
        string safe = (isFormula ? "'" : "") + Printing.Plain(text);
        return safe.AsSpan().ContainsAny(',', '"', ';') ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);
}
