using Slope.Core.Fitting;

namespace Slope;

/// <summary>Finds new rows that are far outside the range that a model saw, as a wrong unit or a typing slip puts them.</summary>
internal static class Extrapolation
{
    /// <summary>A value is far out if it is beyond the range by this many times the range's width.</summary>
    private const double FarWidths = 2;

    /// <summary>Rare counts often pass that. So up to this many widths, a value is reported only if it also moves its prediction by a standard deviation.</summary>
    private const double AlwaysFarWidths = 20;

    /// <summary>A column of positive values is in another unit if all new ones are below its least by this factor.</summary>
    private const double UnitFactor = 10;

    private const int MostWarnings = 5;

    /// <summary>A column's warning, and how far its worst cell moves a linear prediction from the edge of the range.</summary>
    private sealed record Finding(string Warning, double Shift);

    /// <summary>Where each of a blend's terms becomes far out, and its slope from there on.</summary>
    public static TermLimit[] Limits(SlopeModel model, double[] farSlopes)
    {
        Dictionary<int, SeenColumn> seen = model.Schema.Seen!.Where(column => column.Feature is not null).ToDictionary(column => column.Feature!.Value);
        return [.. model.Fit.Terms.Zip(farSlopes, (term, slope) => LimitOf(seen[term.Feature], slope))];
    }

    /// <summary>After any for unseen levels, one warning for each column, which cites its farthest cell. The column that moves a prediction most comes first.</summary>
    public static string[] Warnings(SlopeModel model, Dataset data)
    {
        var matched = new MatchedColumns(model, data);
        ILookup<int, double> slopes = model.Fit.Terms.ToLookup(term => term.Feature, term => Math.Abs(term.Coefficient));

        // The predictions' standard deviation, if the columns were independent.
        double spread = Math.Sqrt(model.Fit.Terms.Sum(term => term.Standardized * term.Standardized));
        string outcome = model.FarSlopes is null ? "such a prediction is an extrapolation" : "the blend follows such a value only as far as all of its members agree";
        Finding? Of(SeenColumn seen) => seen.Feature is { } feature
            ? Check(data, $"'{model.FeatureNames[feature]}'", matched.Matrix.Column(matched.ColumnOf(feature)), seen, Margin(seen.Max - seen.Min, spread / slopes[feature].Max()), slopes[feature].Max(), outcome)
            : Check(data, "the offset", [.. data.Offsets ?? []], seen, FarWidths * Math.Max(1, seen.Max - seen.Min), 1, "such a prediction is an extrapolation");
        string[] warnings = [.. (model.Schema.Seen ?? []).Select(Of).OfType<Finding>().OrderByDescending(finding => finding.Shift).Select(finding => finding.Warning)];
        return warnings.Length <= MostWarnings ? [.. matched.Warnings, .. warnings]
            : [.. matched.Warnings, .. warnings[..(MostWarnings - 1)], FormattableString.Invariant($"{warnings.Length - MostWarnings + 1} more columns have values far outside the range that the model saw.")];
    }

    private static TermLimit LimitOf(SeenColumn seen, double slope) => new(seen.Min - (FarWidths * (seen.Max - seen.Min)), seen.Max + (FarWidths * (seen.Max - seen.Min)), slope);

    private static double Margin(double width, double noticeable) => Math.Max(FarWidths * width, Math.Min(AlwaysFarWidths * width, noticeable));

    private static Finding? Check(Dataset data, string name, double[] values, SeenColumn seen, double margin, double slope, string outcome)
    {
        double Beyond(int row) => Math.Max(seen.Min - values[row], values[row] - seen.Max);
        bool isShrunk = seen.Min * UnitFactor > seen.Max / UnitFactor && !Array.Exists(values, value => value < 0 || value * UnitFactor >= seen.Min);
        int[] far = [.. Enumerable.Range(0, values.Length).Where(row => Beyond(row) > margin || (isShrunk && values[row] > 0))];
        if (far.Length == 0)
        {
            return null;
        }

        int worst = far.MaxBy(Beyond);
        return new Finding(
            $"In {data.RowName(worst)}, {name} is {Printing.Number(values[worst])}, far outside the range that the model saw, {Printing.Number(seen.Min)} to {Printing.Number(seen.Max)}. "
                + (far.Length > 1 ? FormattableString.Invariant($"That is the farthest of {far.Length} rows. ") : "")
                + $"Check its units: {outcome}.",
            slope * Beyond(worst));
    }
}
