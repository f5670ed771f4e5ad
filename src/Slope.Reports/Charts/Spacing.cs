namespace Slope.Reports;

/// <summary>The places at which a chart is drawn.</summary>
internal static class Spacing
{
    /// <summary>The ends of this many equal steps, from the first value to the last.</summary>
    public static double[] Steps(double first, double last, int steps) =>
        [.. Enumerable.Range(0, steps + 1).Select(step => ((first * (steps - step)) + (last * step)) / steps)];

    /// <summary>At most this many of the items, evenly spread, with the first and the last among them.</summary>
    public static IReadOnlyList<T> AtMost<T>(this IReadOnlyList<T> items, int count) =>
        items.Count <= count ? items : [.. Steps(0, items.Count - 1, count - 1).Select(place => items[(int)Math.Round(place)])];
}
