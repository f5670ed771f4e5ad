using System.Xml.Linq;
using Slope.Reports;

namespace Slope.Tests.Reports;

/// <summary>Seeded data sets, and ways to read a chart back.</summary>
internal static class Samples
{
    public static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static TheorySetting Setting { get; } = TheorySetting.OfSize(0.2, 60, 200, 1, Prior.Constant(5));

    /// <summary>The response depends on the first three features.</summary>
    public static Dataset Data(Family family, int rows = 60, int features = 8, DatasetOptions? options = null)
    {
        var random = new Random(3);
        double[][] x = [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, features).Select(_ => (2 * random.NextDouble()) - 1).ToArray())];
        double Response(double signal) => family switch
        {
            Family.Gaussian => signal,
            Family.Binomial => signal > 0 ? 1 : 0,
            Family.Poisson => Math.Floor(Math.Exp(signal / 2)),
            _ => signal < -0.5 ? 0 : signal < 0.5 ? 1 : 2,
        };
        return Dataset.FromRows(x, [.. x.Select(row => Response(row[0] + row[1] - row[2] + (2 * random.NextDouble()) - 1))], options);
    }

    public static string[] Texts(this Chart chart) => [.. XDocument.Parse(chart.Svg).Descendants(Svg + "text").Select(text => text.Value)];

    /// <summary>Asserts that a report has just these charts, each of them well-formed, with finite numbers, and on the page.</summary>
    public static void AssertCharts(this Report report, params string[] names)
    {
        Assert.Equal(names, report.Charts.Select(chart => chart.Name));
        Assert.All(report.Charts, chart => Assert.NotEmpty(chart.Texts()));
        Assert.All(report.Charts, chart => Assert.Contains(chart.Svg, report.ToHtml(), StringComparison.Ordinal));
        Assert.DoesNotMatch(@"NaN|Infinity|∞", report.ToHtml());
    }
}
