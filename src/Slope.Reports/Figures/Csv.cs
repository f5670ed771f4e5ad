using System.Globalization;

namespace Slope.Reports;

/// <summary>A figure's numbers at full precision. Its words are the library's own, and none needs quoting.</summary>
internal static class Csv
{
    /// <summary>The columns of <see cref="Of(TradeoffPoint)"/>.</summary>
    private const string PointColumns =
        "tpp,fdp_lasso,fdp_two_level,fdp_general_lower,fdp_general_upper,zero_threshold_lasso,zero_threshold_two_level,zero_threshold_general,mse_lasso,mse_two_level,mse_general";

    /// <summary>A null is an empty cell.</summary>
    public static string Table(string header, IEnumerable<object?[]> rows) =>
        string.Concat(rows.Select(row => string.Join(',', row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)))).Prepend(header).Select(line => line + "\n"));

    public static string Table(IEnumerable<(double Epsilon, double Delta, TradeoffPoint Point)> points) =>
        Table($"epsilon,delta,{PointColumns}", points.Select(at => (object?[])[at.Epsilon, at.Delta, .. Of(at.Point)]));

    public static string Table(IEnumerable<Trace> traces) => Table(traces.SelectMany(trace => trace.Points.Select(point => (trace.Epsilon, trace.Delta, point))));

    private static object?[] Of(TradeoffPoint point) =>
    [
        point.Tpp, point.Lasso?.Fdp, point.TwoLevel.Fdp, point.General.Fdp, point.GeneralUpper,
        point.Lasso?.ZeroThreshold, point.TwoLevel.ZeroThreshold, point.General.ZeroThreshold, point.Lasso?.Mse, point.TwoLevel.Mse, point.General.Mse,
    ];
}
