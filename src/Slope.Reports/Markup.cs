using System.Globalization;
using System.Text;

namespace Slope.Reports;

/// <summary>The one way that text gets into HTML or SVG.</summary>
internal static class Markup
{
    /// <summary>Text that stays text, in an element or a quoted attribute.</summary>
    public static string Escape(string text) =>
        Printable(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;");

    /// <summary>Spells out what XML forbids, and the characters that would reorder the text around them.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool isHidden = Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
            printable.Append(isHidden ? $"\\u{rune.Value:x4}" : rune.ToString());
        }

        return printable.ToString();
    }

    /// <summary>A name of at most this many characters. Its middle goes, because long names tend to differ at their ends.</summary>
    public static string Shorten(string name, int length)
    {
        var letters = new StringInfo(name);
        int count = letters.LengthInTextElements;
        return count <= length ? name : $"{letters.SubstringByTextElements(0, length / 2)}…{letters.SubstringByTextElements(count - ((length - 1) / 2))}";
    }
}
