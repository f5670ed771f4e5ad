using System.Globalization;

namespace Slope.Data;

/// <summary>The data's table with samples in rows, and any table of phenotypes with its rows in the same order.</summary>
internal sealed class InputTables
{
    private readonly Reading reading;
    private readonly ColumnSet data;
    private readonly ColumnSet? phenotypes;

    /// <summary>The columns of the phenotypes come first, because they stand in for the data's of the same name.</summary>
    private readonly ColumnSet[] sets;
    private readonly SampleJoin? join;

    public InputTables(Reading reading, RecordReader text, bool keepsEmptyRows)
    {
        this.reading = reading;
        GeoSeries? series = GeoSeries.Open(reading, text);
        data = new ColumnSet(new Table(reading, reading.Options.Transpose ? Transposition.Of(reading, text, series) : text, keepsEmptyRows));
        sets = [data];
        All = data.All;
        if (reading.Options.Phenotypes is { } path)
        {
            Reading second = reading.ForPhenotypes(path);
            phenotypes = new ColumnSet(new Table(second, new RecordReader(second, FileContents.AsText(second, FileContents.Open(second, path))), keepsEmptyRows: false));
            sets = [phenotypes, data];
            join = new SampleJoin(data, phenotypes);
            All = [.. data.All, .. phenotypes.All];
            foreach (Column column in data.All.Where(column => column.Type.Aside is null && !column.IsUnnamed && phenotypes.Find(column.Name)?.Name == column.Name))
            {
                column.Type = column.Type with { Aside = "the data's own, because the phenotypes have a column of that name" };
            }
        }
    }

    /// <summary>The data's table, whose rows are the ones that positions count.</summary>
    public Table Main => data.Table;

    public Column[] All { get; }

    public bool IsJoined => join is not null;

    public string[]? Samples => join?.Samples ?? reading.Transposed?.Samples ?? reading.Genotypes?.Samples;

    /// <summary>The columns that an option can name by position.</summary>
    private ArraySegment<Column> Numbered => phenotypes?.All ?? new ArraySegment<Column>(data.All)[(reading.Transposed is null ? 0 : 1)..];

    /// <summary>Keeps only the samples that are in both tables.</summary>
    public void Join() => join?.Apply();

    /// <summary>Does something for each table with its share of some columns, if it has any.</summary>
    public void ForEach(Column[] columns, Action<Table, Column[]> act)
    {
        foreach (ColumnSet set in Enumerable.Reverse(sets))
        {
            Column[] own = IsJoined ? Array.FindAll(columns, column => column.Table == set.Table) : columns;
            if (own.Length > 0 || set == data)
            {
                act(set.Table, own);
            }
        }
    }

    /// <summary>The column that an option names: exactly, else apart from case and spaces, else by its position from 1.</summary>
    public Column Require(string option, string name)
    {
        Column? column = Find(name);
        if (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int position) && column is null && position >= 1 && position <= Numbered.Count)
        {
            column = Numbered[position - 1];
            reading.Note($"Took {option} {name} for the column at that position, {Words.Quote(column.Name)}.");
        }

        return column ?? throw sets[0].Table.Reading.Error($"There is no column {Words.Quote(name)} for {option}. {Suggest(name)}");
    }

    /// <summary>The column with this name. An exact name in either table beats a near one.</summary>
    public Column? Find(string name)
    {
        Column? first = sets[0].Find(name);
        return !IsJoined || first?.Name == name ? first : data.Find(name) is { } other && (first is null || other.Name == name) ? other : first;
    }

    public bool IsRepeated(Column column) => (column.Table == Main ? data : phenotypes!).IsRepeated(column);

    public int NumberOf(Column column) => Numbered.ToList().IndexOf(column) + 1;

    public string Describe() => $"The columns are {Words.List(Numbered.Where(column => column.Type.Aside is not "").Select(column => column.Name))}.";

    /// <summary>Help for a name that is not there. A wrong guess about the file is a likely cause, so the guesses come too.</summary>
    public string Suggest(string name)
    {
        if (sets.Select(set => set.Table.Reading.FindElsewhere?.Invoke(name)).OfType<string>().FirstOrDefault() is { } elsewhere)
        {
            return elsewhere;
        }

        string[] labels = reading.Transposed is null ? RowLabels() : [];
        if (labels.Contains(name))
        {
            return "It is the name of a row. If the features are in rows and the samples in columns, give --transpose.";
        }

        string[] nearest = Spelling.Nearest(name, All.Select(column => column.Name));
        bool mayBeTransposed = labels.Length > data.All.Length && labels.Distinct().Count() * 2 > labels.Length && labels.Count(label => label.Any(char.IsLetter)) * 2 > labels.Length;
        return (nearest.Length > 0 ? $"Did you mean {string.Join(" or ", nearest.Select(Words.Quote))}?" : string.Join(' ', reading.Notices.Prepend(Describe())))
            + (IsJoined ? "" : reading.Transposed is not null ? " If it is in a second table, give --phenotypes TABLE."
                : mayBeTransposed && nearest.Length == 0 ? " If the features are in rows and the samples in columns, give --transpose, and --phenotypes TABLE for the response." : "");
    }

    /// <summary>The positions among the file's rows of those that are not among some kept ones.</summary>
    public int[] Dropped(int[] keptButDropped) =>
        Main.Kept is { } kept ? [.. Enumerable.Range(0, Main.FileRows).Except(kept).Concat(keptButDropped.Select(Main.PositionOf)).Order()] : keptButDropped;

    /// <summary>Where each row of the data set is in the file. It does not hold on to the reader.</summary>
    public Func<int, string> RowNames(int[] dropped) => RowNames(reading.Origin, Main.Lines, Main.Kept, Samples, dropped);

    private static Func<int, string> RowNames(Origin origin, int[] lines, int[]? kept, string[]? samples, int[] dropped) => row =>
    {
        int place = MissingCells.PositionOf(row, dropped);
        int position = kept?[place] ?? place;
        return samples is not null ? $"sample {Words.Quote(samples[position])}" : origin switch
        {
            Origin.Text => $"row {position + 1} (line {lines[position]})",
            Origin.Workbook => $"row {lines[position]} of the sheet",
            _ => $"row {position + 1}",
        };
    };

    private string[] RowLabels()
    {
        try
        {
            return ColumnScan.ReadTexts(Main, Array.Find(data.All, column => column.Type.Aside == ColumnType.Index) ?? data.All[0])[0];
        }
        catch (InvalidDataException)
        {
            // A ragged row is a lesser fault than the one that is being explained.
            return [];
        }
    }
}
