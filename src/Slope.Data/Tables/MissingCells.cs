namespace Slope.Data;

/// <summary>Applies the policy for missing cells.</summary>
internal static class MissingCells
{
    /// <summary>Refuses, or removes from every column the rows that cannot be used, and returns their positions.</summary>
    /// <param name="table">The table.</param>
    /// <param name="policy">The policy.</param>
    /// <param name="features">The columns that a mean can fill.</param>
    /// <param name="others">The columns that it cannot: the target, weights, offsets, folds and times.</param>
    /// <param name="optional">One of those whose missing cells leave their rows out under any policy.</param>
    public static int[] Apply(Table table, MissingPolicy policy, IEnumerable<Column> features, IEnumerable<Column> others, Column? optional = null)
    {
        Reading reading = table.Reading;
        Column[] all = [.. features, .. others];
        Column[] gappy = Array.FindAll(all, column => column.MissingCells > 0);
        if (gappy.Length == 0)
        {
            return [];
        }

        if (others.FirstOrDefault(column => column.MissingCells == table.Rows) is { } empty)
        {
            throw empty.Table.Reading.Error($"Every row has a missing cell in {Words.Quote(empty.Name)}, which cannot be filled in. Name another column, or say with ReadOptions.MissingMarkers what does mark a missing value.");
        }

        if (policy == MissingPolicy.Fail && Array.FindAll(gappy, column => column != optional) is [_, ..] refused)
        {
            throw Refuse(refused, [.. others]);
        }

        Column[] decisive = policy == MissingPolicy.Drop ? gappy : [.. gappy.Intersect(others)];
        int[] dropped = Drop(table.Rows, decisive, all);
        if (dropped.Length == table.Rows)
        {
            throw reading.Error($"Every row has a missing cell, in {Words.List(decisive.OrderByDescending(column => column.MissingCells).Select(column => column.Name))}. Set ReadOptions.Missing = MissingPolicy.Mean, or name the emptiest columns in ReadOptions.Ignore.");
        }

        reading.Note(decisive, names => $"Left out {Printing.Whole(dropped.Length)} of {Printing.Count(table.Rows, "row")} for a missing cell in {names}.");
        ReportFilled(reading, Array.FindAll(gappy, column => column.Values.Any(double.IsNaN)));
        return dropped;
    }

    /// <summary>A kept row's position among all the file's data rows.</summary>
    public static int PositionOf(int row, IEnumerable<int> dropped) => dropped.Aggregate(row, (position, gone) => gone <= position ? position + 1 : position);

    /// <summary>Beside genotypes, covariates are filled without the user's asking, which calls for a warning. Missing calls are reported with their variants.</summary>
    private static void ReportFilled(Reading reading, Column[] columns)
    {
        string Filled(IEnumerable<Column> some, string names) => $"Filled {Printing.Count(some.Sum(column => (long)column.Values.Count(double.IsNaN)), "missing cell")} with the mean of the training rows, in {names}.";
        ILookup<bool, Column> isUnasked = columns.ToLookup(column => reading.Options.Missing is null && (column.Table.Reading.IsBesideGenotypes || PlinkTable.IsFromFam(column)));
        reading.Note(isUnasked[false], names => Filled(isUnasked[false], names));
        reading.Warn(isUnasked[true].Select(column => column.Name), names => $"{Filled(isUnasked[true], names)} Set ReadOptions.Missing = MissingPolicy.Drop to leave out those samples, ReadOptions.Missing = MissingPolicy.Fail to stop, or ReadOptions.Missing = MissingPolicy.Mean to confirm this.");
    }

    private static InvalidDataException Refuse(Column[] gappy, Column[] unfillable)
    {
        Column first = gappy.MinBy(column => (Array.FindIndex(column.Values, double.IsNaN), column.Position))!;
        Table table = first.Table;
        (int line, string text) = table.Find(first, _ => double.IsNaN(first.Values[table.Row]));
        long others = gappy.Sum(column => (long)column.MissingCells) - 1;
        bool isMostlyMissing = first.MissingCells * 2 > table.Rows && table.Reading.Model is null;
        return table.Reading.Error(
            line,
            first,
            $"{(text.Length == 0 ? table.Reading.Sheet?.ErrorAt(line, first.Position) is { } error ? $"The cell holds the error {error}" : "The cell is empty" : $"{Words.Quote(text)} marks a missing value")}{(others > 0 ? $", and the file has {Printing.Whole(others)} more" : "")}. "
            + (unfillable.Contains(first) ? "Set ReadOptions.Missing = MissingPolicy.Drop to leave out such rows."
                : isMostlyMissing ? "Most of this column is missing, so set ReadOptions.Ignore to leave it out, or ReadOptions.Missing = MissingPolicy.Mean to fill it in."
                : "Set ReadOptions.Missing = MissingPolicy.Drop to leave out such rows, or ReadOptions.Missing = MissingPolicy.Mean to fill them in.")
            + (text.Length > 0 && first.Levels is not null ? " If it is a category, say with ReadOptions.MissingMarkers what does mark a missing value." : "")
            + (first.MayBeStatus && PlinkTable.Applies(table) && table.Reading.Cells.Read(table.Cells[first.Position]).Value == 0 ? " That is PLINK's code beside 1 for a control and 2 for a case. If it is a score of 0, 1 and 2, set ReadOptions.Quantitative." : "")
            + table.Remedies(null));
    }

    private static int[] Drop(int rows, Column[] decisive, Column[] all)
    {
        bool[] lacks = new bool[rows];
        foreach (double[] values in decisive.Select(column => column.Values))
        {
            for (int row = 0; row < rows; row++)
            {
                lacks[row] |= double.IsNaN(values[row]);
            }
        }

        int[] kept = [.. Enumerable.Range(0, rows).Where(row => !lacks[row])];
        foreach (Column column in kept.Length < rows ? all : [])
        {
            double[] values = column.Values;
            column.Values = Array.ConvertAll(kept, row => values[row]);
        }

        return [.. Enumerable.Range(0, rows).Where(row => lacks[row])];
    }
}
