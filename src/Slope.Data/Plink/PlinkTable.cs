namespace Slope.Data;

/// <summary>
/// PLINK's rules for the columns of a table: which name the samples, and what marks a missing value. They hold for a table that starts
/// with FID and IID, as .raw files do, and for any table of phenotypes beside genotypes.
/// </summary>
internal static class PlinkTable
{
    public const string Response = "PHENOTYPE";

    /// <summary>A .raw file starts with the columns of a .fam file: FID, IID, PAT, MAT, SEX and PHENOTYPE.</summary>
    public const int FamColumns = 6;

    public const string Identifiers = "PLINK's identifiers (ReadOptions.Categorical overrides)";

    /// <summary>What else is missing beside genotypes: NA and NaN in other cases, and PLINK 2's missing category.</summary>
    public static readonly string[] Markers = ["na", "Na", "Nan", NoCategory];

    private const string NoCategory = "NONE";
    private const double MissingCode = -9;

    public static bool Applies(Table table) => StartsWithIds(table) || table.Reading.IsBesideGenotypes;

    /// <summary>Whether it is a .raw file, or the .fam file of a .bed file.</summary>
    public static bool HasGenotypes(Table table) => table.Reading.Main is null && table.Names is [_, _, "PAT", "MAT", "SEX", Response, ..] && StartsWithIds(table);

    public static bool IsFromFam(Column column) => column.Position < FamColumns && HasGenotypes(column.Table);

    public static bool IsMissingCode(Cell cell) => cell.Value == MissingCode;

    public static Column? Individual(ColumnSet columns) => Named(columns, "IID");

    public static Column? Family(ColumnSet columns) => Named(columns, "FID");

    /// <summary>The variant of a column of a .raw file, once its values are read. Other columns may have been added to the file.</summary>
    public static Variant? VariantOf(Column column) =>
        column.Position >= FamColumns && HasGenotypes(column.Table) && !Array.Exists(column.Values, value => value is < 0 or > 2) ? Variants.OfRawName(column.Table.Names[column.Position]) : null;

    public static void SetAside(Table table, Column[] columns)
    {
        bool isFamFile = !table.HasHeader && table.Reading.Name.EndsWith(".fam", StringComparison.OrdinalIgnoreCase);
        foreach (Column column in Applies(table) ? columns : [])
        {
            column.Type = Spelling.Key(column.Name) switch
            {
                _ when table.Reading.Genotypes is not null => column.Type with { LeftOutAs = "" },
                "FID" or "IID" or "SID" or "PAT" or "MAT" when column.Position < 2 || !column.Name.Any(char.IsLower) => column.Type with { LeftOutAs = Identifiers },
                "V3" or "V4" when isFamFile => column.Type with { LeftOutAs = Identifiers },
                Response when IsFromFam(column) => column.Type with { LeftOutAs = "PLINK's own response" },
                _ => column.Type,
            };
        }
    }

    /// <summary>-9 is missing. So is 0 in the SEX of a .fam file, and in a response whose controls and cases are 1 and 2.</summary>
    public static void MarkMissing(Table table, Column[] columns)
    {
        if (!Applies(table) || table.Reading.IsForFormat1)
        {
            return;
        }

        Reading reading = table.Reading;
        reading.Note(Array.FindAll(columns, column => column.MarkMissing(MissingCode) > 0), names => $"Read PLINK's -9 as missing in {names}.");
        reading.Note(Array.FindAll(columns, column => column.Name == "SEX" && IsFromFam(column) && column.MarkMissing(0) > 0), names => $"Read PLINK's 0 for an unknown sex as missing in {names}.");
        Column[] worded = Array.FindAll(columns, column => column.Has(Traits.Text) && column.MissingCells > 0 && reading.Cells.Read(NoCategory).Has(Traits.Missing));
        reading.Warn(
            worded.Where(column => ColumnScan.ReadTexts(table, column)[0].Contains(NoCategory)).Select(column => column.Name),
            names => $"Read {NoCategory} as missing in {names}, as PLINK 2 does. If it is a category, set ReadOptions.MissingMarkers = [\"NA\"].");
        foreach (Column status in columns.Where(column => column.MayBeStatus && IsStatus(column)))
        {
            int zeros = status.MarkMissing(0);
            reading.Note(
                zeros > 0 ? [status] : [],
                name => $"Read {name} as PLINK's status, where 1 is a control, 2 is a case and 0 is missing, as in {Printing.Count(zeros, "row")}. If it is a score of 0, 1 and 2, set ReadOptions.Quantitative.");
        }
    }

    /// <summary>PLINK would also take 0 and 1 alone for a status, and be left with no case. Slope keeps those as they are.</summary>
    private static bool IsStatus(Column column) =>
        !column.Has(Traits.Text) && column.Values.Contains(1) && column.Values.Contains(2) && Array.TrueForAll(column.Values, value => value is 0 or 1 or 2 or double.NaN);

    private static bool StartsWithIds(Table table) => table.Names is ["FID" or "#FID", "IID", ..] or ["#IID", ..];

    private static Column? Named(ColumnSet columns, string name) => Applies(columns.Table) ? Array.Find(columns.All, column => Spelling.Key(column.Name) == name) : null;
}
