namespace Slope.Data;

/// <summary>What to tell a user who names a column that the tables lack.</summary>
internal static class ColumnAdvice
{
    public static string Describe(InputTables tables) => Words.List(Offered(tables.Numbered)) is [_, ..] names
        ? $"The columns are {names}."
        : tables.IsJoined ? "The phenotypes have only the samples' names." : "A .bed file has only genotypes, and the SEX and PHENOTYPE of its .fam file. Give other columns with ReadOptions.Phenotypes.";

    /// <summary>A wrong guess about the file is a likely cause, so the guesses come too.</summary>
    public static string Suggest(InputTables tables, string name)
    {
        Reading reading = tables.Main.Reading;
        if (tables.All.Select(column => column.Table).Distinct().Select(table => table.Reading.FindElsewhere?.Invoke(name)).OfType<string>().FirstOrDefault() is { } elsewhere)
        {
            return elsewhere;
        }

        string[] labels = reading.Transposed is null && !tables.HasGenotypes ? RowLabels(tables.Data) : [];
        if (labels.Contains(name))
        {
            return "It is the name of a row. If the features are in rows and the samples in columns, set ReadOptions.Transpose.";
        }

        string[] nearest = Spelling.Nearest(name, Offered(tables.All));
        bool mayBeTransposed = labels.Length > tables.Data.All.Length && labels.Distinct().Count() * 2 > labels.Length && labels.Count(label => label.Any(char.IsLetter)) * 2 > labels.Length;
        return (nearest.Length > 0 ? $"Did you mean {string.Join(" or ", nearest.Select(Words.Quote))}?" : string.Join(' ', reading.Notices.Prepend(Describe(tables))))
            + (tables.IsJoined ? "" : reading.Transposed is not null ? " If it is in a second table, set ReadOptions.Phenotypes."
                : mayBeTransposed && nearest.Length == 0 ? " If the features are in rows and the samples in columns, set ReadOptions.Transpose, and ReadOptions.Phenotypes for the response." : "");
    }

    private static IEnumerable<string> Offered(Column[] columns) => columns.Where(column => column.Type.LeftOutAs is not "").Select(column => column.Name);

    private static string[] RowLabels(ColumnSet data)
    {
        try
        {
            return ColumnScan.ReadTexts(data.Table, Array.Find(data.All, column => column.Type.LeftOutAs == ColumnType.Index) ?? data.All[0])[0];
        }
        catch (InvalidDataException)
        {
            // A ragged row is a lesser fault than the one that is being explained.
            return [];
        }
    }
}
