namespace Slope.Data;

/// <summary>The name of each of a table's rows, and in PLINK's tables its family, within which the name need only be unique.</summary>
internal sealed record SampleNames(string[] Names, string[]? Families)
{
    public bool RepeatAcrossFamilies { get; } = Families is not null && Repeats(Names).Any();

    /// <summary>A row as messages call it.</summary>
    public string Label(int row) => RepeatAcrossFamilies ? $"{Families![row]} {Names[row]}" : Names[row];

    /// <summary>The names that a table has by its format, or null.</summary>
    public static SampleNames? Stated(ColumnSet columns) =>
        columns.Table.Reading.Transposed is { } origins ? new(origins.Samples, null)
        : PlinkTable.HasGenotypes(columns.Table) ? In(columns, PlinkTable.Individual(columns)!)
        : null;

    /// <summary>The column to join a table by: the one that is given or that the format has, or else one of the first.</summary>
    public static (Column Key, SampleNames Names) ForJoin(ColumnSet columns)
    {
        Reading reading = columns.Table.Reading;
        if (reading.Transposed is { } origins && Given(columns) is not { Type.LeftOutAs: not null })
        {
            return (columns.All[0], new(origins.Samples, null));
        }

        if ((Given(columns) ?? PlinkTable.Individual(columns)) is { } known)
        {
            return (known, In(columns, known));
        }

        Column[] candidates = [.. columns.All.Where(column => column.Type.LeftOutAs == ColumnType.Index), .. columns.All.Take(2)];
        string[][] cells = ColumnScan.ReadTexts(columns.Table, candidates);
        int first = Enumerable.Range(0, cells.Length).FirstOrDefault(i => !CountsRows(candidates[i], cells[i]) && Array.Exists(cells[i], cell => cell.Length > 0));
        return MayName(candidates[first], cells[first])
            ? (candidates[first], new(cells[first], null))
            : throw reading.Error($"The join is by sample name, but the column {Words.Quote(candidates[first].Name)} does not hold names. Name the one that does with ReadOptions.SampleColumn, or set ReadOptions.Transpose if the samples are columns.");
    }

    /// <summary>The names to print beside predictions. Without a given column, it is one of row labels, or one that is named like an identifier, or else a first column of distinct texts.</summary>
    public static SampleNames ForOutput(ColumnSet columns)
    {
        Reading reading = columns.Table.Reading;
        if (reading.Options.SampleColumn is { } name)
        {
            return In(columns, Given(columns) ?? throw NoSuchColumn(columns, name));
        }

        if ((Stated(columns) ?? (PlinkTable.Individual(columns) is { } individual ? In(columns, individual) : null)) is { } stated)
        {
            return stated;
        }

        Column first = columns.All[0];
        Column[] candidates =
        [
            .. columns.All.Where(column => column.Type.LeftOutAs == ColumnType.Index || (column == first && reading.Options.RowLabels == true)),
            .. columns.All.Where(column => TextColumns.IsNamedLikeIdentifier(column.Name) && !reading.WantedNames.Contains(column.Name)),
            first,
        ];
        string[][] cells = ColumnScan.ReadTexts(columns.Table, candidates);
        bool firstNames = first.HasNoName || (!reading.WantedNames.Contains(first.Name) && first.Name != reading.Model?.TargetName && !Repeats(cells[^1]).Any() && HasText(first, cells[^1]));
        int[] usable = [.. Enumerable.Range(0, candidates.Length - (firstNames ? 0 : 1)).OrderBy(i => CountsRows(candidates[i], cells[i])).ThenBy(i => Repeats(cells[i]).Any())];
        if (usable is not [var best, ..])
        {
            throw reading.Error("ReadOptions.NameSamples needs a column that names the samples, and none was found. Name it with ReadOptions.SampleColumn, or leave out ReadOptions.NameSamples: the predictions are in the file's order.");
        }

        reading.Note($"Took the samples' names from the column {Words.Quote(candidates[best].Name)} (ReadOptions.SampleColumn overrides).");
        return new(cells[best], null);
    }

    public static InvalidDataException NoSuchColumn(ColumnSet columns, string name) =>
        columns.Table.Reading.Error($"There is no column {Words.Quote(name)} for ReadOptions.SampleColumn. The columns are {Words.List(columns.All.Select(column => column.Name))}.");

    public static IEnumerable<string> Repeats(IEnumerable<string> names) => names.Where(name => name.Length > 0).CountBy(name => name).Where(name => name.Value > 1).Select(name => name.Key);

    public static void RefuseRepeats(Reading reading, IEnumerable<string> names, string where)
    {
        if (Words.List(Repeats(names)) is [_, ..] repeated)
        {
            throw reading.Error($"Each sample needs a name of its own, but {where} has {repeated} more than once. Rename, average or remove the repeats.");
        }
    }

    /// <summary>R's and pandas' own row labels are positions, not names.</summary>
    public static bool CountsRows(Column column, string[] cells) =>
        column.HasNoName && cells[0] is "0" or "1" && cells.Index().All(cell => cell.Item == (cell.Index + cells[0][0] - '0').ToString(CultureInfo.InvariantCulture));

    private static Column? Given(ColumnSet columns) => columns.Table.Reading.Options.SampleColumn is { } name ? columns.Find(name) : null;

    private static SampleNames In(ColumnSet columns, Column key)
    {
        string[][] cells = ColumnScan.ReadTexts(columns.Table, key == PlinkTable.Individual(columns) && PlinkTable.Family(columns) is { } family ? [key, family] : [key]);
        return new(cells[0], cells.ElementAtOrDefault(1));
    }

    private static bool HasText(Column column, string[] cells) => Array.Exists(cells, cell => column.Table.Reading.Cells.Read(cell).Has(Traits.Text));

    /// <summary>Numbers name samples only under a name that says so, or as distinct whole ones in the first column.</summary>
    private static bool MayName(Column column, string[] cells) =>
        TextColumns.IsNamedLikeIdentifier(column.Name)
        || HasText(column, cells)
        || ((column.Position == 0 || column.Type.LeftOutAs is not null) && cells.Distinct().Count() == cells.Length && Array.TrueForAll(cells, cell => cell.All(char.IsAsciiDigit)));
}
