namespace Slope.Data;

/// <summary>The rows of a file of summary statistics that may be a panel's features. The others, often millions, are not kept.</summary>
internal sealed class AssociationRows
{
    private readonly Reading reading;
    private readonly Table table;

    public AssociationRows(Reading reading, Table table, AssociationColumns columns, ModelVariant[] wanted)
    {
        (this.reading, this.table, Columns) = (reading, table, columns);
        Variant[] readings = [.. wanted.SelectMany(variant => variant.Readings)];
        HashSet<string?> ids = [.. readings.Select(variant => variant.Id).OfType<string>()];
        HashSet<(string?, int)> places = [.. readings.Where(variant => variant.Chromosome is not null).Select(variant => (variant.Chromosome, variant.Position))];
        List<int> kept = [];
        for (table.Restart(); table.NextRow();)
        {
            if (Text(columns.Test) is not (null or "ADD"))
            {
                continue;
            }

            Count++;
            Variant variant = VariantOfRow(ids);
            Example ??= variant.Id;
            if (ids.Contains(variant.Id) || places.Contains((variant.Chromosome, variant.Position)))
            {
                Listed.Add(new ListedVariant(variant.Id ?? FormattableString.Invariant($"{variant.Chromosome}:{variant.Position}"), variant, kept.Count));
                kept.Add(table.Row);
            }
        }

        table.Keep(kept);
        ColumnScan.ReadNumbers(table, columns.Numbers, columns.Numbers);
        NumericColumns.Finish(table, columns.Numbers, columns.Numbers);
    }

    public AssociationColumns Columns { get; }

    /// <summary>The kept rows, whose places count them.</summary>
    public List<ListedVariant> Listed { get; } = [];

    /// <summary>The number of all rows that test a feature, and the first name among them.</summary>
    public int Count { get; }

    public string? Example { get; }

    public double SampleSize(int row) => Columns.Rows?.Values[row] is { } rows and not double.NaN ? rows : reading.Options.SampleSize ?? double.NaN;

    /// <summary>NaN if the row lacks its statistic or its sample size.</summary>
    public double ZScore(int row)
    {
        double rows = SampleSize(row);
        double z = double.IsNaN(rows) ? double.NaN : Columns.ZScore(row, rows);
        string? fault = rows < 3 ? $"The sample size is {Printing.Number(rows)}, but a regression needs at least 3 rows."
            : double.IsInfinity(z * z) ? "The statistic is infinite, as it is for a p-value or an odds ratio of 0. Give a column z, or the effects' standard errors."
            : Columns.Error?.Values[row] < 0 || Columns.PValue?.Values[row] is < 0 or > 1 ? "The standard error is negative, or the p-value is not from 0 to 1."
            : null;
        return fault is null ? z : throw reading.Error(table.Lines[table.PositionOf(row)], fault);
    }

    private string? Text(Column? column) => column is not null && reading.Cells.Text(table.Cells[column.Position]) is [_, ..] text and not ("." or "NA" or "#NA") ? text : null;

    private Variant VariantOfRow(HashSet<string?> ids)
    {
        string[] names = [.. Columns.Ids.Select(Text).OfType<string>()];
        string? effect = Text(Columns.Effect);
        string? other = Text(Columns.Other) ?? (effect == Text(Columns.Reference) ? Text(Columns.Alternative) : Text(Columns.Reference));

        // R writes a round position as 1e+05.
        int position = double.TryParse(Text(Columns.Position), NumberStyles.Float, CultureInfo.InvariantCulture, out double place) && place is > 0 and <= int.MaxValue ? (int)place : 0;
        string? chromosome = position > 0 && Text(Columns.Chromosome) is { } code ? Variants.Chromosome(code) : null;
        return new Variant(Array.Find(names, ids.Contains) ?? names.FirstOrDefault(), chromosome, position, effect ?? Alleles.Unknown, other ?? Alleles.Unknown);
    }
}
