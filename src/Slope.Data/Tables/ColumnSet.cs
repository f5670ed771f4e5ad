using System.Globalization;

namespace Slope.Data;

/// <summary>A table's columns under distinct names, found by name forgivingly.</summary>
internal sealed class ColumnSet
{
    private readonly Reading reading;
    private readonly Dictionary<string, Column> byName = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> repeats = new(StringComparer.Ordinal);
    private ILookup<string, Column>? byKey;

    public ColumnSet(Reading reading, Table table)
    {
        this.reading = reading;
        All = new Column[table.Names.Length];
        List<Column> renamed = [];
        byName.EnsureCapacity(All.Length);
        for (int i = 0; i < All.Length; i++)
        {
            All[i] = new Column(i, table.Names[i]);
            if (All[i].IsUnnamed || !byName.TryAdd(All[i].Name, All[i]))
            {
                renamed.Add(All[i]);
            }
        }

        renamed.ForEach(Rename);
        reading.Note(renamed.Where(column => !column.IsUnnamed), names => $"Numbered the repeats of a name: {names}.");
    }

    public Column[] All { get; }

    /// <summary>The column that an option names: exactly, else apart from case and spaces, else by its position from 1.</summary>
    public Column Require(string option, string name)
    {
        Column? column = Find(name);
        if (column is null && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int position) && position >= 1 && position <= All.Length)
        {
            column = All[position - 1];
            reading.Note($"Took {option} {name} for the column at that position, {Words.Quote(column.Name)}.");
        }

        return column ?? throw reading.Error($"There is no column {Words.Quote(name)} for {option}. {Suggest(name)}");
    }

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

    /// <summary>Help for a name that is not there. A wrong guess about the file is a likely cause, so the guesses come too.</summary>
    public string Suggest(string name)
    {
        string[] nearest = Spelling.Nearest(name, All.Select(column => column.Name));
        return nearest.Length > 0 ? $"Did you mean {string.Join(" or ", nearest.Select(Words.Quote))}?" : string.Join(' ', reading.Notices.Prepend(Describe()));
    }

    public string Describe() => $"The columns are {Words.List(All.Select(column => column.Name))}.";

    private void Rename(Column column)
    {
        string stem = column.IsUnnamed ? $"V{column.Position + 1}" : column.Name;
        column.Name = stem;

        // Each turn passes one of the header's names, so the loop ends.
        while (!byName.TryAdd(column.Name, column))
        {
            repeats[stem] = repeats.GetValueOrDefault(stem, 1) + 1;
            column.Name = $"{stem}_{repeats[stem]}";
        }
    }
}
