namespace Slope.Data;

/// <summary>The conventions of PLINK's tables, which start with FID and IID: its .raw genotypes, and its files of phenotypes.</summary>
internal static class Plink
{
    private const double MissingCode = -9;
    private const string Identifiers = "PLINK's identifiers (--categorical overrides)";

    public static bool Wrote(Table table) => table.Names is ["FID" or "#FID", "IID", ..] or ["#IID", ..];

    public static Column? Individual(Table table, Column[] columns) => Wrote(table) ? columns[columns[0].Name == "#IID" ? 0 : 1] : null;

    public static void SetAside(Table table, Column[] columns)
    {
        foreach (Column column in Wrote(table) ? columns : [])
        {
            column.Type = column.Name switch
            {
                _ when table.Reading.Genotypes is not null => column.Type with { Aside = "" },
                "FID" or "#FID" or "IID" or "#IID" or "SID" or "PAT" or "MAT" => column.Type with { Aside = Identifiers },
                "PHENOTYPE" when IsRaw(table) => column.Type with { Aside = "PLINK's own response" },
                _ => column.Type,
            };
        }
    }

    /// <summary>-9 is missing. So is 0 in SEX, and in a .raw file's response whose controls and cases are 1 and 2.</summary>
    public static void MarkMissing(Table table, Column[] columns)
    {
        if (!Wrote(table) || table.Reading.IsForFormat1)
        {
            return;
        }

        List<Column> coded = [];
        foreach (Column column in columns)
        {
            int before = column.MissingCells;
            column.MarkMissing(MissingCode);
            if (IsRaw(table) && (column.Name == "SEX" || (column.Name == "PHENOTYPE" && column.Values.Contains(2) && Array.TrueForAll(column.Values, value => value is 0 or 1 or 2 or double.NaN))))
            {
                column.MarkMissing(0);
            }

            if (column.MissingCells > before)
            {
                coded.Add(column);
            }
        }

        table.Reading.Note(coded, names => $"Read PLINK's -9, and its 0 for an unknown sex or status, as missing in {names}.");
    }

    private static bool IsRaw(Table table) => table.Names is [_, _, "PAT", "MAT", "SEX", "PHENOTYPE", ..];
}
