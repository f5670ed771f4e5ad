using System.Globalization;
using System.Xml.Linq;
using Slope.Reports;

namespace Slope.Tests.Reports;

public class ChartTests
{
    [Theory]
    [InlineData(0.12345, 3, "0.123")]
    [InlineData(-0.0, 3, "0")]
    [InlineData(-1234.5678, 3, "−1235")]
    [InlineData(999.7, 3, "1000")]
    [InlineData(9.97, 2, "10")]
    [InlineData(2.5e-7, 3, "2.5e−7")]
    [InlineData(3e12, 3, "3e12")]
    [InlineData(double.NaN, 3, "–")]
    public void NumbersReadPlainly(double value, int digits, string text) => Assert.Equal(text, Wording.Number(value, digits));

    [Theory]
    [InlineData(0.30000000000000004, "0.3")]
    [InlineData(20000, "20000")]
    [InlineData(5e6, "5e6")]
    [InlineData(1000000.25, "1000000.25")]
    public void TicksKeepTheDigitsThatMatter(double value, string text) => Assert.Equal(text, Wording.Tick(value));

    /// <summary>Reads the axis back from its labels, and then the marker from the axis.</summary>
    [Theory]
    [InlineData(false, 0, 7, 3.3)]
    [InlineData(false, -4e-9, 4e-9, 1e-9)]
    [InlineData(false, 1e9, 1e9 + 1000, 1e9 + 250)]
    [InlineData(true, 1e-6, 50, 0.02)]
    [InlineData(true, 0.31, 0.42, 0.37)]
    [InlineData(true, 1e-200, 1e100, 3)]
    public void AMarkerStandsWhereItsAxisSays(bool isLogarithmic, double low, double high, double value)
    {
        Plot plot = new Plot(new Scale("x") { IsLogarithmic = isLogarithmic }, new Scale("y")).Line(null, Pen.Green, [(low, 0.0), (high, 1.0)]).Points(null, Pen.Blue, [(value, 0.5)]);
        XDocument svg = XDocument.Parse(new Sheet(plot).ToChart("test", "Test", "").Svg);
        double Warp(double x) => isLogarithmic ? Math.Log(x) : x;
        (double Pixel, double Value)[] ticks =
        [
            .. from text in svg.Descendants(Samples.Svg + "text")
               where (string?)text.Attribute("text-anchor") == "middle" && text.Value is not ("x" or "y")
               select ((double)text.Attribute("x")!, Warp(double.Parse(text.Value.Replace('−', '-'), CultureInfo.InvariantCulture))),
        ];

        Assert.InRange(ticks.Length, 3, 25);
        Assert.Distinct(ticks.Select(tick => tick.Value));
        double expected = double.Lerp(ticks[0].Pixel, ticks[^1].Pixel, (Warp(value) - ticks[0].Value) / (ticks[^1].Value - ticks[0].Value));
        Assert.Equal(expected, (double)svg.Descendants(Samples.Svg + "circle").Single().Attribute("cx")!, 0.3);
    }

    [Fact]
    public void AMissingValueBreaksItsLine()
    {
        Plot plot = new Plot(new Scale("x"), Scale.Log("y")).Line(null, Pen.Blue, new (double, double?)[] { (0, 1), (1, 2), (2, null), (3, 1), (4, 2), (5, 0), (6, 1), (7, 2) });
        XDocument svg = XDocument.Parse(new Sheet(plot).ToChart("test", "Test", "").Svg);
        Assert.Equal(3, svg.Descendants(Samples.Svg + "polyline").Count(line => (string?)line.Attribute("stroke") == "#0072b2"));
    }

    [Fact]
    public void PensDifferWithoutTheirColours()
    {
        Assert.Distinct(Pen.Distinct.Select(pen => pen.Marker));
        Assert.Distinct(Pen.Distinct.Select(pen => string.Join(' ', pen.Dashes ?? [])));
    }

    [Fact]
    public void ALongNameKeepsBothEnds()
    {
        string fitted = Lettering.Fit($"start{new string('W', 5000)}end", 200);
        Assert.Matches("^startW*…W*end$", fitted);
        Assert.InRange(Lettering.Width(fitted), 150, 200);
    }
}
