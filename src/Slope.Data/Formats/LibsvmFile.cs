namespace Slope.Data;

/// <summary>
/// Reads a LIBSVM file as sparse columns. A feature's name is its index as the file writes it, so a model and new data
/// agree whether they count from 0 or from 1.
/// </summary>
internal static class LibsvmFile
{
    public static ReadResult Read(Reading reading, RecordReader text)
    {
        HashSet<int> ignored = CheckOptions(reading);
        var lines = new LibsvmLines(reading, text);
        var sparse = new SparseRows(reading, lines, index => ignored.Count > 0 && ignored.Contains(index) ? -1 : index, needsLabels: true);
        if (sparse.GreatestIndex < 0)
        {
            throw reading.Error("The file has no index:value pairs. If it is a table, set ReadOptions.Format = TextFormat.Table.");
        }

        int first = Math.Min(1, sparse.LeastIndex);
        var labels = new LibsvmLabels(reading, lines, sparse.Rows);
        (int[] starts, int[] rows, double[] values) = sparse.Compress(first, sparse.GreatestIndex + 1, labels.Read);
        var options = new DatasetOptions
        {
            FeatureNames = first == 1 ? null : NamesFromZero(reading, sparse.GreatestIndex + 1),
            ClassLabels = labels.Classes(),
            RowName = RowNames(sparse.Dropped),
        };
        return new ReadResult(reading, Dataset.FromSparseColumns(sparse.Rows, starts, rows, values, labels.Values, options), sparse.Dropped);
    }

    public static Func<int, string> RowNames(IReadOnlyList<int> dropped) => row => $"row {MissingCells.PositionOf(row, dropped) + 1}";

    private static string[] NamesFromZero(Reading reading, int count)
    {
        const int BytesPerName = 80;
        Limits.CheckMemory(reading, Printing.Count(count, "feature"), (long)count * BytesPerName);
        return [.. Enumerable.Range(0, count).Select(index => index.ToString(CultureInfo.InvariantCulture))];
    }

    private static int? IndexOf(string name) => int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : null;

    /// <summary>Refuses the options that need named columns, and returns the indices to ignore.</summary>
    private static HashSet<int> CheckOptions(Reading reading)
    {
        ReadOptions options = reading.Options;
        string? option = options.Event is not null ? "ReadOptions.Event" : options.Weights is not null ? "ReadOptions.Weights" : options.Offset is not null ? "ReadOptions.Offset"
            : options.FoldColumn is not null ? "ReadOptions.FoldColumn" : options.Order is not null ? "ReadOptions.Order" : options.Categorical.Count > 0 ? "ReadOptions.Categorical" : null;
        if (option is not null)
        {
            throw reading.Error($"{option} needs a table with named columns, and this file is LIBSVM.");
        }

        if (options.Target is not null)
        {
            reading.Note("A LIBSVM row starts with its target, so ReadOptions.Target is not used.");
        }

        return [.. options.Ignore.Select(name => IndexOf(name) ?? throw reading.Error($"ReadOptions.Ignore takes indices for a LIBSVM file, and {Words.Quote(name)} is not one."))];
    }
}
