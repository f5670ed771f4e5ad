namespace Slope.Cli;

/// <summary>Parses a command line, runs it, and turns its outcome into an exit code.</summary>
internal static class SlopeTool
{
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] args, Terminal terminal)
    {
        ParseResult parsed = Parse(args.Length == 0 ? ["--help"] : args, terminal);
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string help = parsed.CommandResult == parsed.RootCommandResult ? "slope" : $"slope {parsed.CommandResult.Command.Name}";
                throw new UsageException($"{string.Join(" ", parsed.Errors.Select(error => error.Message).Distinct())} See '{help} --help'.");
            }

            RefuseOptionsAsValues(parsed, args);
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

    public static ParseResult Parse(string[] args, Terminal terminal)
    {
        CommandGroup[] groups = CommandList.Groups();
        var root = new Command("slope") { new System.CommandLine.Help.HelpOption { Action = new HelpPages(groups) }, new VersionOption() };
        foreach (SlopeCommand command in groups.SelectMany(group => group.Commands))
        {
            root.Subcommands.Add(command.Build(terminal));
        }

        // A leading @ is part of a file or column name, not a response file.
        return root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    /// <summary>The message for a failure that the user can mend, or null for a fault of the program.</summary>
    public static string? Describe(Exception failure) => failure switch
    {
        ArgumentException { ParamName: { } name } => failure.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal),
        UsageException or ArgumentException or InvalidDataException or IOException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException => DescribeMemory(),
        _ => null,
    };

    /// <summary>The parser takes whatever follows an option for its value, so that --out --json would write a file of that name.</summary>
    private static void RefuseOptionsAsValues(ParseResult parsed, string[] args)
    {
        Option[] options = [.. parsed.CommandResult.Command.Options];
        foreach ((string name, string value) in args.TakeWhile(word => word != "--").Zip(args.Skip(1)))
        {
            if (value is ['-', '-', >= 'a' and <= 'z', ..] or "-h" && Array.Exists(options, option => option.Name == name && option.Arity.MinimumNumberOfValues > 0))
            {
                throw new UsageException($"{name} needs a value, but the option {value} follows it. If that is its value, write {name}={value}.");
            }
        }
    }

    private static string DescribeMemory() => FormattableString.Invariant(
        $"There is not enough memory for this problem: it needs more than the {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20:N0} MB that .NET may use here. ")
        + $"Give fewer --threads or --folds, which each hold their own fits, or fewer rows or features. {Data.Limits.RaiseMemory}";
}
