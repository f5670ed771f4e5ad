namespace Slope.Data;

/// <summary>Parses a number as a spreadsheet shows it: with thousands separators, a percent or currency sign, or an unusual minus.</summary>
internal static class FormattedNumber
{
    private const int Longest = 64;
    private const char FullWidthOffset = (char)('！' - '!');

    private static readonly Cell NotANumber = new(double.NaN, Traits.Text);
    private static readonly string[] CurrencyNames = ["US$", "R$", "C$", "A$", "USD", "EUR", "GBP", "CHF", "JPY", "kr.", "kr", "zł", "Kč"];

    public static Cell Parse(ReadOnlySpan<char> written)
    {
        if (written.Length > Longest)
        {
            return NotANumber;
        }

        Span<char> text = stackalloc char[written.Length];
        for (int i = 0; i < text.Length; i++)
        {
            text[i] = Simplify(written[i]);
        }

        int first = text.IndexOfAnyInRange('0', '9');
        if (first < 0)
        {
            return NotANumber;
        }

        first -= text[..first] is [.., '.' or ','] && !text[..first].EndsWith("kr.") ? 1 : 0;
        int end = text.LastIndexOfAnyInRange('0', '9') + 1;
        return Affixes(text[..first], text[end..]) is { IsNumber: true } affixes ? Digits(text[first..end], affixes) : NotANumber;
    }

    private static char Simplify(char letter) => letter switch
    {
        '\u2212' or (>= '\u2010' and <= '\u2013') => '-',
        '\u00A0' or '\u2007' or '\u2009' or '\u202F' => ' ',
        '’' => '\'',
        >= '！' and <= '～' => (char)(letter - FullWidthOffset),
        _ => letter,
    };

    /// <summary>What stands around the digits, as a cell whose value is the sign.</summary>
    private static Cell Affixes(Span<char> before, Span<char> after)
    {
        string? currency = TakeCurrency(before) ?? TakeCurrency(after);
        Traits traits = currency is not null ? Traits.Currency : Take(after, "%") ? Traits.Percent : Traits.None;
        ReadOnlySpan<char> left = before.Trim();
        ReadOnlySpan<char> right = after.Trim();
        return right switch
        {
            "" when left is "" or "+" => new Cell(1, traits, currency),
            "" when left is "-" => new Cell(-1, traits, currency),
            ")" when left is "(" => new Cell(-1, traits | Traits.Accounting, currency),
            "-" when left is "" => new Cell(-1, traits | Traits.Accounting, currency),
            _ => NotANumber,
        };
    }

    private static string? TakeCurrency(Span<char> affix)
    {
        if (affix.IsEmpty)
        {
            return null;
        }

        foreach (string name in CurrencyNames)
        {
            if (Take(affix, name))
            {
                return name;
            }
        }

        foreach (char letter in affix)
        {
            if (char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol && Take(affix, [letter]))
            {
                return letter.ToString();
            }
        }

        return null;
    }

    /// <summary>Blanks out a sign, if it is there.</summary>
    private static bool Take(Span<char> affix, ReadOnlySpan<char> sign)
    {
        int at = affix.IndexOf(sign);
        if (at >= 0)
        {
            affix.Slice(at, sign.Length).Fill(' ');
        }

        return at >= 0;
    }

    private static Cell Digits(ReadOnlySpan<char> text, Cell affixes)
    {
        char separator = ThousandsSeparator(text);
        if (!System.Text.Ascii.IsValid(text) || (separator != default && !IsGrouped(text, separator)))
        {
            return NotANumber;
        }

        Span<byte> plain = stackalloc byte[Longest + 3];
        int length = 0;
        foreach (char letter in text)
        {
            plain[length] = (byte)letter;
            length += letter == separator && separator != default ? 0 : 1;
        }

        double size = PlainNumber.Parse(plain[..length], out Traits traits);
        traits |= separator switch
        {
            default(char) => Traits.None,
            ',' => Traits.Thousands | Traits.Point,
            '.' => Traits.Thousands | Traits.Comma,
            _ => Traits.Thousands,
        };
        if (affixes.Has(Traits.Percent))
        {
            // Moving the decimal mark rounds once, so 12.3% is exactly the double 0.123.
            "e-2"u8.CopyTo(plain[length..]);
            size = text.ContainsAny('e', 'E') ? size / 100 : PlainNumber.Parse(plain[..(length + 3)], out _);
            traits &= ~Traits.NotPercent;
        }

        return double.IsNaN(size) ? NotANumber : new Cell(affixes.Value * size, affixes.Traits | traits, affixes.Currency);
    }

    /// <summary>The first mark, unless it is a lone point or comma, which is taken as decimal.</summary>
    private static char ThousandsSeparator(ReadOnlySpan<char> text)
    {
        int first = text.IndexOfAny(".,' ");
        return first >= 0 && (text[first] is ' ' or '\'' || text[(first + 1)..].ContainsAny('.', ',')) ? text[first] : default;
    }

    /// <summary>Whether the whole part is in threes, or in India's twos before a last three, and the fraction is in one piece.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> text, char separator)
    {
        int first = text.IndexOf(separator);
        if (first is < 1 or > 3 || text[0] == '0' || text[..first].ContainsAnyExceptInRange('0', '9'))
        {
            return false;
        }

        int group = 0;
        for (text = text[first..]; text.StartsWith(separator); text = text[(group + 1)..])
        {
            group = text[1..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length - 1;
            if (group != 3 && (group != 2 || separator != ','))
            {
                return false;
            }
        }

        return group == 3 && !text.Contains(separator);
    }
}
