namespace Slope.Data;

/// <summary>The distinct texts of a column, numbered as they first appear, up to a limit.</summary>
internal sealed class Levels(int limit)
{
    private readonly Dictionary<string, int> indices = new(StringComparer.Ordinal);

    public List<string> Texts { get; } = [];

    /// <summary>Whether there were more texts than the limit, so that some have no index.</summary>
    public bool Overflowed { get; private set; }

    /// <summary>The text's index, or -1 past the limit.</summary>
    public int Add(ReadOnlySpan<char> text)
    {
        if (indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int index))
        {
            return index;
        }

        Overflowed = Texts.Count == limit;
        if (Overflowed)
        {
            return -1;
        }

        Texts.Add(text.ToString());
        return indices[Texts[^1]] = Texts.Count - 1;
    }

    /// <summary>The levels that these rows have, in ordinal order. The rows' indices are changed to match.</summary>
    public string[] Sort(double[] rows)
    {
        int[] present = [.. rows.Where(row => row >= 0).Select(row => (int)row).Distinct().OrderBy(index => Texts[index], StringComparer.Ordinal)];
        int[] ranks = new int[Texts.Count];
        for (int rank = 0; rank < present.Length; rank++)
        {
            ranks[present[rank]] = rank;
        }

        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = rows[row] >= 0 ? ranks[(int)rows[row]] : double.NaN;
        }

        return Array.ConvertAll(present, index => Texts[index]);
    }
}
