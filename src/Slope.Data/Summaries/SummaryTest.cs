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
    /// <summary>A row of totals often has a ratio among its sums. Other summaries seldom mix.</summary>
    private const double AgainstSum = 1.6;
    private const double AgainstOthers = 4;
    private const double Hopeless = -7;

    /// <summary>Beyond this many rows, sorting for quantiles waits for a reason to suspect a row.</summary>
    private const int QuickSort = 1000;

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
                double evidence = IsQuantile(statistic) && to - from > QuickSort && !isSuspect ? best : Evidence(statistic, row, Of);

                // A copy of an extreme or middle row is data.
                best = evidence > Math.Max(best, 0) && (statistic is Statistic.Min or Statistic.Max || IsQuantile(statistic)) && IsCopy(row, from, to) ? best : Math.Max(best, evidence);
            }

            return best;
        };
    }

    /// <summary>The evidence that a row sums the rows from one up to it.</summary>
    public double ForSubtotal(int from, int row) =>
        Evidence(Statistic.Sum, row, column => new Statistics(new ArraySegment<double>(columns[column], from, row - from), Moments.Of(columns[column].AsSpan(from..row))));

    private static bool IsQuantile(Statistic statistic) => statistic is Statistic.Median or Statistic.LowerQuartile or Statistic.UpperQuartile;

    private double Evidence(Statistic statistic, int row, Func<int, Statistics> of)
    {
        (double total, int matches, int misses) = (0, 0, 0);
        for (int column = 0; column < columns.Length && total > Hopeless; column++)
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
            total += evidence ?? -(statistic == Statistic.Sum ? AgainstSum : AgainstOthers);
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
