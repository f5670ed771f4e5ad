using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>A variant of a file, under a name of its own.</summary>
/// <param name="Name">The feature's name.</param>
/// <param name="Variant">What it is.</param>
/// <param name="Place">Its row of the .bed file or its column of the .raw file, from 0.</param>
internal readonly record struct ListedVariant(string Name, Variant Variant, int Place);

/// <summary>PLINK's ways of listing variants: the lines of a .bim file, and the header of a .raw file.</summary>
internal static partial class Variants
{
    private const string NoId = ".";
    private const int FullFields = 6;

    /// <summary>The variants that PLINK would use, and the number of all. The genetic distance may be left out of every line.</summary>
    public static (List<ListedVariant> Used, int Count) ReadBim(Reading reading, string path)
    {
        (List<ListedVariant> used, List<string> unnamed, List<string> repeats, List<string> excluded) = ([], [], [], []);
        (HashSet<string> names, HashSet<string> texts, Dictionary<string, int> repeatCounts) = ([], [], []);
        string Shared(string text) => texts.Add(text) || !texts.TryGetValue(text, out string? first) ? text : first;
        (int width, int firstLine) = (0, 0);
        foreach ((int line, string[] fields) in PlinkLines.Read(reading, path))
        {
            (width, firstLine) = width > 0 ? (width, firstLine) : (Math.Clamp(fields.Length, FullFields - 1, FullFields), line);
            if (width < FullFields && fields.Length >= FullFields)
            {
                throw PlinkLines.Error(path, firstLine, $"There are {width} fields, but line {line} has all {FullFields} fields. Give the genetic distance on every line, or on none.");
            }

            int position = Position(fields, width, path, line);
            string stem = fields[1] == NoId ? $"{fields[0]}:{fields[width - 3]}" : fields[1];
            if (position < 0)
            {
                excluded.Add(stem);
                continue;
            }

            string name = stem;
            while (!names.Add(name))
            {
                name = $"{stem}_{repeatCounts[stem] = repeatCounts.GetValueOrDefault(stem, 1) + 1}";
            }

            (name != stem ? repeats : fields[1] == NoId ? unnamed : null)?.Add(name);
            string? chromosome = position > 0 && Chromosome(fields[0]) is { } code ? Shared(code) : null;
            used.Add(new ListedVariant(name, new Variant(fields[1] == NoId ? null : fields[1], chromosome, position, Shared(fields[width - 2]), Shared(fields[width - 1])), used.Count + excluded.Count));
        }

        reading.Note(excluded, list => $"Left out the variants with a negative position, as PLINK does: {list}.");
        reading.Note(reading.Model is null ? unnamed : [], list => $"Named the variants that have no ID by chromosome and position: {list}.");
        reading.Note(reading.Model is null ? repeats : [], list => $"Numbered the repeats of a variant's ID: {list}.");
        return used.Count > 0 ? (used, used.Count + excluded.Count) : throw new InvalidDataException($"{path}: Every variant has a negative position, which tells PLINK to leave it out.");
    }

    public static List<ListedVariant> OfRaw(ColumnSet columns) =>
    [
        .. from column in columns.All.Skip(PlinkTable.FamColumns)
           let variant = OfRawName(columns.Table.Names[column.Position])
           where variant is not null
           select new ListedVariant(column.Name, variant, column.Position),
    ];

    /// <summary>A .raw file names a column ID_A, or ID_A(/G), for the allele A that it counts. Null for any other name.</summary>
    public static Variant? OfRawName(string name) =>
        RawName().Match(name) is { Success: true, Groups: var parts } && parts["id"].Value != NoId
            ? new Variant(parts["id"].Value, null, 0, parts["counted"].Value, parts["other"].Success ? parts["other"].Value : Alleles.Unknown)
            : null;

    /// <summary>One spelling for each of PLINK's codes: chr01 is 1, 23 is X and 26 is MT. The pseudo-autosomal regions have X's positions. Null is 0, for unknown.</summary>
    public static string? Chromosome(string code) => (code.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? code[3..] : code).TrimStart('0').ToUpperInvariant() switch
    {
        "" => null,
        "23" or "25" or "XY" or "PAR1" or "PAR2" => "X",
        "24" => "Y",
        "26" or "M" => "MT",
        var other => other,
    };

    private static int Position(string[] fields, int width, string path, int line) =>
        fields.Length < width ? throw PlinkLines.Error(path, line, $"There should be {width} fields (chromosome, ID, {(width == FullFields ? "genetic distance, " : "")}position and two alleles), but there are {fields.Length}.")
        : double.TryParse(fields[width - 3], NumberStyles.Float, CultureInfo.InvariantCulture, out double position) && Math.Abs(position) <= int.MaxValue ? (int)Math.Floor(position)
        : throw PlinkLines.Error(path, line, $"{Words.Quote(fields[width - 3])} is not a position. The fields are chromosome, ID, {(width == FullFields ? "genetic distance, " : "")}position and two alleles.");

    [GeneratedRegex(@"^(?<id>.+)_(?<counted>[ACGTNacgtn]+|[0-4ABDI.*-]|<[^>]+>)(\(/(?<other>[^)]+)\))?$", RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex RawName();
}
