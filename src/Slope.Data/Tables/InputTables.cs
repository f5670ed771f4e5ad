namespace Slope.Data;

/// <summary>The data's table with samples in rows, and any tables of phenotypes with their rows in the same order.</summary>
internal sealed class InputTables
{
    private readonly Reading reading;
    private readonly SampleJoin[] joins = [];

    /// <summary>The columns of the phenotypes come first, because they stand in for the data's of the same name.</summary>
    private readonly ColumnSet[] sets;
    private readonly DuplicateColumns duplicates;

    public InputTables(Reading reading, RecordReader text, bool keepsEmptyRows)
    {
        this.reading = reading;
        GeoSeries? series = GeoSeries.Open(reading, text);
        Data = new ColumnSet(new Table(reading, reading.Options.Transpose ? Transposition.Of(reading, text, series) : text, keepsEmptyRows));
        if (reading.Options.AllPhenotypes is [_, ..] paths)
        {
            (Column key, Samples) = SampleNames.ForJoin(Data);
            SampleNames.RefuseRepeats(reading, Enumerable.Range(0, Main.Rows).Select(Samples.Label), $"the column {Words.Quote(key.Name)}");
            HashSet<string>? genotyped = HasGenotypes ? [.. Samples.Names] : null;
            ColumnSet[] tables = [.. paths.Distinct().Select(path => OpenPhenotypes(reading.ForPhenotypes(path, genotyped)))];
            if (reading.Options.SampleColumn is { } name && Array.TrueForAll(tables, table => table.Find(name) is null))
            {
                throw SampleNames.NoSuchColumn(tables[0], name);
            }

            joins = Array.ConvertAll(tables, table => new SampleJoin(key, Samples, table));
            key.Type = ColumnType.SampleNames;
        }
        else
        {
            Samples = reading.Options.NameSamples ? SampleNames.ForOutput(Data) : SampleNames.Stated(Data);
        }

        sets = [.. joins.Select(join => join.Columns), Data];
        All = IsJoined ? [.. Data.All, .. Phenotypes] : Data.All;
        duplicates = new DuplicateColumns(Phenotypes, IsJoined ? Data.All : []);
    }

    public ColumnSet Data { get; }

    /// <summary>The data's table, whose rows are the ones that positions count.</summary>
    public Table Main => Data.Table;

    public Column[] All { get; }

    public bool IsJoined => joins.Length > 0;

    public bool HasGenotypes => PlinkTable.HasGenotypes(Main);

    public SampleNames? Samples { get; }

    private IEnumerable<Column> Phenotypes => joins.SelectMany(join => join.Columns.All);

    /// <summary>The columns that an option can name by position.</summary>
    public Column[] Numbered => IsJoined ? [.. Phenotypes] : Data.All[(reading.Transposed is null ? 0 : 1)..];

    /// <summary>Keeps only the samples that the data and some of the tables of phenotypes all have.</summary>
    public void Join(Func<Table, bool> isNeeded, Column[] used)
    {
        SampleJoin[] needed = Array.FindAll(joins, join => isNeeded(join.Columns.Table));
        if (needed.Length == 0)
        {
            return;
        }

        int[] inAll = [.. Enumerable.Range(0, Main.Rows).Where(sample => Array.TrueForAll(needed, join => join.Has(sample)))];
        if (inAll.Length == 0)
        {
            throw reading.Error($"No sample is in all of {string.Join(", ", needed.Select(join => join.Columns.Table.Reading.Name))}.");
        }

        Main.Keep(inAll);
        Array.ForEach(needed, join => join.Keep(inAll));
        duplicates.RequireAgreement(used, RowNames([]));
    }

    /// <summary>Whether a table of phenotypes has one of some columns, or another of the same name.</summary>
    public bool Supplies(Table table, Column[] columns) => columns.Concat(duplicates.Of(columns)).Any(column => column.Table == table);

    /// <summary>Does something for each table with its share of some columns, if it has any.</summary>
    public void ForEach(Column[] columns, Action<Table, Column[]> act)
    {
        foreach (ColumnSet set in sets[..^1].Prepend(Data))
        {
            Column[] own = IsJoined ? Array.FindAll(columns, column => column.Table == set.Table) : columns;
            if (own.Length > 0 || set == Data)
            {
                act(set.Table, own);
            }
        }
    }

    /// <summary>The column that an option names: exactly, else apart from case and spaces, else by its position from 1.</summary>
    public Column Require(string option, string name)
    {
        Column? column = Find(name);
        if (column is null && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int position) && Numbered.ElementAtOrDefault(position - 1) is { } placed)
        {
            column = placed;
            reading.Note($"Took {option} {name} for the column at that position, {Words.Quote(column.Name)}.");
        }

        return column ?? throw (joins is [var only] ? only.Columns.Table.Reading : reading).Error($"There is no column {Words.Quote(name)} for {option}. {ColumnAdvice.Suggest(this, name)}");
    }

    /// <summary>The column with this name, among those that pass any test. An exact name in any table beats a near one.</summary>
    public Column? Find(string name, Predicate<Column>? isAllowed = null)
    {
        Column? near = null;
        foreach (Column column in sets.Select(set => set.Find(name)).OfType<Column>().Where(column => isAllowed?.Invoke(column) != false))
        {
            if (column.Name == name)
            {
                return column;
            }

            near ??= column;
        }

        return near;
    }

    public bool IsRepeated(Column column) => Array.Find(sets, set => set.Table == column.Table)!.IsRepeated(column);

    public int NumberOf(Column column) => Array.IndexOf(Numbered, column) + 1;

    /// <summary>The positions among the file's rows of those that are not among some kept ones.</summary>
    public int[] Dropped(int[] keptButDropped) =>
        Main.Kept is { } kept ? [.. Enumerable.Range(0, Main.FileRows).Except(kept).Concat(keptButDropped.Select(Main.PositionOf)).Order()] : keptButDropped;

    /// <summary>Where each row of the data set is in the file. It does not hold on to the reader.</summary>
    public Func<int, string> RowNames(int[] dropped) => RowNames(reading.Origin, Main.Lines, Main.Kept, Samples, dropped);

    private static Func<int, string> RowNames(Origin origin, int[] lines, int[]? kept, SampleNames? samples, int[] dropped) => row =>
    {
        int place = MissingCells.PositionOf(row, dropped);
        int position = kept?[place] ?? place;
        return samples is not null ? $"sample {Words.Quote(samples.Label(position))}" : origin switch
        {
            Origin.Text => $"row {position + 1} (line {lines[position]})",
            Origin.Workbook => $"row {lines[position]} of the sheet",
            _ => $"row {position + 1}",
        };
    };

    private static ColumnSet OpenPhenotypes(Reading own) =>
        new(new Table(own, new RecordReader(own, FileContents.AsText(own, FileContents.Open(own, own.Name))), keepsEmptyRows: false));
}
