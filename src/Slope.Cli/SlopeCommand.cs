using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Slope.Cli;

/// <summary>One command of the tool: its options, an example for the help, and what it does.</summary>
internal abstract class SlopeCommand(string name, string description, string example)
{
    /// <summary>The options and arguments, in the order that the help shows them.</summary>
    protected abstract IEnumerable<Symbol> Symbols { get; }

    public Command Build(Terminal terminal)
    {
        var command = new Command(name, description);
        foreach (Symbol symbol in Symbols)
        {
            if (symbol is Option option)
            {
                command.Options.Add(option);
            }
            else
            {
                command.Arguments.Add((Argument)symbol);
            }
        }

        command.Options.Add(new HelpOption { Action = new HelpWithExample(example) });
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    protected abstract void Run(ParseResult parsed, Terminal terminal);

    private sealed class HelpWithExample(string example) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = new HelpAction().Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
            return code;
        }
    }
}
