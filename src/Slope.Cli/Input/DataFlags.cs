namespace Slope.Cli;

/// <summary>The DATA argument of a command that fits, and the options that say what to take from it.</summary>
internal sealed class DataFlags
{
    private readonly DataArgument data = new();
    private readonly Option<string?> target = Flags.Text("--target", "COLUMN", "The column to predict. A LIBSVM or .bed file needs none.");
    private readonly Option<string?> events = Flags.Text("--event", "COLUMN", "For cox, whose target is a time: the column that tells events from censored rows, by 1 and 0, 2 and 1, or words such as dead and alive.");
    private readonly Option<string?> eventValue = Flags.Text("--event-value", "V", "The value of --event that marks an event. Its one other value is censoring.");
    private readonly Option<string[]?> covariates = Flags.Names("--covariates", "The only columns of the phenotypes that enter, each unpenalized, or 'none'. PC1-PC10 is a range.");
    private readonly Option<string?> weights = Flags.Text("--weights", "COLUMN", "The column of row weights.");
    private readonly Option<string?> offset = Flags.Text("--offset", "COLUMN", "A column that is added to the linear predictor.");
    private readonly Option<string?> order = Flags.Text("--order", "COLUMN", "The column of dates or numbers that makes the rows a series. Tuning predicts each fold from earlier rows only.");
    private readonly FeatureFlags features = new();

    /// <summary>A command for plain rows leaves weights and order out of its help, but still explains why it refuses them.</summary>
    public DataFlags(bool plainRows = false) => weights.Hidden = order.Hidden = plainRows;

    /// <summary>Not among <see cref="Symbols"/>, because only a command that cross-validates lists it.</summary>
    public Option<string?> FoldColumn { get; } = Flags.Text("--fold-column", "COLUMN", "The column that assigns each row to a fold.");

    public IEnumerable<Symbol> Symbols => [data.Symbol, target, covariates, events, eventValue, weights, offset, order, .. features.Symbols];

    /// <summary>The files that are read, which no output may replace.</summary>
    public string?[] Paths(ParseResult parsed) => [.. BedFile.WithCompanions(data.Path(parsed)), .. features.PhenotypesFiles(parsed)];

    /// <summary>Reads the data, and prints what was guessed. A family for counts or several classes says that the target is no status.</summary>
    public ReadResult Load(ParseResult parsed, Terminal terminal, Family? family)
    {
        ReadOptions options = features.Read(parsed);
        options = options with
        {
            Quantitative = options.Quantitative || family is not (null or Family.Gaussian or Family.Binomial),
            Covariates = parsed.GetResult(covariates) is null ? null : parsed.GetValue(covariates),
            EventValue = parsed.GetValue(eventValue),
            Target = parsed.GetValue(target),
            Event = parsed.GetValue(events),
            Weights = parsed.GetValue(weights),
            Offset = parsed.GetValue(offset),
            Order = parsed.GetValue(order),
            FoldColumn = parsed.GetValue(FoldColumn),
        };
        return data.Load(
            parsed,
            terminal,
            path => DataFile.Read(path, options, terminal.Cancellation),
            (stream, name) => DataFile.Read(stream, options, name, terminal.Cancellation));
    }
}
