namespace Slope.Data;

/// <summary>The part that the options give each column of a table that is read for fitting.</summary>
internal sealed class Roles
{
    private readonly Reading reading;
    private readonly ColumnSet columns;
    private readonly Dictionary<Column, string> claimed = [];

    public Roles(Reading reading, Table table)
    {
        this.reading = reading;
        columns = new ColumnSet(reading, table);
        ReadOptions options = reading.Options;
        Target = Claim("--target", options.Target) ?? throw reading.Error($"Name the column to predict with --target. {columns.Describe()}");
        Weights = Claim("--weights", options.Weights);
        Offset = Claim("--offset", options.Offset);
        Fold = Claim("--fold-column", options.FoldColumn);
        Order = Claim("--order", options.Order);
        Others = [.. claimed.Keys];
        foreach (string name in options.Ignore)
        {
            Ignore(columns.Require("--ignore", name));
        }

        Categorical = [.. options.Categorical.Select(name => columns.Require("--categorical", name))];
        Column first = columns.All[0];
        bool unnamed = table.HasHeader && (first.IsUnnamed || first.Name is "Unnamed: 0" or "...1" or "rownames") && !Categorical.Contains(first);
        Labels = (options.RowLabels ?? unnamed) && claimed.TryAdd(first, "--row-labels") ? first : null;
        Features = [.. columns.All.Where(column => !claimed.ContainsKey(column))];
    }

    public Column Target { get; }

    public Column? Weights { get; }

    public Column? Offset { get; }

    public Column? Fold { get; }

    public Column? Order { get; }

    public Column? Labels { get; }

    /// <summary>The target, and whichever of the weights, offsets, folds and times there are.</summary>
    public Column[] Others { get; }

    public HashSet<Column> Categorical { get; }

    public List<Column> Features { get; }

    private void Ignore(Column column)
    {
        // Weights, offsets, folds and times are not features anyway.
        if (!claimed.TryAdd(column, "--ignore") && column == Target)
        {
            throw reading.Error($"The column {Words.Quote(column.Name)} cannot be both --target and --ignore.");
        }
    }

    private Column? Claim(string option, string? name)
    {
        if (name is null)
        {
            return null;
        }

        Column column = columns.Require(option, name);
        if (columns.IsRepeated(column) && name != (column.Position + 1).ToString(System.Globalization.CultureInfo.InvariantCulture))
        {
            throw reading.Error($"The header has {Words.Quote(column.Name)} more than once. Give {option} the column's position, such as {column.Position + 1}.");
        }

        return claimed.TryAdd(column, option) ? column : throw reading.Error($"The column {Words.Quote(column.Name)} cannot be both {claimed[column]} and {option}.");
    }
}
