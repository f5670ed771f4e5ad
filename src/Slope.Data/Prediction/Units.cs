namespace Slope.Data;

/// <summary>Compares the units of new rows with those that a model saw.</summary>
internal static class Units
{
    public static void Check(Reading reading, Column column)
    {
        string name = Words.Quote(column.Name);
        string? unit = column.Notation.Unit;
        if (reading.IsForFormat1 && column.Type.Unit is not null)
        {
            reading.Warn($"The model was saved in format 1, which does not record units. So {name} was read in this file's own, {unit}, which must be the one that it was fitted with. Fit it again to be sure.");
        }

        if (column.Seen is { } before && HasShiftedCodes(column, before))
        {
            reading.Warn(FormattableString.Invariant(
                $"The model saw {name} as {before.Min} and {before.Max}, but this file has {column.Values.Where(double.IsFinite).Min()} and {column.Values.Where(double.IsFinite).Max()}. The predictions are wrong unless it is coded alike."));
        }

        if (column.Seen is not { } seen || seen.Unit == unit)
        {
            return;
        }

        // A spreadsheet stores 10% as 0.1, so a sign that only one side has is no fault while the values agree.
        bool isScaled = (seen.Unit ?? unit) is "%" or ColumnType.Seconds;
        if ((seen.Unit is not null && unit is not null) || (isScaled && Array.Exists(column.Values, value => value < seen.Min || value > seen.Max)))
        {
            reading.Warn($"The model saw {name} {Describe(seen.Unit)}, but this file has it {Describe(unit)}. The predictions are wrong unless the scale is the same.");
        }
    }

    /// <summary>Whether two groups were 0 and 1 and are now 1 and 2, or the reverse.</summary>
    private static bool HasShiftedCodes(Column column, SeenColumn seen) =>
        seen is { Min: 0, Max: 1, Alleles: null } or { Min: 1, Max: 2, Alleles: null }
        && column.Values.Where(double.IsFinite).Distinct().Take(3).Order().SequenceEqual([1 - seen.Min, 2 - seen.Min]);

    private static string Describe(string? unit) => unit switch
    {
        null => "as plain numbers",
        "%" => "as percentages, with 10% read as 0.1",
        ColumnType.Seconds => "as durations, read in seconds",
        _ => $"in {unit.Trim('(', ')')}",
    };
}
