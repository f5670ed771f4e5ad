namespace Slope.Data;

/// <summary>A table's columns under distinct names, found by name forgivingly.</summary>
internal sealed class ColumnSet
{
    private readonly Reading reading;
    private readonly Dictionary<string, Column> byName = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> repeats = new(StringComparer.Ordinal);
    private ILookup<string, Column>? byKey;

    public ColumnSet(Table table)
    {
        (Table, reading) = (table, table.Reading);
        All = new Column[table.Names.Length];
        List<Column> renamed = [];
        byName.EnsureCapacity(All.Length);
        for (int i = 0; i < All.Length; i++)
        {
            All[i] = new Column(table, i, table.Names[i]);
            if (All[i].IsUnnamed || !byName.TryAdd(All[i].Name, All[i]))
            {
                renamed.Add(All[i]);
            }
        }

        renamed.ForEach(Rename);
        PlinkTable.SetAside(table, All);
        reading.Note(renamed.Where(column => !column.IsUnnamed), names => $"Numbered the repeats of a name: {names}.");
    }

    public Table Table { get; }

    public Column[] All { get; }

    /// <summary>The column with this name, apart from case and spaces if that leaves only one.</summary>
    public Column? Find(string name)
    {
        if (byName.TryGetValue(name, out Column? exact))
        {
            return exact;
        }

        byKey ??= All.ToLookup(column => Spelling.Key(column.Name), StringComparer.Ordinal);
        Column[] close = [.. byKey[Spelling.Key(name)]];
        return close.Length <= 1 ? close.FirstOrDefault() : throw reading.Error($"{Words.Quote(name)} could be any of the columns {Words.List(close.Select(column => column.Name))}. Spell it as the header does.");
    }

    /// <summary>Whether the header has this column's name again further on.</summary>
    public bool IsRepeated(Column column) => repeats.ContainsKey(column.Name);

    private void Rename(Column column)
    {
        string stem = column.IsUnnamed ? $"V{column.Position + 1}" : column.Name;
        column.Name = stem;

        // Each turn passes one of the header's names, so the loop ends. A made-up name, such as V1 for R's row labels, is no repeat.
        int count = repeats.GetValueOrDefault(stem, 1);
        while (!byName.TryAdd(column.Name, column))
        {
            column.Name = $"{stem}_{++count}";
        }

        if (!column.IsUnnamed)
        {
            repeats[stem] = count;
        }
    }
}
