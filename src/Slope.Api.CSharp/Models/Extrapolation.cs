namespace Slope;

/// <summary>Finds new rows that are far outside the range that a model saw, as a wrong unit or a typing slip puts them.</summary>
internal static class Extrapolation
{
    /// <summary>A value is far out if it is beyond the range by this many times the range's width.</summary>
    private const double FarWidths = 2;

    /// <summary>Rare counts often pass that. So up to this many widths, a value counts only if it also moves its prediction.</summary>
    private const double WildWidths = 20;

    /// <summary>A column of positive values is in another unit if all new ones are below its least by this factor.</summary>
    private const double UnitFactor = 10;

    private const int MostWarnings = 5;

    public static string[] Warnings(SlopeModel model, Dataset data)
    {
        Func<int, int> columnOf = Predictions.ColumnOf(model, data);
        ILookup<int, double> slopes = model.Fit.Terms.ToLookup(term => term.Feature, term => Math.Abs(term.Coefficient));

        // The predictions' standard deviation, if the columns were independent.
        double spread = Math.Sqrt(model.Fit.Terms.Sum(term => term.Standardized * term.Standardized));
        string[] warnings =
        [
            .. (model.Schema.Seen ?? []).Select(seen => seen.Feature is { } feature
                ? Check(data, $"'{model.FeatureNames[feature]}'", data.Column(columnOf(feature)), seen, seen.Max - seen.Min, spread / slopes[feature].Max())
                : Check(data, "the offset", [.. data.Offsets ?? []], seen, Math.Max(1, seen.Max - seen.Min), 0)).OfType<string>(),
        ];
        return warnings.Length <= MostWarnings ? warnings
            : [.. warnings[..(MostWarnings - 1)], FormattableString.Invariant($"{warnings.Length - MostWarnings + 1} more columns have values far outside the range that the model saw.")];
    }

    private static string? Check(Dataset data, string name, double[] values, SeenColumn seen, double width, double noticeable)
    {
        double margin = Math.Max(FarWidths * width, Math.Min(WildWidths * width, noticeable));
        bool isShrunk = seen.Min * UnitFactor > seen.Max / UnitFactor && !Array.Exists(values, value => value < 0 || value * UnitFactor >= seen.Min);
        int[] far = [.. Enumerable.Range(0, values.Length).Where(row => values[row] < seen.Min - margin || values[row] > seen.Max + margin || (isShrunk && values[row] > 0))];
        return far is [var first, ..]
            ? $"In {data.RowName(first)}, {name} is {Number(values[first])}, far outside the range that the model saw, {Number(seen.Min)} to {Number(seen.Max)}. "
                + (far.Length > 1 ? FormattableString.Invariant($"That holds for {far.Length} rows. ") : "")
                + "Check its units: such a prediction is an extrapolation."
            : null;
    }

    private static string Number(double value) => Printing.Number(value, 4, exponentFrom: 1e9);
}
