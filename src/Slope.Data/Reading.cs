namespace Slope.Data;

/// <summary>The kind of file that the text being read stands for.</summary>
internal enum Origin
{
    Text,
    Workbook,
    Parquet,
}

/// <summary>One reading of one file: its options, the notices so far, and errors that name the place.</summary>
internal sealed class Reading : IDisposable
{
    private readonly List<IDisposable> owned = [];

    public Reading(string name, ReadOptions? options, CancellationToken cancellation)
    {
        Name = name;
        Options = Checked(options ?? new ReadOptions());
        Cancellation = cancellation;
        Cells = new CellReader(this);
    }

    public string Name { get; }

    public ReadOptions Options { get; set; }

    public CancellationToken Cancellation { get; }

    public CellReader Cells { get; }

    public List<string> Notices { get; } = [];

    public Origin Origin { get; set; }

    /// <summary>Whether the file's numbers were stored as numbers, and not written by a person.</summary>
    public bool HasTypedCells => Origin != Origin.Text;

    /// <summary>What the user calls a line of this file.</summary>
    public string LineNoun => HasTypedCells ? "row" : "line";

    public void Note(string notice) => Notices.Add(notice);

    /// <summary>One notice for all the columns that share a guess, if there are any.</summary>
    public void Note(IEnumerable<Column> columns, Func<string, string> notice)
    {
        string names = Words.List(columns.Select(column => column.Name));
        if (names.Length > 0)
        {
            Note(notice(names));
        }
    }

    /// <summary>A Parquet file's names are a line of the text, but not a row of the file.</summary>
    public string Place(int line) => $"{LineNoun} {(Origin == Origin.Parquet ? line - 1 : line)}";

    public InvalidDataException Error(string message, Exception? cause = null) => new($"{Name}: {message}", cause);

    public InvalidDataException Error(int line, string message) => new($"{Name}, {Place(line)}: {message}");

    public InvalidDataException Error(int line, Column column, string message) =>
        new($"{Name}, {Place(line)}, column {column.Position + 1} ({Words.Quote(column.Name)}): {message}");

    /// <summary>Whether a failure is this reading's own, and not a library's, which names no file.</summary>
    public bool Raised(Exception failure) =>
        failure is OperationCanceledException || (failure is InvalidDataException && failure.Message.StartsWith(Name, StringComparison.Ordinal) && failure.Message.AsSpan(Name.Length) is [':' or ',', ..]);

    /// <summary>Keeps a resource until the reading ends.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    public void Dispose() => owned.ForEach(resource => resource.Dispose());

    private static ReadOptions Checked(ReadOptions options)
    {
        if (options.SkipLines < 0 || options.SkipFooter < 0 || options.HeaderRows < 0)
        {
            throw new ArgumentException("SkipLines, SkipFooter and HeaderRows cannot be negative.", nameof(options));
        }

        return options.Separator is { } separator && !RecordReader.CanSeparate(separator)
            ? throw new ArgumentException("The separator must be an ASCII character other than a letter, a digit, a quote or a line end.", nameof(options))
            : options;
    }
}
