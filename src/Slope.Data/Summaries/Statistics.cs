namespace Slope.Data;

/// <summary>What a summary row may say of a column.</summary>
internal enum Statistic
{
    Sum,
    Mean,
    Deviation,
    PopulationDeviation,
    Variance,
    StandardError,
    Count,
    Min,
    Max,
    Median,
    LowerQuartile,
    UpperQuartile,
}

/// <summary>The statistics of a stretch of a column, and the chance that a cell of data would equal one of them.</summary>
internal sealed class Statistics
{
    /// <summary>The chance is estimated from at most this many cells.</summary>
    private const int Sampled = 500;

    /// <summary>With fewer different values a column is a design or a code, whose cells often are its mean or an extreme.</summary>
    private const int FewValues = 10;

    /// <summary>The peak of a normal density is 1/(√(2π)·σ), which is about 1/(2.5σ).</summary>
    private const double RootTwoPi = 2.5;

    /// <summary>Allows for sums in single precision, and for six significant digits.</summary>
    private const double RelativeTolerance = 5e-6;

    private readonly ArraySegment<double> cells;
    private readonly Moments moments;
    private double[]? sorted;
    private double[]? sample;
    private double unit = double.NaN;

    public Statistics(ArraySegment<double> cells, Moments moments) => (this.cells, this.moments) = (cells, moments);

    private double[] Sample => sample ??= Spaced(Math.Min(Sampled, cells.Count));

    /// <summary>The last decimal place of a value: 0.01 for 9.74, and 1 for any whole number.</summary>
    public static double LastPlace(double value)
    {
        const int MostDecimals = 15;
        int decimals = 0;
        while (decimals < MostDecimals && Math.Round(value, decimals) != value)
        {
            decimals++;
        }

        return Math.Pow(10, -decimals);
    }

    public static bool IsQuantile(Statistic statistic) => statistic is Statistic.Median or Statistic.LowerQuartile or Statistic.UpperQuartile;

    public static bool IsOrderStatistic(Statistic statistic) => statistic is Statistic.Min or Statistic.Max || IsQuantile(statistic);

    /// <summary>
    /// Null unless the value equals the statistic up to rounding. Then it is −ln P, where P is the probability that a cell of data
    /// would come as close.
    /// </summary>
    public double? Evidence(Statistic statistic, double value)
    {
        // Every row is the mean and the extremes of a constant column.
        if (moments.Min == value && moments.Max == value && IsLocation(statistic))
        {
            return 0;
        }

        double expected = Of(statistic);
        double error = Math.Abs(value - expected);
        if (!(error <= LastPlace(value) + (RelativeTolerance * Math.Abs(expected)) + statistic switch { Statistic.Sum => Math.Sqrt(moments.Count), Statistic.Mean => 1, _ => 0 }))
        {
            return null;
        }

        // A spreadsheet sums the values that it holds, and may save fewer of their decimals.
        unit = double.IsNaN(unit) ? FinestPlace(Sample) : unit;
        double hidden = unit < 1 ? unit * Math.Sqrt(moments.Count) : 0;
        double tolerance = (LastPlace(value) / 2) + (RelativeTolerance * Math.Abs(expected)) + statistic switch { Statistic.Sum => hidden, Statistic.Mean => hidden / moments.Count, _ => 0 };
        return error <= tolerance ? -Math.Log(Chance(statistic, value, tolerance)) : null;
    }

    private static double FinestPlace(double[] values)
    {
        double finest = 1;
        foreach (double value in values)
        {
            finest = Math.Min(finest, LastPlace(value));
        }

        return finest;
    }

    private static bool IsLocation(Statistic statistic) => statistic == Statistic.Mean || IsOrderStatistic(statistic);

    private double Chance(Statistic statistic, double value, double tolerance)
    {
        if (IsLocation(statistic) && LastPlace(value) >= unit && Sample.Distinct().Take(FewValues).Count() < Math.Min(FewValues, Sample.Length * 0.8))
        {
            return 1;
        }

        // An extreme or a quantile is one of the cells, and data repeats a value now and then, however many digits it has.
        const double Repeats = 0.2;
        double share = Math.Max(IsOrderStatistic(statistic) ? Repeats : 0, Sample.Count(cell => Math.Abs(cell - value) <= tolerance) - 1.0) / Math.Max(1, Sample.Length);
        double density = 2 * tolerance / Math.Max(RootTwoPi * Of(Statistic.Deviation), Math.Abs(value - moments.Mean));
        bool isOutside = value < moments.Min - tolerance || value > moments.Max + tolerance;
        double spread = isOutside ? density / (moments.Count + 1) : Math.Max(density, 2 * tolerance * DensityAround(value));

        // In a counter or a smooth series, a cell is close to the one beside it.
        double step = Math.Min(Math.Abs(value - cells[0]), Math.Abs(value - cells[^1]));
        return density < 1 ? Math.Min(1, double.MaxNumber(Math.Max(share, spread), tolerance / (tolerance + step))) : 1;
    }

    /// <summary>The nearest-neighbour estimate of the density, with k = √n. Unlike a normal approximation, it is robust to outliers.</summary>
    private double DensityAround(double value)
    {
        int rank = Math.Max(2, (int)Math.Sqrt(Sample.Length));
        double reach = Sample.Select(cell => Math.Abs(cell - value)).Order().ElementAtOrDefault(rank - 1);
        return reach > 0 ? rank / (2 * reach * Sample.Length) : 0;
    }

    private double Of(Statistic statistic) => moments.Count == 0 ? double.NaN : statistic switch
    {
        Statistic.Sum => moments.Mean * moments.Count,
        Statistic.Mean => moments.Mean,
        Statistic.Deviation => Math.Sqrt(Of(Statistic.Variance)),
        Statistic.PopulationDeviation => Math.Sqrt(moments.Squares / moments.Count),
        Statistic.Variance => moments.Squares / Math.Max(1, moments.Count - 1),
        Statistic.StandardError => Math.Sqrt(Of(Statistic.Variance) / moments.Count),
        Statistic.Count => moments.Count,
        Statistic.Min => moments.Min,
        Statistic.Max => moments.Max,
        _ => Quantile(statistic == Statistic.Median ? 0.5 : statistic == Statistic.LowerQuartile ? 0.25 : 0.75),
    };

    /// <summary>Those of some evenly spaced cells that are not missing.</summary>
    private double[] Spaced(int count)
    {
        (double[] taken, int filled) = (new double[count], 0);
        for (long i = 0; i < count; i++)
        {
            taken[filled] = cells[(int)(i * cells.Count / count)];
            filled += double.IsNaN(taken[filled]) ? 0 : 1;
        }

        return filled == count ? taken : taken[..filled];
    }

    private double Quantile(double share)
    {
        if (sorted is null)
        {
            sorted = Spaced(cells.Count);
            Array.Sort(sorted);
        }

        double place = share * (sorted.Length - 1);
        return sorted[(int)place] + (place % 1 * (sorted[(int)Math.Ceiling(place)] - sorted[(int)place]));
    }
}
