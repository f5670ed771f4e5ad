namespace Slope.Cli;

/// <summary>One command of the tool: its options, what its help says, and what it does.</summary>
internal abstract class SlopeCommand(string name, string summary, string details)
{
    public string Name => name;

    /// <summary>One line for the list of commands.</summary>
    public string Summary => summary;

    /// <summary>What follows the summary on the command's own page.</summary>
    public string Details => details;

    public virtual Argument[] Arguments => [];

    public abstract Example[] Examples { get; }

    public IEnumerable<Option> Options => Groups.SelectMany(group => group.Options);

    /// <summary>Every option, under its topic.</summary>
    protected abstract IEnumerable<OptionGroup> Groups { get; }

    /// <summary>The names of the few options that most people need. The help moves them from their topics to the top.</summary>
    protected virtual string[] MostUsed => [];

    /// <summary>The options as the help shows them: one group for each topic, without the hidden ones.</summary>
    public OptionGroup[] Sections()
    {
        var first = new OptionGroup(Topic.MostUsed, Array.ConvertAll(MostUsed, flag => Options.Single(option => option.Name == flag)));
        return
        [
            .. Groups.Prepend(first)
                .SelectMany(group => group.Options, (group, option) => (group.Topic, Option: option))
                .Where(entry => !entry.Option.Hidden)
                .DistinctBy(entry => entry.Option)
                .GroupBy(entry => entry.Topic, entry => entry.Option, (topic, options) => new OptionGroup(topic, [.. options]))
                .OrderBy(section => section.Topic),
        ];
    }

    public Command Build(Terminal terminal)
    {
        var command = new Command(name);
        Array.ForEach(Arguments, command.Arguments.Add);
        foreach (Option option in Options)
        {
            command.Options.Add(option);
        }

        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    protected abstract void Run(ParseResult parsed, Terminal terminal);
}
