namespace Slope;

/// <summary>A named field of all of the records.</summary>
internal sealed record RecordColumn(string Name, Field[] Values);

/// <summary>Some records by columns. A column is read only when it is asked for, so an ignored property's getter never runs.</summary>
internal sealed class RecordTable
{
    private readonly object[] records;
    private readonly RecordType type;

    /// <summary>For records that each have their own names: the values under each name. A record that lacks one has it absent.</summary>
    private readonly OrderedDictionary<string, Field[]> gathered = [];

    public RecordTable(object[] records, RecordType type)
    {
        (this.records, this.type) = (records, type);
        foreach ((int row, object record) in records.Index().Where(_ => type.Names is null))
        {
            foreach ((string name, Field value) in RecordType.Entries(record))
            {
                Field[] values = gathered.TryGetValue(name, out Field[]? known) ? known : gathered[name] = new Field[records.Length];
                values[row] = values[row].Kind == FieldKind.Absent ? value : throw new ArgumentException($"'{Printing.Plain(name)}' is given twice in row {row} (counted from 0).");
            }
        }

        Names = type.Names ?? [.. gathered.Keys];
    }

    public string[] Names { get; }

    /// <summary>The index of a column that an option names. A property with a JSON name is also found by its name in code.</summary>
    public int Find(string name, string option)
    {
        int inCode = type.Names is null ? -1 : Enumerable.Range(0, Names.Length).FirstOrDefault(index => type.NameInCode(index) == name, -1);
        return inCode >= 0 ? inCode
            : new FieldMatcher([name], []).Match(Names) is [>= 0 and var found] ? found
            : throw new ArgumentException($"{option} names '{name}', but the objects have no such public property. They have {Printing.List(Names.Select(Printing.Plain).DefaultIfEmpty("none"), 10)}.");
    }

    /// <summary>As for a scorer, a name that a record lacks is an error, because it may be misspelt.</summary>
    public RecordColumn Column(int index)
    {
        Field[] values = type.Names is null ? gathered.GetAt(index).Value : Array.ConvertAll(records, record => type.ValueOf(record, index));
        return Array.FindIndex(values, value => value.Kind == FieldKind.Absent) is >= 0 and var row
            ? throw new ArgumentException($"Row {row} (counted from 0) has no '{Printing.Plain(Names[index])}', which other rows have. Give null for a missing value.")
            : new RecordColumn(Names[index], values);
    }
}
