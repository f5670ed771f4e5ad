namespace Slope;

/// <summary>
/// Matches the names of a record's fields to some wanted columns: exactly, or else apart from case, spaces and underscores. A field that
/// is named like another known column never stands for a wanted one.
/// </summary>
internal sealed class FieldMatcher
{
    private const int None = -1;

    private readonly IReadOnlyList<string> wanted;
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, int> close = [];

    public FieldMatcher(IReadOnlyList<string> wanted, IEnumerable<string> others)
    {
        this.wanted = wanted;
        foreach ((int place, string name) in wanted.Index().Concat(others.Select(name => (None, name))))
        {
            if (exact.TryAdd(name, place) && !close.TryAdd(Key(name), place))
            {
                close[Key(name)] = None;
            }
        }
    }

    /// <summary>For each wanted column, the index of its field, or -1.</summary>
    public int[] Match(IReadOnlyList<string> fields)
    {
        int[] found = new int[wanted.Count];
        Array.Fill(found, None);
        foreach (bool isExact in (ReadOnlySpan<bool>)[true, false])
        {
            for (int field = 0; field < fields.Count; field++)
            {
                string name = fields[field];
                int place = isExact ? exact.GetValueOrDefault(name, None) : exact.ContainsKey(name) ? None : close.GetValueOrDefault(Key(name), None);
                if (place != None && (isExact || found[place] == None || fields[found[place]] != wanted[place]))
                {
                    found[place] = found[place] == None ? field
                        : throw new ArgumentException($"'{wanted[place]}' is given twice, as '{Printing.Plain(fields[found[place]])}' and as '{Printing.Plain(name)}'.");
                }
            }
        }

        return found;
    }

    public static string Key(string name) => Spelling.Key(name).Replace("_", "", StringComparison.Ordinal);
}
