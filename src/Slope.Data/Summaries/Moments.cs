using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>The count, mean, sum of squared deviations and range of some cells, without the missing ones.</summary>
internal readonly record struct Moments(int Count, double Mean, double Squares, double Min, double Max)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Of(ReadOnlySpan<double> cells)
    {
        (int count, double first, double sum, double squares, double min, double max) = (0, 0, 0, 0, double.PositiveInfinity, double.NegativeInfinity);
        foreach (double cell in cells)
        {
            if (!double.IsNaN(cell))
            {
                // Sums about the first cell keep their digits beside a large mean.
                first = count++ == 0 ? cell : first;
                (sum, squares) = (sum + (cell - first), squares + ((cell - first) * (cell - first)));
                (min, max) = (double.MinNative(min, cell), double.MaxNative(max, cell));
            }
        }

        return count == 0 ? new(0, 0, 0, min, max) : new(count, first + (sum / count), Math.Max(0, squares - (sum * sum / count)), min, max);
    }

    /// <summary>Chan's formula for two sets of cells together.</summary>
    public Moments With(Moments other)
    {
        double share = other.Count / Math.Max(1.0, Count + other.Count);
        double step = other.Mean - Mean;
        return new(Count + other.Count, Mean + (share * step), Squares + other.Squares + (step * step * share * Count), Math.Min(Min, other.Min), Math.Max(Max, other.Max));
    }
}
