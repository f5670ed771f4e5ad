using System.Globalization;
using OxyPlot;

namespace Slope.Reports;

/// <summary>The charts' font, and how much room text takes in it.</summary>
internal static class Lettering
{
    /// <summary>These three have the same widths.</summary>
    public const string Family = "Helvetica, Arial, 'Liberation Sans', sans-serif";

    public const double Size = 13;

    public const double LineHeight = 1.2;

    /// <summary>A noncharacter that stops OxyPlot from reading "_{" and "^{" in a name as a subscript. The canvas drops it.</summary>
    public const string Guard = "\uFFFE";

    private const int LongestName = 48;
    private const int ShortestName = 3;

    public static double Width(string text, double size = Size) => size * text.EnumerateRunes().Sum(rune => rune.Value switch
    {
        >= ' ' and <= '~' => StandardFonts.Helvetica.RegularFont.Widths[rune.Value - StandardFonts.Helvetica.RegularFont.FirstChar] / 1000.0,
        0xFFFE => 0,
        _ when System.Text.Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark => 0,
        (>= 0x2080 and <= 0x2089) => 0.45,
        (>= 0xDF and <= 0xFF) or (>= 0x3B1 and <= 0x3C9) or '−' => 0.6,
        < 0x530 => 0.85,
        < 0x10000 => 1.05,
        _ => 1.3,
    });

    /// <summary>A user's name, shortened to fit a width.</summary>
    public static string Fit(string name, double width)
    {
        string printable = Markup.Printable(name);
        string fitted = Enumerable.Range(ShortestName, LongestName - ShortestName + 1).Reverse()
            .Select(length => Markup.Shorten(printable, length))
            .FirstOrDefault(text => Width(text) <= width, "…");
        return fitted.Replace("{", Guard + "{");
    }
}
