namespace Slope.Data;

/// <summary>
/// Weighs whether a row summarizes a stretch of other rows. The evidence is a log-likelihood ratio against its being data:
/// each cell that equals the statistic adds ln(1/chance), and each that does not takes a fixed amount away.
/// </summary>
/// <param name="columns">The values of some numeric columns.</param>
/// <param name="startsWithTarget">Whether the first is the response. In a row of data that was filled with means, or a design's centre point, it is not the mean.</param>
/// <param name="edge">The stretches that are tried most leave at most this many rows out at each end.</param>
internal sealed class SummaryTest(double[][] columns, bool startsWithTarget, int edge)
{
    /// <summary>The evidence that a cell takes away if it does not match. It is less for totals, which often have a ratio among their sums.</summary>
    private const double SumMismatch = 1.6;
    private const double OtherMismatch = 4;

    /// <summary>Once the evidence has fallen to this, the remaining columns are not looked at.</summary>
    private const double StoppingEvidence = -7;

    /// <summary>With more rows than this, quantiles are computed only for a row that is already suspected, because they need a sort.</summary>
    private const int MostRowsToSort = 1000;

    private static readonly Statistic[] All = Enum.GetValues<Statistic>();

    private readonly Moments?[] middles = new Moments?[columns.Length];

    /// <summary>A test of rows against the rows from one up to another. It gives minus infinity if no statistic suits a row.</summary>
    public Func<int, bool, double> Against(int from, int to)
    {
        var statistics = new Statistics?[columns.Length];
        Statistics Of(int column) => statistics[column] ??= new Statistics(new ArraySegment<double>(columns[column], from, to - from), MomentsOf(column, from, to));
        return (row, isSuspect) =>
        {
            double best = double.NegativeInfinity;
            foreach (Statistic statistic in All)
            {
                double evidence = Statistics.IsQuantile(statistic) && to - from > MostRowsToSort && !isSuspect ? best : Evidence(statistic, row, Of);

                // A row that repeats another one is data, even if its cells are the minima or medians of their columns.
                best = evidence > Math.Max(best, 0) && Statistics.IsOrderStatistic(statistic) && IsCopy(row, from, to) ? best : Math.Max(best, evidence);
            }

            return best;
        };
    }

    /// <summary>The evidence that a row sums the rows from one up to it.</summary>
    public double ForSubtotal(int from, int row) =>
        Evidence(Statistic.Sum, row, column => new Statistics(new ArraySegment<double>(columns[column], from, row - from), Moments.Of(columns[column].AsSpan(from..row))));

    private double Evidence(Statistic statistic, int row, Func<int, Statistics> of)
    {
        (double total, int matches, int misses) = (0, 0, 0);
        for (int column = 0; column < columns.Length && total > StoppingEvidence; column++)
        {
            double value = columns[column][row];
            if (double.IsNaN(value))
            {
                continue;
            }

            Statistics statistics = of(column);
            double? evidence = statistics.Evidence(statistic, value);
            matches += evidence is null ? 0 : 1;
            evidence ??= statistic == Statistic.Sum ? statistics.Evidence(Statistic.Mean, value) : null;
            if (evidence is null && column == 0 && startsWithTarget && statistic != Statistic.Sum)
            {
                return double.NegativeInfinity;
            }

            misses += evidence is null ? 1 : 0;
            total += evidence ?? -(statistic == Statistic.Sum ? SumMismatch : OtherMismatch);
        }

        return matches > 0 && matches >= misses ? total : double.NegativeInfinity;
    }

    private bool IsCopy(int row, int from, int to) =>
        Enumerable.Range(from, to - from).Any(other => Array.TrueForAll(columns, column => double.IsNaN(column[row]) || column[other] == column[row]));

    private Moments MomentsOf(int column, int from, int to)
    {
        ReadOnlySpan<double> cells = columns[column];
        return cells.Length <= 2 * edge || from > edge || to < cells.Length - edge
            ? Moments.Of(cells[from..to])
            : (middles[column] ??= Moments.Of(cells[edge..^edge])).With(Moments.Of(cells[from..edge])).With(Moments.Of(cells[^edge..to]));
    }
}
