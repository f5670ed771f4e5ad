namespace Slope.Data;

/// <summary>Stores a large table of mostly zeros as sparse columns, whose fits take time in proportion to the nonzeros.</summary>
internal static class Storage
{
    /// <summary>A stored nonzero costs a product about eight times as much as a dense cell does.</summary>
    private const double MostNonzero = 0.05;

    private const long LeastCells = 1_000_000;

    public static Dataset Of(List<double[]> columns, double[]? response, DatasetOptions options)
    {
        int length = response?.Length ?? columns.FirstOrDefault()?.Length ?? 0;
        long cells = (long)columns.Count * length;
        int[] starts = new int[columns.Count + 1];
        for (int column = 0; column < columns.Count; column++)
        {
            starts[column + 1] = starts[column] + length - columns[column].AsSpan().Count(0.0);
            if (cells < LeastCells || starts[column + 1] > MostNonzero * cells)
            {
                return Dataset.FromColumns(columns, response, options);
            }
        }

        (int[] rows, double[] values, int entry) = (new int[starts[^1]], new double[starts[^1]], 0);
        foreach (double[] column in columns)
        {
            for (int row = 0; row < column.Length; row++)
            {
                if (column[row] != 0)
                {
                    (rows[entry], values[entry]) = (row, column[row]);
                    entry++;
                }
            }
        }

        return Dataset.FromSparseColumns(length, starts, rows, values, response, options);
    }
}
