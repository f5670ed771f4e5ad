using System.Globalization;
using System.Text;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class NumberTests
{
    [Theory]
    [InlineData("1,234.5", "2", "1234.5 2")]
    [InlineData("1,234", "2.5", "1234 2.5")]
    [InlineData("1,234", "2,5", "1.234 2.5")]
    [InlineData("1.234", "2,5", "1234 2.5")]
    [InlineData("1.234", "2.345", "1.234 2.345")]
    [InlineData("1.234.567", "2.345", "1234567 2345")]
    [InlineData("1,234", "0,345", "1.234 0.345")]
    [InlineData("1\u00A0234,5", "12 345", "1234.5 12345")]
    [InlineData("1’234.5", "12,34,567", "1234.5 1234567")]
    [InlineData("12.3%", "-7 %", "0.123 -0.07")]
    [InlineData("1,234%", "0.5%", "12.34 0.005")]
    [InlineData("5%", "0", "0.05 0")]
    [InlineData("$1,200.50", "-$3", "1200.5 -3")]
    [InlineData("1.200,50 €", "€-3", "1200.5 -3")]
    [InlineData("R$ 4,5", "7", "4.5 7")]
    [InlineData("($5.25)", "7-", "-5.25 -7")]
    [InlineData("−1.5", "1e−3", "-1.5 0.001")]
    [InlineData("１２．５", "\u00A03\u00A0", "12.5 3")]
    [InlineData("TRUE", "false", "1 0")]
    public void NumbersAreReadAsPeopleWriteThem(string first, string second, string expected) =>
        Assert.Equal($"1 2 | a: {expected}", Read($"y\ta\n1\t{first}\n2\t{second}\n").Spelled());

    [Theory]
    [InlineData("y;a\n1;1,234\n2;2,345\n", "1.234 2.345", "decimal mark")]
    [InlineData("y;a\n1;1.234\n2;2.345\n", "1.234 2.345", "decimal point")]
    [InlineData("y,a\n1,\"1,234\"\n2,\"2,345\"\n", "1234 2345", "thousands")]
    [InlineData("y\ta\n1,5\t1.234\n2\t2.345\n", "1234 2345", "thousands")]
    [InlineData("y\ta\n1.5\t1,234\n2\t2,345\n", "1234 2345", "thousands")]
    public void DoubtfulMarksFollowTheRestOfTheFile(string text, string expected, string notice)
    {
        ReadResult result = Read(text);
        Assert.EndsWith($"a: {expected}", result.Spelled(), StringComparison.Ordinal);
        result.AssertNoted(notice, "'a'", "ReadOptions.DecimalMark");
    }

    [Fact]
    public void TheOptionSettlesADoubtfulMark()
    {
        const string Text = "y\ta\n1\t1,234\n2\t2,345\n";
        AssertRefused(() => Read(Text), "line 2, column 2", "'1,234'", "ReadOptions.DecimalMark");
        Assert.Equal("1 2 | a: 1234 2345", Read(Text, Y with { DecimalMark = DecimalMark.Point }).Spelled());
        Assert.Equal("1 2 | a: 1.234 2.345", Read(Text, Y with { DecimalMark = DecimalMark.Comma }).Spelled());
        AssertRefused(() => Read("y;a\n1;2\n2;2.5\n", Y with { DecimalMark = DecimalMark.Comma }), "line 3", "decimal comma");
    }

    [Theory]
    [InlineData("2.5", "2,5", "decimal comma")]
    [InlineData("5%", "15", "percent")]
    [InlineData("$5", "€5", "currency")]
    [InlineData("1", "about 5", "not a finite number")]
    [InlineData("1", "#ERROR", "not a finite number")]
    [InlineData("1", "Inf", "not a finite number")]
    [InlineData("1", "1e999", "not a finite number")]
    [InlineData("1", "1,23,4", "not a finite number")]
    [InlineData("1", "1 2", "not a finite number")]
    [InlineData("1", "1-2", "not a finite number")]
    [InlineData("1", "--2", "not a finite number")]
    [InlineData("1", "(2", "not a finite number")]
    [InlineData("1", "2e", "not a finite number")]
    [InlineData("1", "-", "not a finite number")]
    [InlineData("1", "0.1234567:9", "not a finite number")]
    [InlineData("1", "0.123/56789", "not a finite number")]
    [InlineData("1", "0x10", "not a finite number")]
    public void ACellThatDoesNotFitItsColumnIsRefused(string others, string odd, string complaint) =>
        AssertRefused(() => Read($"y\ta\n1\t{others}\n2\t{odd}\n3\t{others}\n"), "line 3, column 2 ('a')", $"'{odd}'", complaint);

    [Fact]
    public void TheParserRoundsAsTheFrameworkDoes()
    {
        var random = new Random(1);
        string[] hard = ["9007199254740993", "4503599627370496.5", "4503599627370497.5", "1e23", "4.9e-324", "1.7976931348623157e308", "-0", "0.000000000000000000000001", new string('7', 200)];
        IEnumerable<string> drawn = Enumerable.Range(0, 200_000).Select(i =>
        {
            double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 22));
            decimal halfway = (decimal)random.NextInt64(1L << 52, 1L << 53) / (1 << (i % 3)) + (0.5m / (1 << (i % 3)));
            return i % 5 == 0 ? halfway.ToString(CultureInfo.InvariantCulture) : value.ToString(i % 2 == 0 ? "R" : $"G{random.Next(1, 22)}", CultureInfo.InvariantCulture);
        });
        Assert.DoesNotContain(hard.Concat(drawn), text => Bits(PlainNumber.Parse(Encoding.ASCII.GetBytes(text), out _)) != Bits(double.Parse(text, CultureInfo.InvariantCulture)));

        static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);
    }

    [Fact]
    public void TheMachinesLocaleChangesNothing()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = german;
        try
        {
            Assert.Equal("1.5 2 | a: 1.234 1.5E-30", Read("y,a\n1.5,1.234\n2,1.5e-30\n").Spelled());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
