using System.CommandLine.Invocation;

namespace Slope.Cli;

/// <summary>What --help prints: the page of the command that it goes with, or else the list of commands.</summary>
internal sealed class HelpPages(CommandGroup[] groups) : SynchronousCommandLineAction
{
    private const int CommandColumn = 13;
    private const int OptionColumn = 24;

    private static readonly Example[] FirstSteps =
    [
        new("Tune a model that predicts the column 'price', and save it", "fit houses.csv --target price --out model.json"),
        new("Predict new rows with it", "predict model.json new.csv > predictions.csv"),
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var page = new HelpWriter(parseResult.InvocationConfiguration.Output);
        if (groups.SelectMany(group => group.Commands).FirstOrDefault(command => command.Name == parseResult.CommandResult.Command.Name) is { } asked)
        {
            WriteCommand(page, asked);
        }
        else
        {
            WriteCommandList(page);
        }

        return 0;
    }

    private static void WriteCommand(HelpWriter page, SlopeCommand command)
    {
        page.Paragraph($"{command.Summary} {command.Details}");
        page.Heading(string.Join(' ', ["Usage: slope", command.Name, .. command.Arguments.Select(argument => argument.Name), "[options]"]));
        foreach (Argument argument in command.Arguments)
        {
            page.Row(argument.Name, argument.Description!, OptionColumn);
        }

        OptionGroup[] sections = command.Sections();
        WriteOptions(page, sections[0]);
        WriteExamples(page, command.Examples);
        Array.ForEach(sections[1..], section => WriteOptions(page, section));
    }

    private static void WriteOptions(HelpWriter page, OptionGroup section)
    {
        page.Heading($"{OptionGroup.Heading(section.Topic)}:");
        foreach (Option option in section.Options)
        {
            page.Row($"{option.Name} {option.HelpName}".TrimEnd(), option.Description!, OptionColumn);
        }
    }

    private static void WriteExamples(HelpWriter page, Example[] examples)
    {
        page.Heading("Examples:");
        page.Example(examples[0]);
        foreach (Example example in examples[1..])
        {
            page.Blank();
            page.Example(example);
        }
    }

    private void WriteCommandList(HelpWriter page)
    {
        page.Paragraph("Slope fits sparse regression models with 2-level SLOPE, a generalization of the lasso. It finds the features that matter, and estimates how many of its finds are false.");
        page.Heading("Usage: slope COMMAND [options]");
        foreach (CommandGroup group in groups)
        {
            page.Heading(group.Question);
            Array.ForEach(group.Commands, command => page.Row(command.Name, command.Summary, CommandColumn));
        }

        WriteExamples(page, FirstSteps);
        page.Heading("Options:");
        page.Row("--help", "Show this page. 'slope COMMAND --help' shows a command's options and examples. -h is short for it.", CommandColumn);
        page.Row("--version", "Show the version.", CommandColumn);
    }
}
