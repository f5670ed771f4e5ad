namespace Slope.Data;

/// <summary>Matches the rows of a table of phenotypes to the data's samples, by name and never by position.</summary>
internal sealed class SampleJoin
{
    /// <summary>The names are looked for in this many first columns, and in any later one that is named like an identifier.</summary>
    private const int Searched = 50;

    private readonly Reading reading;
    private readonly SampleNames samples;
    private readonly SampleMatch match;

    public SampleJoin(Column dataKey, SampleNames samples, ColumnSet phenotypes)
    {
        (reading, this.samples, Columns) = (dataKey.Table.Reading, samples, phenotypes);
        Column? given = reading.Options.SampleColumn is { } name ? phenotypes.Find(name) : null;
        match = PlinkSamples.Match(samples, phenotypes, given) ?? Best(Candidates(given, dataKey));
        SampleNames.RefuseRepeats(Own, match.Names, match.Family is null ? $"the column {Words.Quote(match.Key.Name)}" : "the table");
        foreach (Column identifier in OtherIdentifiers().Append(match.Key))
        {
            identifier.Type = ColumnType.SampleNames;
        }
    }

    public ColumnSet Columns { get; }

    private Reading Own => Columns.Table.Reading;

    public bool Has(int sample) => match.Rows[sample] >= 0;

    /// <summary>Puts the table's rows in the order of some of the samples that it has, and reports those that only one side has.</summary>
    public void Keep(int[] joined)
    {
        reading.Note(
            $"Joined {Printing.Count(match.Count, "sample")} to {Own.Name} by its {(match.Family is { } family ? $"columns {Words.Quote(family.Name)} and" : "column")} {Words.Quote(match.Key.Name)}"
            + $"{(match.IsRespelled ? ", apart from letter case, punctuation and a leading X" : "")} (ReadOptions.SampleColumn overrides).");
        string[] lacking = [.. Enumerable.Range(0, samples.Names.Length).Where(sample => !Has(sample)).Select(samples.Label)];
        string[] extra = [.. Enumerable.Range(0, match.Names.Length).Except(match.Rows).Select(row => match.Names[row])];
        Action<IEnumerable<string>, Func<string, string>> say = lacking.Length > match.Count ? reading.Warn : reading.Note;
        say(lacking, list => $"Left out {Printing.Count(lacking.Length, "sample")} that only {reading.Name} has: {list}.");
        reading.Note(extra, list => $"Left out {Printing.Count(extra.Length, "sample")} that only {Own.Name} has: {list}.");
        Columns.Table.Keep(joined.Select(sample => match.Rows[sample]));
    }

    /// <summary>The column of families, and beside genotypes whichever of the first two columns stands for that or repeats the names.</summary>
    private IEnumerable<Column> OtherIdentifiers()
    {
        if (match.Family is not null || !Own.IsBesideGenotypes || match.Key.Position > 1 || Columns.All.ElementAtOrDefault(1 - match.Key.Position) is not { } other)
        {
            return match.Family is null ? [] : [match.Family];
        }

        bool mayBeFamily = other.Position == 0 && (!other.Table.HasHeader || TextColumns.IsNamedLikeIdentifier(other.Name) || other.Name.StartsWith("fam", StringComparison.OrdinalIgnoreCase));
        return !reading.WantedNames.Contains(other.Name) && (mayBeFamily || ColumnScan.ReadTexts(other.Table, other)[0].SequenceEqual(match.Names)) ? [other] : [];
    }

    private Column[] Candidates(Column? given, Column dataKey) =>
        (given ?? PlinkTable.Individual(Columns) ?? (dataKey.HasNoName ? null : Columns.Find(dataKey.Name))) is { } known
            ? [known]
            : Array.FindAll(Columns.All, column => column.Name != reading.Options.Target && (column.Position < Searched || column.Type.LeftOutAs is not null || TextColumns.IsNamedLikeIdentifier(column.Name)));

    private SampleMatch Best(Column[] candidates)
    {
        if (samples.RepeatAcrossFamilies)
        {
            throw Own.Error(
                $"In {reading.Name}, an IID such as {Words.List(SampleNames.Repeats(samples.Names).Take(1))} is in several families, so a sample is known by its FID and its IID together. "
                + $"No row here has such a pair, like {Words.Quote(samples.Label(0))}. Start the table with the columns FID and IID.");
        }

        // Numbers that name samples can be in any column by chance, such as one of ages.
        bool areNumbers = Array.TrueForAll(samples.Names, sample => sample.All(char.IsAsciiDigit));
        string[][] cells = ColumnScan.ReadTexts(Columns.Table, candidates);
        bool MayBeSecond(string[] names) => SampleNames.CountsRows(candidates[0], cells[0]) || (Own.IsBesideGenotypes && Columns.All.Length > 2 && !SampleNames.Repeats(names).Any());
        SampleMatch[] matches =
        [
            .. candidates.Zip(cells)
                .Where(column => candidates.Length == 1 || !areNumbers || column.First is { Position: 0 } or { Type.LeftOutAs: not null } || TextColumns.IsNamedLikeIdentifier(column.First.Name) || (column.First.Position == 1 && MayBeSecond(column.Second)))
                .Select(column => SampleMatch.Of(column.First, column.Second, samples.Names))
                .Where(found => found.Count > 0)
                .OrderBy(found => SampleNames.CountsRows(found.Key, found.Names))
                .ThenByDescending(found => found.Count),
        ];
        return WithoutFamily(matches) switch
        {
            [] => throw Own.Error(
                $"{(candidates.Length == 1 ? $"The column {Words.Quote(candidates[0].Name)} has none" : "No column has any")} of the sample names of {reading.Name}, such as {Words.List(samples.Names)}. "
                + $"The join is by name, never by position. Mend the names, or set ReadOptions.SampleColumn{(reading.Transposed is null && !Own.IsBesideGenotypes ? ", or ReadOptions.Transpose if the samples are columns" : "")}."),
            [var first, var second, ..] when AreRivals(first, second, areNumbers) =>
                throw Own.Error($"Both {Words.Quote(first.Key.Name)} and {Words.Quote(second.Key.Name)} hold the names of the samples, in different rows. Choose one with ReadOptions.SampleColumn."),
            var left => left[0],
        };
    }

    /// <summary>Numbered families overlap numbered individuals. The first column is theirs if the second does as well, and it repeats or has no header.</summary>
    private SampleMatch[] WithoutFamily(SampleMatch[] matches) =>
        Own.IsBesideGenotypes && Array.Find(matches, found => found.Key.Position == 1) is { } second
            ? Array.FindAll(matches, found => !(found.Key.Position == 0 && found.Count <= second.Count && (!Columns.Table.HasHeader || SampleNames.Repeats(found.Names).Any())))
            : matches;

    /// <summary>Beside genotypes, where numbered IDs of different kinds are usual, a column that has a few more of them is not safely the right one.</summary>
    private bool AreRivals(SampleMatch first, SampleMatch second, bool areNumbers) =>
        (first.Count == second.Count || (areNumbers && Own.IsBesideGenotypes && second.Count * 2 > first.Count))
        && !first.Rows.SequenceEqual(second.Rows) && !SampleNames.CountsRows(second.Key, second.Names);
}
