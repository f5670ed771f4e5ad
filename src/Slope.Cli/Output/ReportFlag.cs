namespace Slope.Cli;

/// <summary>The --report option.</summary>
internal sealed class ReportFlag
{
    public Option<string?> Symbol { get; } = Flags.Text("--report", "FILE.html", "Also write the result as one page with charts.");

    /// <summary>The report to write, or null if none is asked for. Call it before the long work, since it refuses a bad path.</summary>
    public ReportFile? Check(ParseResult parsed, Terminal terminal, IEnumerable<string?> inputs, string? otherOutput = null)
    {
        if (parsed.GetValue(Symbol) is not { } path)
        {
            return null;
        }

        OutputPaths.Check(inputs, otherOutput, path);
        return new ReportFile(path, CommandText.Of(parsed), terminal.Cancellation);
    }
}
