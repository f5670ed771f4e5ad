namespace Slope.Cli;

/// <summary>The DATA argument of a command that fits, and the options that say what to take from it.</summary>
internal sealed class DataFlags
{
    private readonly DataArgument data = new();
    private readonly Option<string?> target = Flags.Text("--target", "COLUMN", "The column to predict. A LIBSVM or .bed file needs none.");
    private readonly Option<string?> events = Flags.Text("--event", "COLUMN", "For cox, whose target is a time: the column that tells events from censored rows, by 1 and 0, 2 and 1, or words such as dead and alive.");
    private readonly Option<string?> eventValue = Flags.Text("--event-value", "V", "The value of --event that marks an event. Its one other value is censoring.");
    private readonly Option<string?> weights = Flags.Text("--weights", "COLUMN", "The column of row weights.");
    private readonly Option<string?> offset = Flags.Text("--offset", "COLUMN", "A column that is added to the linear predictor.");
    private readonly Option<string?> order = Flags.Text("--order", "COLUMN", "The column of dates or numbers that makes the rows a series. Tuning predicts each fold from earlier rows only.");
    private readonly FeatureFlags features = new();

    /// <summary>A command for plain rows leaves weights and order out of its help, but still explains why it refuses them.</summary>
    public DataFlags(bool plainRows = false) => weights.Hidden = order.Hidden = plainRows;

    /// <summary>Not among <see cref="Symbols"/>, because only a command that cross-validates lists it.</summary>
    public Option<string?> FoldColumn { get; } = Flags.Text("--fold-column", "COLUMN", "The column that assigns each row to a fold.");

    public IEnumerable<Symbol> Symbols => [data.Symbol, target, events, eventValue, weights, offset, order, .. features.Symbols];

    /// <summary>The files that are read, which no output may replace.</summary>
    public string?[] Paths(ParseResult parsed) => [.. BedFile.WithCompanions(data.Path(parsed)), .. features.PhenotypesFiles(parsed)];

    /// <summary>Reads the data, and prints what was guessed. A family for counts or several classes says that the target is no status.</summary>
    public ReadResult Load(ParseResult parsed, Terminal terminal, Family? family, bool needsTarget = true)
    {
        ReadOptions options = features.Read(parsed);
        options = options with
        {
            Quantitative = options.Quantitative || family is not (null or Family.Gaussian or Family.Binomial),
            EventValue = parsed.GetValue(eventValue),
            Target = parsed.GetValue(target),
            Event = parsed.GetValue(events),
            Weights = parsed.GetValue(weights),
            Offset = parsed.GetValue(offset),
            Order = parsed.GetValue(order),
            FoldColumn = parsed.GetValue(FoldColumn),
        };
        return DataArgument.Load(data.Path(parsed), terminal, options, needsTarget);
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
}
