using System.Globalization;
using System.Text;

namespace Slope.Data;

/// <summary>Matches the rows of a table of phenotypes to the data's samples, by name and never by position.</summary>
internal sealed class SampleJoin
{
    /// <summary>The names are looked for in this many first columns, and in any later one that is named like an identifier.</summary>
    private const int Searched = 50;

    private readonly Table data;
    private readonly Table phenotypes;
    private readonly Match match;

    /// <param name="Key">A column of the phenotypes.</param>
    /// <param name="Names">Its cells.</param>
    /// <param name="Rows">For each sample its row there, or -1.</param>
    /// <param name="IsRespelled">Whether names were compared as R respells them.</param>
    private sealed record Match(Column Key, string[] Names, int[] Rows, bool IsRespelled)
    {
        public int Count { get; } = Rows.Count(row => row >= 0);
    }

    public SampleJoin(ColumnSet dataColumns, ColumnSet phenotypeColumns)
    {
        (data, phenotypes) = (dataColumns.Table, phenotypeColumns.Table);
        (Column key, Samples) = DataKey(dataColumns);
        RefuseRepeats(data.Reading, Samples, $"the column {Words.Quote(key.Name)}");
        match = Best(Candidates(phenotypeColumns, key));
        RefuseRepeats(phenotypes.Reading, match.Names, $"the column {Words.Quote(match.Key.Name)}");
        key.Type = match.Key.Type = ColumnType.SampleNames;
    }

    /// <summary>The name of each of the data's rows.</summary>
    public string[] Samples { get; }

    private Reading Reading => data.Reading;

    public static void RefuseRepeats(Reading reading, string[] names, string where)
    {
        string repeated = Words.List(names.Where(name => name.Length > 0).CountBy(name => name).Where(name => name.Value > 1).Select(name => name.Key));
        if (repeated.Length > 0)
        {
            throw reading.Error($"Each sample needs a name of its own, but {where} has {repeated} more than once. Rename, average or remove the repeats.");
        }
    }

    /// <summary>Keeps the samples that are in both tables, in the data's order, and reports the others.</summary>
    public void Apply()
    {
        int[] both = [.. Enumerable.Range(0, Samples.Length).Where(sample => match.Rows[sample] >= 0)];
        int[] rows = Array.ConvertAll(both, sample => match.Rows[sample]);
        string file = phenotypes.Reading.Name;
        Reading.Note(
            $"Joined {Words.Count(both.Length, "sample")} to {file} by its column {Words.Quote(match.Key.Name)}"
            + $"{(match.IsRespelled ? ", apart from letter case, punctuation and a leading X" : "")} (--sample-column overrides).");
        Report([.. Samples.Where((_, sample) => match.Rows[sample] < 0)], Reading.Name, both.Length);
        Report([.. Enumerable.Range(0, match.Names.Length).Except(rows).Select(row => match.Names[row])], file, int.MaxValue);
        data.Keep(both);
        phenotypes.Keep(rows);
    }

    /// <summary>R's and pandas' own row labels are positions, not names.</summary>
    private static bool CountsRows(Column column, string[] cells) =>
        column.HasNoName && cells[0] is "0" or "1" && cells.Index().All(cell => cell.Item == (cell.Index + cells[0][0] - '0').ToString(CultureInfo.InvariantCulture));

    /// <summary>R's read.table turns TCGA-01 into TCGA.01, and 12a into X12a.</summary>
    private static string Respelled(string name) =>
        string.Concat((name is ['X', >= '0' and <= '9', ..] ? name[1..] : name).Select(letter => char.IsLetterOrDigit(letter) ? char.ToUpperInvariant(letter) : '.'));

    /// <summary>Numbers name samples only under a name that says so, or as distinct whole ones in the first column.</summary>
    private bool MayName(Column column, string[] cells) =>
        TextColumns.IsNamedLikeIdentifier(column.Name)
        || Array.Exists(cells, cell => Reading.Cells.Read(Encoding.UTF8.GetBytes(cell)).Has(Traits.Text))
        || ((column.Position == 0 || column.Type.Aside is not null) && cells.Distinct().Count() == cells.Length && Array.TrueForAll(cells, cell => cell.All(char.IsAsciiDigit)));

    private void Report(string[] alone, string file, int joined)
    {
        if (alone.Length > 0)
        {
            Action<string> say = alone.Length > joined ? Reading.Warn : Reading.Note;
            say($"Left out {Words.Count(alone.Length, "sample")} that only {file} has: {Words.List(alone)}.");
        }
    }

