using System.Globalization;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

/// <summary>Summary rows are known by their numbers, so their labels here are in no language that the reader knows.</summary>
public class SummaryRowTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private static readonly Dictionary<string, Func<double[], double>> Summaries = new()
    {
        ["sum"] = cells => cells.Sum(),
        ["mean"] = cells => cells.Average(),
        ["deviation"] = cells => Math.Sqrt((cells.Sum(cell => cell * cell) - (cells.Sum() * cells.Average())) / (cells.Length - 1)),
        ["count"] = cells => cells.Length,
        ["least"] = cells => cells.Min(),
        ["greatest"] = cells => cells.Max(),
        ["median"] = cells => (cells.Order().ElementAt(cells.Length / 2) + cells.Order().ElementAt((cells.Length - 1) / 2)) / 2,
    };

    [Theory]
    [InlineData("sum", false)]
    [InlineData("sum", true)]
    [InlineData("mean", false)]
    [InlineData("mean deviation", false)]
    [InlineData("sum mean", false)]
    [InlineData("count mean deviation least median greatest", false)]
    public void SummariesOfMeasurementsAreLeftOut(string block, bool isOnTop) => Seeded.ForAll(100, random =>
    {
        double[][] rows = Measurements(random, random.Next(10, 200), random.Next(4, 30));
        double[][] summaries = [.. block.Split().Select(name => Summary(rows, name))];
        ReadResult result = Read(Text(isOnTop ? [.. summaries, .. rows] : [.. rows, .. summaries]));
        Assert.Equal(rows.Select(row => row[0]), result.Dataset.Response);
        result.AssertNoted("summaries", "ReadOptions.SkipFooter");
    });

    [Fact]
    public void SubtotalsAndTheirTotalAreLeftOut() => Seeded.ForAll(100, random =>
    {
        double[][] rows = Measurements(random, random.Next(20, 60), random.Next(3, 8));
        double[][] all = [.. rows.Chunk(random.Next(3, 9)).SelectMany(part => part.Append(Summary(part, "sum"))), Summary(rows, "sum")];
        Assert.Equal(rows.Select(row => row[0]), Read(Text(all)).Dataset.Response);
    });

    /// <summary>Small tables of counts, heavy tails, ties, rare events, counters and smooth series are where a row equals a summary most often by chance.</summary>
    [Fact]
    public void RowsOfDataStay()
    {
        (int tables, int cut) = (0, 0);
        Seeded.ForAll(3000, random =>
        {
            (int count, int levels) = (random.Next(4, 60), random.Pick(2, 3, 5, 20));
            Func<int, double>[] kinds =
            [
                _ => random.Next(levels), _ => Math.Round(100 * random.NextDouble(), 2), _ => Math.Round(1 / (random.NextDouble() - 0.5), 1),
                _ => Math.Round(Math.Log(random.Next(1, 50)), 6), _ => random.Chance(20) ? 1 : 0, row => row, row => Math.Round(10 * Math.Sin(row / 9.0), 1),
            ];
            Func<int, double>[] columns = random.GetItems(random.Chance(2) ? kinds : kinds[..1], random.Next(2, 12));
            double[][] rows = [.. Enumerable.Range(0, count).Select(row => Array.ConvertAll(columns, column => column(row)))];
            (tables, cut) = (tables + 1, cut + (Read(Text(rows)).Dataset.Rows < count ? 1 : 0));
        });
        output.WriteLine($"{cut} of {tables} tables lost a row.");
        Assert.InRange(cut, 0, tables / 5000);
    }

    [Theory]
    [InlineData("kind,a,y\nPartial,50,1\nTotal,60,5\nPartial,55,1.2\nTotal,62,5.5\n")]
    [InlineData("name,a,y\nAnn,50,1\nBo,60,5\nCy,55,1.2\nMax,62,5.5\n")]
    [InlineData("firm,a,y\nShell,50,1\nBP,60,5\nEni,55,1.2\nTotal,62,5.5\n")]
    public void ALabelAloneDropsNoRow(string text) => Assert.Equal([1, 5, 1.2, 5.5], Read(text).Dataset.Response);

    [Fact]
    public void ADesignsCentrePointIsData() =>
        Assert.Equal(5, Read("a,b,c,y\n-1.5,-2.5,10.25,3.1\n1.5,-2.5,20.75,4.7\n-1.5,2.5,20.75,5.2\n1.5,2.5,10.25,8.3\n0,0,15.5,5.9\n").Dataset.Rows);

    [Fact]
    public void SkipFooterOverrides()
    {
        const string Table = "a,b,y\n1200.5,31.25,7.5\n\"2,400.25\",12.5,1.25\n3100,44.75,2.5\n950,8.5,4\n\"7,650.75\",97,15.25\n";
        Assert.Equal(4, Read(Table).Dataset.Rows);
        Assert.Equal(5, Read(Table, Y with { SkipFooter = 0 }).Dataset.Rows);
    }

    private static double[][] Measurements(Random random, int rows, int columns)
    {
        double[] scales = [.. Enumerable.Range(0, columns).Select(_ => Math.Pow(10, 1 + (2 * random.NextDouble())))];
        return [.. Enumerable.Range(0, rows).Select(_ => Array.ConvertAll(scales, scale => Math.Round(scale * (random.NextDouble() + random.NextDouble()), 2)))];
    }

    private static double[] Summary(double[][] rows, string name) => [.. rows[0].Select((_, column) => Math.Round(Summaries[name](Array.ConvertAll(rows, row => row[column])), 2))];

    private static string Text(double[][] rows) =>
        $"label,y,{string.Join(',', rows[0].Skip(1).Select((_, column) => $"x{column}"))}\n"
        + string.Concat(rows.Select((row, i) => $"r{i},{string.Join(',', row.Select(cell => cell.ToString(CultureInfo.InvariantCulture)))}\n"));
}
