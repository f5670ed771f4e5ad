using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Slope.Cli;

namespace Slope.Tests;

/// <summary>The printed help, held against what the parser accepts.</summary>
public sealed partial class HelpTests
{
    private const int Width = 80;

    public static TheoryData<string> Commands => [.. Root.Subcommands.Select(command => command.Name)];

    public static TheoryData<string> Pages => ["", .. Root.Subcommands.Select(command => command.Name)];

    private static Command Root => Parse("").RootCommandResult.Command;

    [Theory]
    [MemberData(nameof(Commands))]
    public void EveryOptionShowsOnceUnderAHeading(string command)
    {
        string[][] sections = [.. Sections(command).Where(lines => lines[0].EndsWith(':') && lines[0] != "Examples:")];
        IEnumerable<string> shown = sections.SelectMany(lines => lines).Where(line => line.StartsWith("  --", StringComparison.Ordinal)).Select(line => line.Trim().Split(' ')[0]);

        Assert.Equal(Parse(command).CommandResult.Command.Options.Where(option => !option.Hidden).Select(option => option.Name).Order(), shown.Order());
        Assert.Distinct(sections.Select(lines => lines[0]));
        Assert.Equal("Main options:", sections[0][0]);
        Assert.InRange(sections[0].Count(line => line.StartsWith("  --", StringComparison.Ordinal)), 1, 8);
    }

    [Fact]
    public void EveryCommandShowsOnceUnderAQuestion()
    {
        IEnumerable<string> shown = Sections("").Where(lines => lines[0].EndsWith('?')).SelectMany(lines => lines[1..]).Select(line => line.Trim().Split(' ')[0]);
        Assert.Equal(Root.Subcommands.Select(command => command.Name).Order(), shown.Order());
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryExampleParses(string command)
    {
        string[] examples = [.. Page(command).Replace("\\\n", "", StringComparison.Ordinal).Split('\n').Where(line => line.StartsWith("  slope ", StringComparison.Ordinal))];

        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
        {
            Assert.StartsWith($"  slope {command}", example, StringComparison.Ordinal);
            Assert.Empty(Parse(example["  slope ".Length..].Split(" > ")[0]).Errors);
        });
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void APageFitsInEightyColumns(string command) => Assert.All(Page(command).Split('\n'), line =>
    {
        Assert.InRange(line.Length, 0, Width);
        Assert.Equal(line.TrimEnd(), line);
    });

    [Theory]
    [MemberData(nameof(Commands))]
    public void WrappingLosesNoWord(string command)
    {
        string page = Spaces().Replace(Page(command), " ");
        Assert.All(Parse(command).CommandResult.Command.Options.Where(option => !option.Hidden), option => Assert.Contains(option.Description!, page, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("-h", "")]
    [InlineData("fit -h", "fit")]
    [InlineData("fit -?", "fit")]
    [InlineData("--help fit", "fit")]
    [InlineData("fit data.csv --folds none --help", "fit")]
    public void EachWayOfAskingShowsThePage(string line, string command) => Assert.Equal(new Tool(0, Page(command), ""), Tool.Run(Words(line)));

    private static string[] Words(string line) => [.. CommandLineParser.SplitCommandLine(line)];

    private static ParseResult Parse(string line) => SlopeTool.Parse(Words(line), new Terminal(Stream.Null, TextWriter.Null, TextWriter.Null, false, CancellationToken.None));

    private static string Page(string command) => Tool.Run(Words($"{command} --help")).Out;

    private static IEnumerable<string[]> Sections(string command) => Page(command).TrimEnd().Split("\n\n").Select(section => section.Split('\n'));

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
