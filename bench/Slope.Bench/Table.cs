using MathNet.Numerics.Statistics;

namespace Slope.Bench;

/// <summary>Prints Markdown tables row by row, as the results arrive.</summary>
internal static class Table
{
    public static void Start(string title, params string[] header)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(header);
        Row([.. header.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Time(double? seconds) => seconds switch
    {
        null => "-",
        >= 1 => $"{seconds:G3} s",
        _ => $"{Math.Min(999, seconds.Value * 1e3):G3} ms",
    };

    public static string Ratio(double? ratio) => ratio switch
    {
        null => "-",
        >= 20 => $"{ratio:F0}",
        < 0.1 => $"{ratio:G2}",
        _ => $"{ratio:F2}",
    };

    /// <summary>The mean of some runs, with its standard error.</summary>
    public static string Mean(IEnumerable<double> values)
    {
        double[] runs = [.. values];
        return runs.Length == 0 ? "-" : $"{runs.Mean():F3} ± {runs.StandardDeviation() / Math.Sqrt(runs.Length):F3}";
    }

    public static string GeometricMean(IEnumerable<double?> ratios) => Ratio(ratios.Average(ratio => ratio is { } value ? Math.Log(value) : (double?)null) is { } mean ? Math.Exp(mean) : null);
}
