namespace Slope.Data;

/// <summary>Columns of one name in several tables. That of the first table of phenotypes is used, and later ones must agree with it.</summary>
internal sealed class DuplicateColumns
{
    private readonly List<(Column First, Column Again)> pairs = [];

    /// <summary>Leaves out all but the first column of each name.</summary>
    public DuplicateColumns(IEnumerable<Column> phenotypes, Column[] ofData)
    {
        Dictionary<string, Column> firsts = [];
        foreach (Column column in phenotypes.Where(column => column.Type.LeftOutAs is null && !firsts.TryAdd(column.Name, column)))
        {
            pairs.Add((firsts[column.Name], column));
            column.Type = column.Type with { LeftOutAs = "" };
        }

        foreach (Column column in ofData.Where(column => column.Type.LeftOutAs is null && !column.IsUnnamed && firsts.ContainsKey(column.Name)))
        {
            column.Type = column.Type with { LeftOutAs = "the data's own, because the phenotypes have a column of that name" };
        }
    }

    /// <summary>The later phenotypes that have the name of one of some columns.</summary>
    public IEnumerable<Column> Of(Column[] columns) => pairs.Where(pair => columns.Contains(pair.First)).Select(pair => pair.Again);

    /// <summary>To be called once the tables are joined.</summary>
    public void RequireAgreement(Column[] used, Func<int, string> rowName)
    {
        foreach ((Column first, Column again) in pairs.Where(pair => used.Contains(pair.First)))
        {
            (string[] one, string[] other) = (ColumnScan.ReadTexts(first.Table, first)[0], ColumnScan.ReadTexts(again.Table, again)[0]);
            if (Enumerable.Range(0, one.Length).FirstOrDefault(row => !Equals(ValueOf(first, one[row]), ValueOf(again, other[row])), -1) is >= 0 and var odd)
            {
                throw first.Table.Reading.Main!.Error(
                    $"The column {Words.Quote(first.Name)} is in both {first.Table.Reading.Name} and {again.Table.Reading.Name}, and they differ: {rowName(odd)} has {Words.Quote(one[odd])} and {Words.Quote(other[odd])}. "
                    + (first.Table.HasHeader ? "Rename or remove one of them." : "Give one of the tables a header that starts with FID and IID."));
            }
        }
    }

    /// <summary>A cell's number or text, or null if it is missing.</summary>
    private static object? ValueOf(Column column, string text) => column.Table.Reading.Cells.Read(text) switch
    {
        var cell when cell.Has(Traits.Missing) || (PlinkTable.Applies(column.Table) && PlinkTable.IsMissingCode(cell)) => null,
        { IsNumber: true } cell => cell.Value,
        _ => text,
    };
}