    private (Column Key, string[] Names) DataKey(ColumnSet columns)
    {
        if (Reading.Transposed is { } origins && (Reading.Options.SampleColumn is null || columns.Find(Reading.Options.SampleColumn) is not { Type.Aside: not null }))
        {
            return (columns.All[0], origins.Samples);
        }

        Column? known = (Reading.Options.SampleColumn is { } name ? columns.Find(name) : null) ?? Plink.Individual(data, columns.All);
        Column[] candidates = known is null ? [.. columns.All.Where(column => column.Type.Aside == ColumnType.Index), .. columns.All.Take(2)] : [known];
        string[][] cells = ColumnScan.ReadTexts(data, candidates);
        int first = Enumerable.Range(0, cells.Length).FirstOrDefault(i => !CountsRows(candidates[i], cells[i]) && Array.Exists(cells[i], cell => cell.Length > 0));
        return known is not null || MayName(candidates[first], cells[first])
            ? (candidates[first], cells[first])
            : throw Reading.Error($"The join is by sample name, but the column {Words.Quote(candidates[first].Name)} does not hold names. Name the one that does with --sample-column, or give --transpose if the samples are columns.");
    }

    private Column[] Candidates(ColumnSet columns, Column dataKey)
    {
        if (Reading.Options.SampleColumn is { } name)
        {
            return [columns.Find(name) ?? throw phenotypes.Reading.Error($"There is no column {Words.Quote(name)} for --sample-column. The columns are {Words.List(columns.All.Select(column => column.Name))}.")];
        }

        return (Plink.Individual(phenotypes, columns.All) ?? (dataKey.HasNoName ? null : columns.Find(dataKey.Name))) is { } known
            ? [known]
            : Array.FindAll(columns.All, column => column.Name != Reading.Options.Target && (column.Position < Searched || column.Type.Aside is not null || TextColumns.IsNamedLikeIdentifier(column.Name)));
    }

    private Match Best(Column[] candidates)
    {
        // Numbers that name samples can be in any column by chance, such as one of ages.
        bool areNumbers = Array.TrueForAll(Samples, sample => sample.All(char.IsAsciiDigit));
        string[][] cells = ColumnScan.ReadTexts(phenotypes, candidates);
        Match[] matches =
        [
            .. candidates.Zip(cells)
                .Where(column => candidates.Length == 1 || !areNumbers || column.First is { Position: 0 } or { Type.Aside: not null } || TextColumns.IsNamedLikeIdentifier(column.First.Name) || column.First.Position == 1 && CountsRows(candidates[0], cells[0]))
                .Select(column => Matched(column.First, column.Second))
                .Where(found => found.Count > 0)
                .OrderBy(found => CountsRows(found.Key, found.Names))
                .ThenByDescending(found => found.Count),
        ];
        return matches switch
        {
            [] => throw phenotypes.Reading.Error(
                $"{(candidates.Length == 1 ? $"The column {Words.Quote(candidates[0].Name)} has none" : "No column has any")} of the sample names of {Reading.Name}, such as {Words.List(Samples)}. "
                + $"The join is by name, never by position. Mend the names, or give --sample-column{(Reading.Transposed is null ? ", or --transpose if the samples are columns" : "")}."),
            [var first, var second, ..] when first.Count == second.Count && !first.Rows.SequenceEqual(second.Rows) && !CountsRows(second.Key, second.Names) =>
                throw phenotypes.Reading.Error($"Both {Words.Quote(first.Key.Name)} and {Words.Quote(second.Key.Name)} hold the names of the samples, in different rows. Choose one with --sample-column."),
            _ => matches[0],
        };
    }

    private Match Matched(Column key, string[] names)
    {
        int[] RowsBy(Func<string, string> spell)
        {
            ILookup<string, int> rows = names.Index().Where(name => name.Item.Length > 0).ToLookup(name => spell(name.Item), name => name.Index);
            return Array.ConvertAll(Samples, sample => rows[spell(sample)].FirstOrDefault(-1));
        }

        bool StayApart(string[] texts) => texts.Distinct().Count() == texts.DistinctBy(Respelled).Count();
        var exact = new Match(key, names, RowsBy(name => name), IsRespelled: false);
        return exact.Count < Samples.Length && StayApart(Samples) && StayApart(names) && new Match(key, names, RowsBy(Respelled), IsRespelled: true) is var near && near.Count > exact.Count ? near : exact;
    }
}
