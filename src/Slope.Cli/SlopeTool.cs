using System.CommandLine;

namespace Slope.Cli;

/// <summary>Parses a command line, runs it, and turns its outcome into an exit code.</summary>
internal static class SlopeTool
{
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] args, Terminal terminal)
    {
        var root = new Command("slope", "Sparse regression with 2-level SLOPE, and the theory that predicts what it finds.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        foreach (SlopeCommand command in CommandList.All())
        {
            root.Subcommands.Add(command.Build(terminal));
        }

        // A leading @ is part of a file or column name, not a response file.
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string help = parsed.CommandResult.Command == root ? "slope" : $"slope {parsed.CommandResult.Command.Name}";
                throw new UsageException($"{string.Join(" ", parsed.Errors.Select(error => error.Message).Distinct())} See '{help} --help'.");
            }

            int code = parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            terminal.Out.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception failure) when (Describe(failure) is { } message)
        {
            terminal.Fail(message);
            return BadInput;
        }
    }

    /// <summary>The message for a failure that the user can mend, or null for a fault of the program.</summary>
    public static string? Describe(Exception failure) => failure switch
    {
        ArgumentException { ParamName: { } name } => failure.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal),
        UsageException or ArgumentException or InvalidDataException or IOException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException => "There is not enough memory for this problem.",
        _ => null,
    };
}
