namespace Slope.Cli;

/// <summary>The options that say which columns of a file are features, and how they are read.</summary>
internal sealed class FeatureFlags
{
    private readonly Option<string[]?> covariates = Flags.Names("--covariates", "The columns of --phenotypes to adjust for, or 'none'. They are not penalized, and its other columns are left out. PC1-PC10 is a range.");
    private readonly Option<string[]?> ignore = Flags.Names("--ignore", "Columns to leave out.");
    private readonly Option<string[]?> categorical = Flags.Names("--categorical", "Columns to read as categories, whatever they look like.");
    private readonly Option<MissingPolicy?> missing = Flags.Choice<MissingPolicy>("--missing", "At a missing cell: stop (fail, the default), leave out its row (drop), or use the column's mean (mean). With a .bed file the default is mean, and missing genotypes always take the mean.");
    private readonly Option<bool> quantitative = Flags.Switch("--quantitative", "In PLINK's files, a target of 0, 1 and 2 is a score, and not a status whose 0 is missing.");
    private readonly FormatFlags format = new();

    public IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Columns, ignore, categorical, missing),
        .. format.Groups,
        new(Topic.Genetics, covariates, quantitative),
    ];

    public string[] PhenotypesFiles(ParseResult parsed) => format.PhenotypesFiles(parsed);

    public ReadOptions Read(ParseResult parsed) => format.Read(parsed) with
    {
        Covariates = parsed.GetResult(covariates) is null ? null : parsed.GetValue(covariates),
        Ignore = parsed.GetValue(ignore) ?? [],
        Categorical = parsed.GetValue(categorical) ?? [],
        Missing = parsed.GetValue(missing),
        Quantitative = parsed.GetValue(quantitative),
    };
}
