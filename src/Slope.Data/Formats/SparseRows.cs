namespace Slope.Data;

/// <summary>The rows of a LIBSVM file as compressed columns. One pass counts each column's entries, and a second one fills them.</summary>
internal sealed class SparseRows
{
    private readonly Reading reading;
    private readonly LibsvmLines lines;

    /// <summary>The column that an index goes to, or -1 to leave it out.</summary>
    private readonly Func<int, int> columnOf;
    private readonly bool needsLabels;

    /// <summary>Column j's count is at j + 1, until <see cref="Compress"/> sums them.</summary>
    private int[] counts = new int[1024];
    private long entries;

    public SparseRows(Reading reading, LibsvmLines lines, Func<int, int> columnOf, bool needsLabels)
    {
        (this.reading, this.lines, this.columnOf, this.needsLabels) = (reading, lines, columnOf, needsLabels);
        for (lines.Restart(); lines.Next();)
        {
            CountRow();
        }

        if (Rows == 0)
        {
            throw reading.Error(Dropped.Count == 0 ? "The file is empty." : "Every row has a missing value.");
        }

        if (Dropped.Count > 0)
        {
            reading.Note($"Left out {Printing.Whole(Dropped.Count)} of {Printing.Count(Rows + Dropped.Count, "row")} for a missing value.");
        }
    }

    public int Rows { get; private set; }

    public List<int> Dropped { get; } = [];

    public int LeastIndex { get; private set; } = int.MaxValue;

    public int GreatestIndex { get; private set; } = -1;

    /// <summary>The columns from <paramref name="first"/> to just before <paramref name="end"/>, outside which there are no entries.</summary>
    public (int[] Starts, int[] Rows, double[] Values) Compress(int first, int end, Action<int> atRow)
    {
        Limits.CheckMemory(reading, Printing.Count(entries, "nonzero value"), (entries * (sizeof(int) + sizeof(double))) + (2L * end * sizeof(int)));
        int[] starts = new int[end - first + 1];
        for (int column = first; column < end; column++)
        {
            starts[column - first + 1] = starts[column - first] + (column + 1 < counts.Length ? counts[column + 1] : 0);
        }

        (int[] next, int[] rows, double[] values) = (starts[..^1], new int[entries], new double[entries]);
        lines.Restart();
        for (int row = 0, skipped = 0; row < Rows && lines.Next();)
        {
            if (skipped < Dropped.Count && Dropped[skipped] == row + skipped)
            {
                skipped++;
                continue;
            }

            for (int position = 0; position < lines.Pairs; position++)
            {
                (int index, double value) = lines.Pair(position);
                if (columnOf(index) - first is >= 0 and var column)
                {
                    int entry = column < next.Length && next[column] < starts[column + 1] ? next[column]++ : throw reading.Error("The file changed while it was being read.");
                    (rows[entry], values[entry]) = entry > starts[column] && rows[entry - 1] == row ? throw lines.Refuse(position, "repeats an index of its row.") : (row, value);
                }
            }

            atRow(row++);
        }

        return (starts, rows, values);
    }

    private void CountRow()
    {
        if (LacksValue())
        {
            Dropped.Add(Rows + Dropped.Count);
            return;
        }

        Rows++;
        for (int position = 0; position < lines.Pairs; position++)
        {
            (int index, double value) = lines.Pair(position);
            (LeastIndex, GreatestIndex) = (Math.Min(LeastIndex, index), Math.Max(GreatestIndex, index));
            if (columnOf(index) is >= 0 and var column)
            {
                Count(double.IsNaN(value) ? throw lines.Refuse(position, "has a missing value. Set ReadOptions.Missing = MissingPolicy.Drop to leave out such rows; sparse data is not filled with means.") : column);
            }
        }
    }

    private bool LacksValue()
    {
        bool lacksLabel = needsLabels && reading.Cells.Read(lines.Label).Has(Traits.Missing);
        if (lacksLabel && reading.Options.Missing is null or MissingPolicy.Fail)
        {
            throw reading.Error(lines.Line, "The row's label is missing. Set ReadOptions.Missing = MissingPolicy.Drop to leave out such rows.");
        }

        return lacksLabel || (reading.Options.Missing == MissingPolicy.Drop
            && Enumerable.Range(0, lines.Pairs).Select(lines.Pair).Any(pair => double.IsNaN(pair.Value) && columnOf(pair.Index) >= 0));
    }

    private void Count(int column)
    {
        if (column + 1 >= counts.Length)
        {
            int length = Math.Min(Math.Max(column + 2, counts.Length * 2), Limits.LibsvmIndex + 2);
            Limits.CheckMemory(reading, Printing.Count(column, "feature"), 3L * length * sizeof(int));
            Array.Resize(ref counts, length);
        }

        counts[column + 1]++;
        if (++entries > Limits.Cells)
        {
            throw reading.Error($"The file is past the limit of {Printing.Count(Limits.Cells, "value")}.");
        }
    }
}
