namespace Slope.Data;

/// <summary>Finds the columns that <see cref="ReadOptions.Covariates"/> names, singly or in ranges such as PC1-PC10.</summary>
internal static class CovariateList
{
    private const string Option = "ReadOptions.Covariates";

    /// <summary>A range passes over the columns that <paramref name="hasRole"/> says are used otherwise, and those that are no features.</summary>
    public static Column[] Find(Reading reading, InputTables tables, IReadOnlyList<string> names, Predicate<Column> hasRole) =>
        names is ["none"] && tables.Find("none") is null ? [] : [.. names.SelectMany(name => Expand(reading, tables, name, hasRole)).Distinct()];

    /// <summary>A name may hold a dash itself, so a column that has the whole name comes first.</summary>
    private static IEnumerable<Column> Expand(Reading reading, InputTables tables, string name, Predicate<Column> hasRole)
    {
        (string From, string To)[] cuts = tables.Find(name) is null ? [.. Enumerable.Range(1, Math.Max(0, name.Length - 2)).Where(at => name[at] == '-').Select(at => (name[..at], name[(at + 1)..]))] : [];
        (string From, string To)[] whole = Array.FindAll(cuts, cut => tables.Find(cut.From) is not null && tables.Find(cut.To) is not null);
        if (whole.Length > 1)
        {
            throw reading.Error($"{Words.Quote(name)} in {Option} could be more than one range. List its columns one by one.");
        }

        // If one end is a column, the other is the name to complain of.
        (string? from, string? to) = whole.Concat(cuts.Where(cut => tables.Find(cut.From) is not null || tables.Find(cut.To) is not null)).FirstOrDefault();
        if (from is null || to is null)
        {
            return [tables.Require(Option, name)];
        }

        // PC1-10 is short for PC1-PC10.
        to = tables.Find(to) is null && to.All(char.IsAsciiDigit) ? from.TrimEnd([.. "0123456789"]) + to : to;
        (Column first, Column last) = (tables.Require(Option, from), tables.Require(Option, to));
        return first.Table != last.Table ? throw reading.Error($"The range {Words.Quote(name)} in {Option} starts in {first.Table.Reading.Name} and ends in {last.Table.Reading.Name}. Give a range for each table.")
            : first.Position > last.Position ? throw reading.Error($"The range {Words.Quote(name)} in {Option} runs backward: the table has {Words.Quote(last.Name)} first. Write {last.Name}-{first.Name}.")
            : tables.All.Where(column => column.Table == first.Table && column.Position >= first.Position && column.Position <= last.Position)
                .Select(column => tables.Find(column.Name) is { } used && used.Table != tables.Main ? used : column)
                .Where(column => !hasRole(column) && column.Type.LeftOutAs is null);
    }
}
