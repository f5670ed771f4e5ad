namespace Slope;

/// <summary>Compares names as a person would.</summary>
internal static class Spelling
{
    private const int MostSuggestions = 3;
    private const int LongestCompared = 64;

    /// <summary>Trims text in place, makes each run of white space one space, joins accents, and drops what is invisible.</summary>
    public static ReadOnlySpan<char> Tidy(Span<char> text)
    {
        int length = 0;
        foreach (char letter in text)
        {
            if (char.IsWhiteSpace(letter))
            {
                text[length] = ' ';
                length += length > 0 && text[length - 1] != ' ' ? 1 : 0;
            }
            else if (letter >= '\u0300' && length > 0 && Accents.Join(text[length - 1], letter) is { } joined)
            {
                text[length - 1] = joined;
            }
            else if (letter is not ('\0' or '\u200B' or '\u200E' or '\u200F' or '\uFEFF'))
            {
                text[length++] = letter;
            }
        }

        return text[..length].TrimEnd(' ');
    }

    /// <summary>A name without its letter case, its spaces, or the mark of a commented header.</summary>
    public static string Key(string name) =>
        Tidy(name.ToCharArray()).TrimStart('#').ToString().Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant();

    /// <summary>A level without its letter case or a last full stop, and with full-width letters as ordinary ones.</summary>
    public static string LevelKey(string level) =>
        string.Concat(level.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter)).TrimEnd('.', '。').ToUpperInvariant();

    /// <summary>The few candidates that hold the name, or are within a typing slip of it.</summary>
    public static string[] Nearest(string name, IEnumerable<string> candidates)
    {
        string key = Key(name);
        return
        [
            .. candidates
                .Select(candidate => (Name: candidate, Key: Key(candidate)))
                .Select(candidate => (candidate.Name, Holds: key.Length > 2 && candidate.Key.Contains(key, StringComparison.Ordinal), Edits: Edits(key, candidate.Key)))
                .Where(candidate => candidate.Holds || candidate.Edits <= (key.Length + 2) / 3 && candidate.Edits < key.Length)
                .OrderBy(candidate => candidate.Edits)
                .Take(MostSuggestions)
                .Select(candidate => candidate.Name),
        ];
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Edits(string from, string to)
    {
        if (Math.Max(from.Length, to.Length) > LongestCompared)
        {
            return int.MaxValue;
        }

        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == to[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
