using System.CommandLine;
using Slope.Data;

namespace Slope.Cli;

/// <summary>The DATA argument of a command that fits, and the options that say what to take from it.</summary>
internal sealed class DataFlags
{
    private readonly DataArgument data = new();
    private readonly Option<string?> target = Flags.Text("--target", "COLUMN", "The column to predict. A LIBSVM or .bed file needs none.");
    private readonly Option<string?> events = Flags.Text("--event", "COLUMN", "For cox, whose target is a time: the column that is 1 for an event, and 0 for a censored row.");
    private readonly Option<string?> weights = Flags.Text("--weights", "COLUMN", "The column of row weights.");
    private readonly Option<string?> offset = Flags.Text("--offset", "COLUMN", "A column that is added to the linear predictor.");
    private readonly Option<string?> order = Flags.Text("--order", "COLUMN", "The column of dates or numbers that makes the rows a series. Tuning predicts each fold from earlier rows only.");
    private readonly FeatureFlags features = new();

    /// <summary>A command for plain rows leaves events, weights and order out of its help, but still explains why it refuses them.</summary>
    public DataFlags(bool plainRows = false) => events.Hidden = weights.Hidden = order.Hidden = plainRows;

    /// <summary>Not among <see cref="Symbols"/>, because only a command that cross-validates lists it.</summary>
    public Option<string?> FoldColumn { get; } = Flags.Text("--fold-column", "COLUMN", "The column that assigns each row to a fold.");

    public IEnumerable<Symbol> Symbols => [data.Symbol, target, events, weights, offset, order, .. features.Symbols];

    /// <summary>The files that are read, which no output may replace.</summary>
    public string?[] Paths(ParseResult parsed) => [.. BedFile.WithCompanions(data.Path(parsed)), features.PhenotypesFile(parsed)];

    /// <summary>Reads the data, and prints what was guessed.</summary>
    public ReadResult Load(ParseResult parsed, Terminal terminal)
    {
        ReadOptions options = features.Read(parsed) with
        {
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
