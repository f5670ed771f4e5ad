using System.CommandLine;
using Slope.Data;

namespace Slope.Cli;

/// <summary>The options that say which columns of a file are features, and how they are read.</summary>
internal sealed class FeatureFlags
{
    private readonly Option<string[]?> ignore = Flags.Names("--ignore", "Columns to leave out.");
    private readonly Option<string[]?> categorical = Flags.Names("--categorical", "Columns to read as categories, whatever they look like.");
    private readonly Option<MissingPolicy?> missing = Flags.Choice<MissingPolicy>("--missing", "At a missing cell: stop (default), leave out its row, or use the training mean.");
    private readonly FormatFlags format = new();

    public IEnumerable<Symbol> Symbols => [ignore, categorical, missing, .. format.Symbols];

    public string? PhenotypesFile(ParseResult parsed) => format.PhenotypesFile(parsed);

    public ReadOptions Read(ParseResult parsed) => format.Read(parsed) with
    {
        Ignore = parsed.GetValue(ignore) ?? [],
        Categorical = parsed.GetValue(categorical) ?? [],
        Missing = parsed.GetValue(missing),
    };
}
