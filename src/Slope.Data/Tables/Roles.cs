namespace Slope.Data;

/// <summary>The part that the options give each column of a table that is read for fitting.</summary>
internal sealed class Roles
{
    private readonly Reading reading;
    private readonly InputTables columns;
    private readonly Dictionary<Column, string> claimed = [];

    public Roles(Reading reading, InputTables columns, bool needsTarget)
    {
        this.reading = reading;
        this.columns = columns;
        ReadOptions options = reading.Options;
        Targets = [.. TargetNames(options.Target).Select(name => Claim("ReadOptions.Target", name)!)];
        Target = Targets.FirstOrDefault() ?? (needsTarget ? throw reading.Error($"Name the column to predict with ReadOptions.Target. {ColumnAdvice.Describe(columns)}") : null);
        Event = Claim("ReadOptions.Event", options.Event);
        Entry = Claim("ReadOptions.Entry", options.Entry);
        Strata = Claim("ReadOptions.Strata", options.Strata);
        Weights = Claim("ReadOptions.Weights", options.Weights);
        Offset = Claim("ReadOptions.Offset", options.Offset);
        Fold = Claim("ReadOptions.FoldColumn", options.FoldColumn);
        Order = Claim("ReadOptions.Order", options.Order);
        Others = [.. claimed.Keys];
        foreach (string name in options.Ignore)
        {
            Ignore(columns.Require("ReadOptions.Ignore", name));
        }

        Categorical = [.. options.Categorical.Select(name => columns.Require("ReadOptions.Categorical", name)), .. Strata is null ? [] : new[] { Strata }];
        Target?.MayBeStatus = !options.Quantitative && Event is null && Targets.Length == 1;
        Covariates = options.Covariates is { } names ? ClaimCovariates(names) : null;
        SetAside();
        Labels = Array.FindAll(
            columns.All,
            column => column.Position == 0 && (column.Table.Reading.Options.RowLabels ?? (column.HasNoName && !Categorical.Contains(column))) && claimed.TryAdd(column, "ReadOptions.RowLabels"));
        Features = [.. columns.All.Where(column => !claimed.ContainsKey(column))];
    }

    public Column? Target { get; }

    /// <summary>The target, and any further ones.</summary>
    public Column[] Targets { get; }

    public Column? Event { get; }

    public Column? Entry { get; }

    public Column? Strata { get; }

    public Column? Weights { get; }

    public Column? Offset { get; }

    public Column? Fold { get; }

    public Column? Order { get; }

    /// <summary>The first column of a table, if it only labels the rows.</summary>
    public Column[] Labels { get; }

    /// <summary>The targets, and whichever of the events, entries, strata, weights, offsets, folds and times there are.</summary>
    public Column[] Others { get; }

    public HashSet<Column> Categorical { get; }

    /// <summary>The features that <see cref="ReadOptions.Covariates"/> names, or null if it is not given.</summary>
    public Column[]? Covariates { get; }

    public List<Column> Features { get; }

    /// <summary>Whether a column describes the samples and is no part of the data proper: it is in a table of phenotypes, or is PLINK's SEX.</summary>
    public bool IsPhenotype(Column column) => column.Table != columns.Main || PlinkTable.IsFromFam(column);

    /// <summary>Whether a column's role allows only numbers, or in the case of events and times has its own way to read text.</summary>
    public bool HasNoLevels(Column column) => column == Event || column == Entry || column == Weights || column == Offset || column == Order || (Targets.Length > 1 && Targets.Contains(column));

    /// <summary>A column that is really named A,B comes before the two columns A and B.</summary>
    private string[] TargetNames(string? target) =>
        target is null ? [] : !target.Contains(',') || columns.Find(target) is not null ? [target] : target.Split(',', StringSplitOptions.TrimEntries);

    /// <summary>Finds the covariates, and leaves out all other phenotypes that have no role.</summary>
    private Column[] ClaimCovariates(IReadOnlyList<string> names)
    {
        Column[] named = CovariateList.Find(reading, columns, names, claimed.ContainsKey);
        if (Array.Find(named, claimed.ContainsKey) is { } taken)
        {
            throw reading.Error($"The column {Words.Quote(taken.Name)} cannot be both {claimed[taken]} and one of ReadOptions.Covariates.");
        }

        foreach (Column other in columns.All.Where(IsPhenotype).Except(named))
        {
            claimed.TryAdd(other, "not among ReadOptions.Covariates");
        }

        return named;
    }

    /// <summary>Leaves out the columns that the format says are no features, unless an option asks for them.</summary>
    private void SetAside()
    {
        Column[] aside = Array.FindAll(
            columns.All,
            column => column.Type.LeftOutAs is { } reason && !Categorical.Contains(column) && Covariates?.Contains(column) != true && !(reason == ColumnType.Index && reading.Options.RowLabels == false) && claimed.TryAdd(column, reason));
        foreach (IGrouping<string?, Column> alike in aside.GroupBy(column => column.Type.LeftOutAs).Where(alike => alike.Key != ""))
        {
            reading.Note(alike, names => $"Left out {names} as {alike.Key}.");
        }
    }

    private void Ignore(Column column)
    {
        // Weights, offsets, folds and times are not features anyway.
        if (!claimed.TryAdd(column, "ReadOptions.Ignore") && Targets.Contains(column))
        {
            throw reading.Error($"The column {Words.Quote(column.Name)} cannot be both ReadOptions.Target and ReadOptions.Ignore.");
        }
    }

    private Column? Claim(string option, string? name)
    {
        if (name is null)
        {
            return null;
        }

        Column column = columns.Require(option, name);
        if (columns.IsRepeated(column) && name != columns.NumberOf(column).ToString(System.Globalization.CultureInfo.InvariantCulture))
        {
            throw reading.Error($"The header has {Words.Quote(column.Name)} more than once. For {option}, use the column's position, such as {columns.NumberOf(column)}.");
        }

        return claimed.TryAdd(column, option) ? column : throw reading.Error($"The column {Words.Quote(column.Name)} cannot be {(claimed[column] == option ? $"in {option} twice" : $"both {claimed[column]} and {option}")}.");
    }
}
