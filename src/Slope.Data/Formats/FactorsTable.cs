using System.Globalization;

namespace Slope.Data;

/// <summary>Reads a table of two columns: a feature's name and its penalty factor.</summary>
internal static class FactorsTable
{
    public static Dictionary<string, double> Read(Reading reading, RecordReader text)
    {
        var factors = new Dictionary<string, double>(StringComparer.Ordinal);
        foreach ((int line, string feature, string written) in new FeatureTable(reading, "factor", (_, second) => IsHeading(reading, second)).Rows(text))
        {
            double factor = Number(reading, written) is { } number and >= 0 and < double.PositiveInfinity ? number
                : throw reading.Error(line, $"The factor of {Words.Quote(feature)} is {Words.Quote(written)}, but a factor is a finite number from 0 up. To leave a feature out, give --ignore.");
            if (!factors.TryAdd(feature, factor) && factors[feature] != factor)
            {
                throw reading.Error(line, $"{Words.Quote(feature)} has two different factors.");
            }
        }

        return factors;
    }

    /// <summary>A word that is neither a number nor what programs write in place of one.</summary>
    private static bool IsHeading(Reading reading, string text) =>
        text is [var first, ..] && char.IsLetter(first) && Number(reading, text) is null && Spelling.Key(text) is not ("INF" or "NA" or "NULL");

    /// <summary>A factor has no thousands, so a comma in it is a decimal mark.</summary>
    private static double? Number(Reading reading, string text) =>
        double.TryParse(reading.Options.DecimalMark == DecimalMark.Point ? text : text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;
}
