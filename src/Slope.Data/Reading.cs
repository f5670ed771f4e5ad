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
    private static readonly string[] LayoutOptions = ["ReadOptions.Separator", "ReadOptions.SkipLines", "ReadOptions.SkipFooter", "ReadOptions.HeaderRows"];

    private readonly List<IDisposable> owned = [];

    public Reading(string name, ReadOptions? options, SlopeModel? model, CancellationToken cancellation)
    {
        Name = name;
        Options = Checked(options ?? new ReadOptions());
        Cancellation = cancellation;
        Model = model;
        WantedNames = model is { FeatureNames.Count: <= Limits.Columns } ? ModelInput.Of(model).Select(input => input.Name).ToHashSet() : Options.Target is { } target ? target.Split(',', StringSplitOptions.TrimEntries).Append(target).ToHashSet() : [];
        Cells = CellsWith(MissingTexts.Usual);
    }

    public string Name { get; }

    public ReadOptions Options { get; set; }

    public CancellationToken Cancellation { get; }

    public CellReader Cells { get; private set; }

    public List<string> Notices { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The model that the file is read for, if it is not read for fitting.</summary>
    public SlopeModel? Model { get; }

    /// <summary>Names that the table should have, which help to find it.</summary>
    public IReadOnlyCollection<string> WantedNames { get; }

    /// <summary>Whether the model is of format 1. Its file was read with durations in their stored unit and no PLINK codes, so this one is too.</summary>
    public bool IsForFormat1 => Model is { Schema.Seen: null };

    /// <summary>The type of each column, if the format states them.</summary>
    public ColumnType[]? Types { get; set; }

    /// <summary>Says where else in the file a name is that the table lacks, such as on another sheet.</summary>
    public Func<string, string?>? FindElsewhere { get; set; }

    /// <summary>Once a table is transposed: the line of the file that each column came from, or 0, and each row's sample.</summary>
    public (int[] Lines, string[] Samples)? Transposed { get; set; }

    public Origin Origin { get; set; }

    /// <summary>What a worksheet says of its cells beyond their values.</summary>
    public SheetDetails? Sheet { get; set; }

    /// <summary>The genotypes that go with the table, which is then their .fam file.</summary>
    public BedFile? Genotypes { get; private set; }

    /// <summary>The data's reading, if this one is of its phenotypes.</summary>
    public Reading? Main { get; private init; }

    /// <summary>The names of the samples, if this is a table of phenotypes beside genotypes.</summary>
    public IReadOnlySet<string>? GenotypedSamples { get; private init; }

    public bool IsBesideGenotypes => GenotypedSamples is not null;

    /// <summary>Whether the file's numbers were stored as numbers, and not written by a person.</summary>
    public bool HasTypedCells => Origin != Origin.Text;

    /// <summary>What the user calls a line of this file.</summary>
    public string LineNoun => HasTypedCells ? "row" : "line";

    /// <summary>The reading of the phenotypes that go with this file. Its layout is guessed, because those options describe this one.</summary>
    public Reading ForPhenotypes(string path, IReadOnlySet<string>? genotypedSamples)
    {
        var shared = new ReadOptions { Target = Options.Target, MissingMarkers = Options.MissingMarkers, Encoding = Options.Encoding, DecimalMark = Options.DecimalMark, Sheet = Origin == Origin.Workbook ? null : Options.Sheet };
        Reading own = Own(new Reading(path, shared, Model, Cancellation) { Main = this, GenotypedSamples = genotypedSamples });
        own.AlsoMissing(own.IsBesideGenotypes && !IsForFormat1 ? PlinkTable.Markers : []);
        return own;
    }

    public void Note(string notice)
    {
        if (Main is null)
        {
            Notices.Add(notice);
            return;
        }

        int option = LayoutOptions.Max(layout => notice.LastIndexOf($" ({layout}", StringComparison.Ordinal));
        Main.Note($"{Name}: {(option < 0 ? notice : $"{notice[..option]}.")}");
    }

    public void Warn(string warning) => (Main ?? this).Warnings.Add(warning);

    /// <summary>One notice for all the columns that share a guess, if there are any.</summary>
    public void Note(IEnumerable<Column> columns, Func<string, string> notice) => Note(columns.Select(column => column.Name), notice);

    /// <summary>A notice about a list of names, unless it is empty.</summary>
    public void Note(IEnumerable<string> names, Func<string, string> notice)
    {
        if (Words.List(names) is [_, ..] list)
        {
            Note(notice(list));
        }
    }

    /// <summary>A warning about a list of names, unless it is empty.</summary>
    public void Warn(IEnumerable<string> names, Func<string, string> warning)
    {
        if (Words.List(names) is [_, ..] list)
        {
            Warn(warning(list));
        }
    }

    /// <summary>In a format that has nulls, a text such as NA is a text.</summary>
    public void BelieveTypes(ColumnType[] types)
    {
        Types = types;
        Cells = Model is null ? CellsWith([]) : Cells;
        Options = Options with { SkipLines = 0, HeaderRows = 1 };
    }

    /// <summary>Takes some more texts for missing cells, unless the user has said which are.</summary>
    public void AlsoMissing(string[] markers) => Cells = CellsWith([.. MissingTexts.Usual, .. markers]);

    /// <summary>Makes this the reading of a .fam file, whose layout is fixed, and returns its text.</summary>
    public Stream Take(BedFile genotypes)
    {
        if (Options.Transpose)
        {
            throw Error("ReadOptions.Transpose is for tables. A .bed file says by itself which are the samples.");
        }

        Genotypes = genotypes;
        Options = Options with { Format = TextFormat.Table, Separator = '\t', SkipLines = 0, SkipFooter = 0, HeaderRows = 1, RowLabels = false };
        return genotypes.FamilyTable();
    }

    public string Place(int line) => Transposed is { } origins && line > 1 ? $"sample {Words.Quote(origins.Samples[line - 2])}" : PlaceInFile(line);

    public InvalidDataException Error(string message, Exception? cause = null) => new($"{Name}: {message}", cause);

    public InvalidDataException Error(int line, string message) => new($"{Name}, {Place(line)}: {message}");

    public InvalidDataException Error(int line, Column column, string message) =>
        new(Transposed is { } origins
            ? $"{Name}, {(origins.Lines[column.Position] is > 0 and var own ? $"{PlaceInFile(own)} ({Words.Quote(column.Name)})" : Words.Quote(column.Name))}, {Place(line)}: {message}"
            : $"{Name}, {Place(line)}, column {column.Position + 1} ({Words.Quote(column.Name)}): {message}");

    /// <summary>Whether a failure is this reading's own or the machine's, and not a library's complaint about the file.</summary>
    public bool Raised(Exception failure) =>
        failure is OperationCanceledException or OutOfMemoryException
        || (failure is InvalidDataException or IOException && failure.Message.StartsWith(Name, StringComparison.Ordinal) && failure.Message.AsSpan(Name.Length) is [':' or ',', ..]);

    /// <summary>Keeps a resource until the reading ends.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    public void Dispose() => owned.ForEach(resource => resource.Dispose());

    /// <summary>The markers that the user or the model gives, or else some defaults.</summary>
    private CellReader CellsWith(string[] defaults) =>
        new(this, Options.MissingMarkers ?? (Model is null ? defaults : MissingTexts.Of(Model, defaults)));

    /// <summary>A Parquet file's names are a line of the text, but not a row of the file.</summary>
    private string PlaceInFile(int line) => Genotypes is not null ? $"line {line - 1} of {Genotypes.FamilyPath}" : $"{LineNoun} {(Origin == Origin.Parquet ? line - 1 : line)}";

    private static ReadOptions Checked(ReadOptions options)
    {
        if (options is { SampleColumn: not null, AllPhenotypes: [], NameSamples: false } || Array.Exists(options.AllPhenotypes, string.IsNullOrEmpty))
        {
            throw new ArgumentException("ReadOptions.Phenotypes needs the name of a file, and ReadOptions.SampleColumn needs ReadOptions.Phenotypes or ReadOptions.NameSamples.", nameof(options));
        }

        if (options is { EventValue: not null, Event: null })
        {
            throw new ArgumentException("ReadOptions.EventValue is a value of the column ReadOptions.Event, which is not given.", nameof(options));
        }

        if (options is { Panel: null, SampleSize: not null } or { Panel: null, Shrinkage: not null })
        {
            throw new ArgumentException("ReadOptions.SampleSize and ReadOptions.Shrinkage are for summary statistics, which need ReadOptions.Panel.", nameof(options));
        }

        if (options.SkipLines < 0 || options.SkipFooter < 0 || options.HeaderRows < 0)
        {
            throw new ArgumentException("ReadOptions.SkipLines, ReadOptions.SkipFooter and ReadOptions.HeaderRows cannot be negative.", nameof(options));
        }

        return options.Separator is { } separator && !RecordReader.CanSeparate(separator)
            ? throw new ArgumentException("ReadOptions.Separator must be an ASCII character other than a letter, a digit, a quote or a line end.", nameof(options))
            : options;
    }
}
