namespace Slope.Tests;

public class PrintingTests
{
    [Theory]
    [InlineData(183.4, 2, "183")]
    [InlineData(-99.7, 2, "-100")]
    [InlineData(999.7, 3, "1000")]
    [InlineData(5.14, 2, "5.1")]
    [InlineData(123456.7, 4, "123457")]
    [InlineData(-0.0, 4, "0")]
    [InlineData(6.94e-12, 2, "6.9e-12")]
    [InlineData(3e12, 4, "3e+12")]
    [InlineData(null, 4, "-")]
    public void OnlyExtremeNumbersGetAnExponent(double? value, int digits, string expected) =>
        Assert.Equal(expected, Printing.Number(value, digits));
}
