using System.Text;
using System.Text.Json;
using Slope.Cli;

namespace Slope.Tests;

/// <summary>One run of the command line, inside the test process.</summary>
internal sealed record Tool(int ExitCode, string Out, string Error)
{
    /// <summary>The JSON that a successful run printed.</summary>
    public JsonElement Json
    {
        get
        {
            Assert.True(ExitCode == 0, Error);
            return JsonDocument.Parse(Out).RootElement;
        }
    }

    public static Tool Run(params string[] args) => Pipe("", args);

    public static Tool Pipe(string input, params string[] args)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter { NewLine = "\n" };
        using var standardInput = new MemoryStream(Encoding.UTF8.GetBytes(input));
        int code = SlopeTool.Run(args, new Terminal(standardInput, output, error, false, CancellationToken.None));
        return new Tool(code, output.ToString(), error.ToString());
    }

    /// <summary>Asserts that the run was refused as bad input, with a message that has all of these words.</summary>
    public void AssertRefused(params string[] words)
    {
        Assert.Equal(2, ExitCode);
        Assert.Empty(Out);
        Assert.All(words, word => Assert.Contains(word, Error, StringComparison.Ordinal));
    }
}
