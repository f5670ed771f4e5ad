namespace Slope.Cli;

/// <summary>The DATA argument of a command that fits, and the options that say what to take from it.</summary>
internal sealed class DataFlags
{
    private readonly DataArgument data = new();
    private readonly Option<string?> target = Flags.Text("--target", "COLUMN", "The column to predict. In fit and path, A,B,C predicts several numbers at once. A LIBSVM or .bed file needs none.");
    private readonly Option<string?> events = Flags.Text("--event", "COLUMN", "The column that tells events from censored rows, by 1 and 0, 2 and 1, or words such as dead and alive. --target is then the time.");
    private readonly Option<string?> eventValue = Flags.Text("--event-value", "V", "The value of --event that marks an event. Its one other value is censoring.");
    private readonly Option<string?> strata = Flags.Text("--strata", "COLUMN", "The column whose levels each have their own baseline hazard.");
    private readonly Option<string?> entry = Flags.Text("--entry", "COLUMN", "The column of the times at which the rows come under risk.");
    private readonly Option<string?> weights = Flags.Text("--weights", "COLUMN", "The column of row weights.");
    private readonly Option<string?> offset = Flags.Text("--offset", "COLUMN", "A column that is added to the linear predictor.");
    private readonly Option<string?> order = Flags.Text("--order", "COLUMN", "The column of dates or numbers that makes the rows a series. Tuning predicts each fold from earlier rows only.");
    private readonly Option<string?> panel = Flags.Text("--ld", "FILE", "A reference panel, as a table or a .bed file. DATA then holds summary statistics: a name, z and n for each feature, or a file of PLINK's or the GWAS Catalog's.");
    private readonly Option<int?> sampleSize = Flags.Whole("--sample-size", "N", "For --ld: the study's number of rows, if the statistics have no column for it.", least: 3);
    private readonly Option<double?> shrinkage = Flags.Number("--shrinkage", "S", "For --ld: the share by which to shrink the panel's correlations (default: estimated).");
    private readonly FeatureFlags features = new();

    /// <summary>A command for plain rows leaves weights and order out of its help, but still explains why it refuses them.</summary>
    public DataFlags(bool plainRows = false) => weights.Hidden = order.Hidden = plainRows;

    /// <summary>Not among <see cref="Groups"/>, because only a command that cross-validates lists it.</summary>
    public Option<string?> FoldColumn { get; } = Flags.Text("--fold-column", "COLUMN", "The column that assigns each row to a fold.");

    /// <summary>Nor is this, which only a command that tunes lists.</summary>
    public Option<string?> Validation { get; } = Flags.Text("--validation", "FILE", "For --ld: a cohort to tune on, in place of splits of the statistics. --target, --phenotypes and --covariates then describe it.");

    /// <summary>Nor are these, which only the commands that take summary statistics list.</summary>
    public OptionGroup Statistics => new(Topic.Statistics, panel, sampleSize, shrinkage);

    public Argument Argument => data.Symbol;

    public IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Response, target),
        .. features.Groups,
        new(Topic.Columns, weights, offset, order),
        new(Topic.Survival, events, eventValue, strata, entry),
    ];

    /// <summary>The files that are read, which no output may replace.</summary>
    public string?[] Paths(ParseResult parsed) => [.. new[] { data.Path(parsed), parsed.GetValue(panel), parsed.GetValue(Validation) }.SelectMany(BedFile.WithCompanions), .. features.PhenotypesFiles(parsed)];

    /// <summary>Reads the data, and prints what was guessed. A family for counts or several classes says that the target is no status.</summary>
    public ReadResult Load(ParseResult parsed, Terminal terminal, Family? family, int threads = 0, bool needsTarget = true)
    {
        // Beside a validation cohort, the options that choose rows and columns are the cohort's.
        ReadOptions options = parsed.GetValue(Validation) is null ? Read(parsed, family)
            : parsed.GetValue(panel) is null ? throw new UsageException("--validation is for summary statistics, which need --ld. Rows are tuned by cross-validation, and --fold-column sets its folds.")
            : features.Read(parsed) with { Covariates = null, Phenotypes = null, MorePhenotypes = [], SampleColumn = null, Categorical = [], Transpose = false };
        options = options with { Panel = parsed.GetValue(panel), SampleSize = parsed.GetValue(sampleSize), Shrinkage = parsed.GetValue(shrinkage), Threads = threads };
        return DataArgument.Load(data.Path(parsed), terminal, options, needsTarget);
    }

    /// <summary>Reads the validation cohort, if there is one. Its layout is guessed afresh.</summary>
    public ReadResult? LoadValidation(ParseResult parsed, Terminal terminal, Dataset statistics)
    {
        ReadOptions options = Read(parsed, null) with { Ignore = [], Format = null, Separator = null, SkipLines = null, SkipFooter = null, HeaderRows = null, RowLabels = null, Sheet = null };
        return parsed.GetValue(Validation) is { } path ? DataArgument.Announce(terminal, DataFile.ReadValidation(statistics, path, options, terminal.Cancellation)) : null;
    }

    /// <summary>Reads more rows of the same features from another file, whose layout is guessed afresh. It needs none of the other columns.</summary>
    public Dataset LoadAlike(ParseResult parsed, Terminal terminal, string path, Dataset first, IEnumerable<string> kept)
    {
        ReadOptions given = features.Read(parsed);
        var options = new ReadOptions
        {
            MissingMarkers = given.MissingMarkers,
            Transpose = given.Transpose,
            Missing = MissingPolicy.Mean,
            Categorical = [.. first.Categories.Select(category => category.Name).Except(first.Covariates.Concat(kept), StringComparer.OrdinalIgnoreCase)],
        };
        return DataArgument.Load(path, terminal, options, needsTarget: false).Dataset;
    }

    private ReadOptions Read(ParseResult parsed, Family? family)
    {
        ReadOptions options = features.Read(parsed);
        return options with
        {
            Quantitative = options.Quantitative || family is not (null or Family.Gaussian or Family.Binomial),
            EventValue = parsed.GetValue(eventValue),
            Target = parsed.GetValue(target),
            Event = parsed.GetValue(events),
            Strata = parsed.GetValue(strata),
            Entry = parsed.GetValue(entry),
            Weights = parsed.GetValue(weights),
            Offset = parsed.GetValue(offset),
            Order = parsed.GetValue(order),
            FoldColumn = parsed.GetValue(FoldColumn),
        };
    }
}
