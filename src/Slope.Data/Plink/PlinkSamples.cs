namespace Slope.Data;

/// <summary>PLINK's rule for samples: each is known by its family and its individual ID, which are a table's first two columns unless its header says otherwise.</summary>
internal static class PlinkSamples
{
    /// <summary>The join on FID and IID, or null if the table has no such pair. <paramref name="given"/> is a column that the user named for the IID.</summary>
    public static SampleMatch? Match(SampleNames samples, ColumnSet table, Column? given)
    {
        Column? named = given ?? PlinkTable.Individual(table);
        Column? individual = named ?? table.All.ElementAtOrDefault(1);
        Column? family = PlinkTable.Family(table) ?? (individual is { Position: > 0 } ? table.All[individual.Position - 1] : null);
        if (samples.Families is not { } families || individual is null || family is null || family == individual)
        {
            return null;
        }

        string[][] cells = ColumnScan.ReadTexts(table.Table, family, individual);
        SampleMatch pairs = SampleMatch.Of(individual, Pairs(cells[0], cells[1]), Pairs(families, samples.Names)) with { Family = family };
        if (family != PlinkTable.Family(table))
        {
            return AreIds(pairs, samples, cells[0], cells[1]) ? pairs : null;
        }

        int byIndividual = SampleMatch.Of(individual, cells[1], samples.Names).Count;
        bool needsFamilies = samples.RepeatAcrossFamilies || SampleNames.Repeats(cells[1]).Any();
        bool hasFamilies = !IsPlaceholder(families, samples.Names) && !IsPlaceholder(cells[0], cells[1]);
        if (pairs.Count > 0 && (needsFamilies || pairs.Count == byIndividual || (hasFamilies && pairs.Count * 2 >= byIndividual)))
        {
            return pairs;
        }

        if (hasFamilies && byIndividual > 0 && !needsFamilies)
        {
            table.Table.Reading.Warn(
                $"Only {Printing.Whole(pairs.Count)} of the {Printing.Count(byIndividual, "sample")} whose IID is in {table.Table.Reading.Name} have the same FID there. "
                + "They were joined by IID alone, where PLINK would take them for different people.");
        }

        return null;
    }

    private static string[] Pairs(string[] families, string[] names) => [.. families.Zip(names, (family, name) => $"{family} {name}")];

    /// <summary>Files without families give everyone the same one, or repeat the IID.</summary>
    private static bool IsPlaceholder(string[] families, string[] names) => families.Distinct().Count() == 1 || families.SequenceEqual(names);

    /// <summary>Beside numeric IDs, two other columns can form a sample's pair by chance. True IDs form one in most rows that have a known FID and a known IID.</summary>
    private static bool AreIds(SampleMatch pairs, SampleNames samples, string[] first, string[] second)
    {
        (HashSet<string> families, HashSet<string> names) = ([.. samples.Families!], [.. samples.Names]);
        int known = first.Zip(second).Count(row => families.Contains(row.First) && names.Contains(row.Second));
        int byFirstAlone = samples.RepeatAcrossFamilies ? 0 : first.Distinct().Count(names.Contains);
        return pairs.Count > 0 && pairs.Count * 2 >= Math.Max(known, byFirstAlone);
    }
}
