using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>Reads a table of two columns: a feature's name and its penalty factor.</summary>
internal static partial class FactorsTable
{
    public static Dictionary<string, double> Read(Reading reading, RecordReader text)
    {
        List<(int Line, string Feature, string Value)> rows = new FeatureTable(reading, "factor", (_, second) => IsHeading(second)).Rows(text);
        bool hasDecimalComma = reading.Options.DecimalMark is { } mark ? mark == DecimalMark.Comma : rows.Exists(row => row.Value.Contains(',') && !MayBeThousands().IsMatch(row.Value));
        var factors = new Dictionary<string, double>(StringComparer.Ordinal);
        foreach ((int line, string feature, string written) in rows)
        {
            string subject = $"The factor of {Words.Quote(feature)} is {Words.Quote(written)}";
            if (!hasDecimalComma && MayBeThousands().IsMatch(written))
            {
                throw reading.Error(line, $"{subject}, whose comma may mark thousands or a fraction. Write it with a point, or with neither.");
            }

            double factor = Number(hasDecimalComma ? written.Replace(',', '.') : written) is { } number and >= 0 and < double.PositiveInfinity ? number
                : throw reading.Error(line, $"{subject}, but a factor is a finite number from 0 up. To leave a feature out, set ReadOptions.Ignore.");
            if (!factors.TryAdd(feature, factor) && factors[feature] != factor)
            {
                throw reading.Error(line, $"{Words.Quote(feature)} has two different factors.");
            }
        }

        return factors;
    }

    /// <summary>A word that is neither a number nor what programs write in place of one.</summary>
    private static bool IsHeading(string text) =>
        text is [var first, ..] && char.IsLetter(first) && Number(text) is null && Spelling.Key(text) is not ("INF" or "NA" or "N/A" or "NULL");

    private static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    [GeneratedRegex("^[1-9][0-9]{0,2}(,[0-9]{3})+$", RegexOptions.CultureInvariant)]
    private static partial Regex MayBeThousands();
}
