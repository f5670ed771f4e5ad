namespace Slope.Cli;

/// <summary>The options that say which columns of a file are features, and how they are read.</summary>
internal sealed class FeatureFlags
{
    private readonly Option<string[]?> covariates = Flags.Names("--covariates", "The only columns of the phenotypes that enter, each unpenalized, or 'none'. PC1-PC10 is a range.");
    private readonly Option<string[]?> ignore = Flags.Names("--ignore", "Columns to leave out.");
    private readonly Option<string[]?> categorical = Flags.Names("--categorical", "Columns to read as categories, whatever they look like.");
    private readonly Option<MissingPolicy?> missing = Flags.Choice<MissingPolicy>("--missing", "At a missing cell: stop, leave out its row, or use the training mean (default: stop; beside a .bed file, the mean with a warning). A .bed file's missing calls always take the mean.");
    private readonly Option<bool> quantitative = Flags.Switch("--quantitative", "In PLINK's files, a target of 0, 1 and 2 is a score, and not a status whose 0 is missing.");
    private readonly FormatFlags format = new();

    public IEnumerable<Symbol> Symbols => [covariates, ignore, categorical, missing, quantitative, .. format.Symbols];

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
