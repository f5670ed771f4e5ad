using System.Globalization;

namespace Slope;

/// <summary>The rounding that the terminal and the reports share.</summary>
internal static class SignificantDigits
{
    /// <summary>A number to a few significant digits, in any locale. Below <paramref name="exponentFrom"/>, being large gives it no exponent.</summary>
    public static string Format(double number, int digits, double exponentFrom)
    {
        bool isWhole = Math.Abs(number) < exponentFrom && Math.Abs(number) >= Math.Pow(10, digits - 1);

        // Adding zero turns −0 into 0.
        return (number + 0.0).ToString(isWhole ? "F0" : $"g{digits}", CultureInfo.InvariantCulture);
    }
}
