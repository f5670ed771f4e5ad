namespace Slope.Data;

/// <summary>The columns of a file of summary statistics, under the names that PLINK 1 and 2, the GWAS Catalog and other programs give them.</summary>
internal sealed class AssociationColumns
{
    private readonly ILookup<string, Column> byKey;

    public AssociationColumns(ColumnSet columns)
    {
        byKey = columns.All.ToLookup(column => KeyOf(column.Name));
        (Chromosome, Position) = (First("CHR CHROM chromosome"), First("BP POS position base_pair_location GENPOS"));
        (Reference, Alternative) = (First("REF"), First("ALT"));

        // Beside ALLELE0, which BOLT-LMM and REGENIE write, ALLELE1 is the effect's too.
        (Effect, Other) = (First("A1 effect_allele EA allele1") ?? Alternative, First("A2 other_allele OMITTED AX NEA OA non_effect_allele allele2 allele0"));
        (Test, Frequency) = (First("TEST"), First("A1_FREQ effect_allele_frequency EAF FRQ freq freq1 A1FREQ"));
        (Z, Error) = (First("Z z_score z_stat T t_stat STAT T_OR_F_STAT Z_OR_F_STAT t_statistic t_value"), First("SE standard_error LOG(OR)_SE StdErr sebeta"));
        (Beta, Ratio) = (First("BETA effect estimate B"), First("OR odds_ratio hazard_ratio"));
        (PValue, LogPValue) = (First("P p_value pval"), First("neg_log_10_p_value NEG_LOG10_P LOG10_P LOG10P"));
        Rows = First("N OBS_CT NMISS sample_size n_total n_samples");
        Column[] known = [.. new[] { Chromosome, Position, Effect, Other, Test }.OfType<Column>(), .. Numbers];
        Ids = [.. All("ID SNP rsid hm_rsid variant_id SNPID MarkerName marker variant feature name")];
        Ids = Ids.Length > 0 || known.Contains(columns.All[0]) ? Ids : [columns.All[0]];
    }

    /// <summary>The columns that may name a row, from the likeliest down.</summary>
    public Column[] Ids { get; }

    public Column? Chromosome { get; }

    public Column? Position { get; }

    /// <summary>The allele whose copies the effect is for, and the other.</summary>
    public Column? Effect { get; }

    public Column? Other { get; }

    /// <summary>PLINK 2's alleles, of which the effect's may be either.</summary>
    public Column? Reference { get; }

    public Column? Alternative { get; }

    /// <summary>PLINK's term of the regression, which is ADD for the variant itself.</summary>
    public Column? Test { get; }

    public Column? Frequency { get; }

    public Column? Z { get; }

    public Column? Beta { get; }

    public Column? Ratio { get; }

    public Column? Error { get; }

    public Column? PValue { get; }

    /// <summary>−log₁₀ of the p-value.</summary>
    public Column? LogPValue { get; }

    public Column? Rows { get; }

    public Column[] Numbers => [.. new[] { Frequency, Z, Beta, Ratio, Error, PValue, LogPValue, Rows }.OfType<Column>()];

    public bool HasStatistic => Z is not null || ((Beta ?? Ratio) is not null && (Error ?? LogPValue ?? PValue) is not null);

    /// <summary>Whether it is the output of PLINK 1's --assoc for a number, which names no allele.</summary>
    public bool IsQassoc => Effect is null && First("NMISS") is not null && First("R2") is not null;

    /// <summary>A row's t statistic: as given, or the effect over its standard error, or else from the p-value with the effect's sign. NaN if it has none.</summary>
    public double ZScore(int row, double rows)
    {
        double At(Column? column) => column?.Values[row] ?? double.NaN;
        double effect = double.IsNaN(At(Beta)) ? Math.Log(At(Ratio)) : At(Beta);
        double logPValue = double.IsNaN(At(LogPValue)) ? Math.Log(At(PValue)) : -Math.Log(10) * At(LogPValue);
        return !double.IsNaN(At(Z)) ? At(Z)
            : At(Error) > 0 ? effect / At(Error)
            : logPValue <= 0 && !double.IsNaN(effect) ? Math.Sign(effect) * SummaryStatistics.StatisticOf(logPValue, rows)
            : double.NaN;
    }

    private static string KeyOf(string name) => string.Concat(Spelling.Key(name).Where(letter => letter is not ('_' or '-' or '.')));

    private IEnumerable<Column> All(string names) => names.Split(' ').SelectMany(name => byKey[KeyOf(name)]);

    private Column? First(string names) => All(names).FirstOrDefault();
}
