using System.Reflection;
using System.Runtime.Loader;
using Slope.Cli;

namespace Slope.Tests.Reports;

public sealed class ReportCommandTests : IDisposable
{
    private const string Setting = "--epsilon 0.2 --rows 60 --features 200 --sigma 1 --prior constant:5";
    private const string Levels = "--lambda 3 --ratio 0.5 --split 0.1";

    private readonly Scratch scratch = new();

    public ReportCommandTests() =>
        scratch.Write("data.csv", "y,a,b\n" + string.Concat(Enumerable.Range(0, 30).Select(row => $"{row + (row * row % 7)},{row},{row * row % 5}\n")));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("fit DATA --target y --assess --inference", "cross-validation", "intervals")]
    [InlineData("fit DATA --target y --fdr 0.1", "coefficients", "predictions")]
    [InlineData("path DATA --target y --json", "paths", "merging")]
    [InlineData($"theory {Setting} {Levels}", "eta", "place")]
    [InlineData($"simulate {Setting} {Levels} --runs 2", "runs", "eta")]
    [InlineData($"tradeoff {Setting} --tpp 0.5", "tradeoff", "mse")]
    [InlineData($"design {Setting} --tpp 0.8", "place", "eta")]
    public void AReportChangesNoOutput(string line, string first, string second)
    {
        string page = scratch.PathOf("it's here.html");
        Tool run = Tool.Run([.. Words(line), "--report", page]);

        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Equal(Tool.Run(Words(line)).Out, run.Out);
        string html = File.ReadAllText(page);
        Assert.Matches($"(?s)<figure id=\"{first}\">.*<figure id=\"{second}\">", html);
        Assert.Matches($@"<pre>slope {Words(line)[0]} .* --report '.*it'\\''s here.html'</pre>", html);
    }

    [Theory]
    [InlineData("fit DATA --target y")]
    [InlineData("path DATA --target y")]
    [InlineData("theory --epsilon 0.2 --delta 0.3 --sigma 1 --prior constant:5 --penalty custom --sequence DATA --lambda 1")]
    [InlineData("design --epsilon 0.2 --delta 0.3 --sigma 1 --prior sample:DATA --least-mse")]
    [InlineData("tradeoff --epsilon 0.2 --delta 0.3 --sigma 1 --prior sample:DATA")]
    public void AReportNeverReplacesAnInput(string line)
    {
        Tool.Run(Words($"{line} --report DATA")).AssertRefused("is also the input");
        Assert.StartsWith("y,a,b", File.ReadAllText(scratch.PathOf("data.csv")), StringComparison.Ordinal);
    }

    [Fact]
    public void BadPathsAreRefusedBeforeTheWork()
    {
        Tool.Run([.. Words("fit DATA --target y"), "--out", scratch.PathOf("one"), "--report", scratch.PathOf("one")]).AssertRefused("one file");
        Tool.Run([.. Words("fit DATA --target nothing"), "--report", scratch.PathOf("absent/page.html")]).AssertRefused("absent");
        Tool.Run([.. Words($"simulate {Setting} {Levels} --shard 1/2"), "--out", scratch.Folder, "--report", scratch.PathOf("page.html")]).AssertRefused("no result to report");
        Tool.Run("reproduce").AssertRefused("--out");
        Tool.Run(Words("reproduce --out DATA")).AssertRefused("not a folder");
        Directory.CreateDirectory(scratch.PathOf("figure-8.csv"));
        Tool.Run("reproduce", "--out", scratch.Folder).AssertRefused("figure-8.csv");
        Assert.Single(Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void TheChartsAreLoadedOnlyForAReport()
    {
        var context = new ToolContext();
        context.Run(Words("fit DATA --target y"));
        context.Run(Words($"theory {Setting} {Levels}"));
        Assert.DoesNotContain("Slope.Reports", context.Asked);
        Assert.DoesNotContain("OxyPlot", context.Asked);

        context.Run([.. Words("fit DATA --target y"), "--report", scratch.PathOf("page.html")]);
        Assert.Contains("Slope.Reports", context.Asked);
    }

    private string[] Words(string line) => [.. line.Split(' ').Select(word => word.Replace("DATA", scratch.PathOf("data.csv"), StringComparison.Ordinal))];

    /// <summary>A fresh copy of the tool, which notes each assembly that it asks for.</summary>
    private sealed class ToolContext : AssemblyLoadContext
    {
        private readonly Assembly tool;

        public ToolContext() => tool = LoadFromAssemblyPath(typeof(SlopeTool).Assembly.Location);

        public System.Collections.Concurrent.ConcurrentBag<string?> Asked { get; } = [];

        public void Run(string[] args)
        {
            object? terminal = Activator.CreateInstance(tool.GetType(typeof(Terminal).FullName!)!, Stream.Null, TextWriter.Null, TextWriter.Null, false, CancellationToken.None);
            Assert.Equal(0, tool.GetType(typeof(SlopeTool).FullName!)!.GetMethod(nameof(SlopeTool.Run))!.Invoke(null, [args, terminal]));
        }

        protected override Assembly? Load(AssemblyName assemblyName)
        {
            Asked.Add(assemblyName.Name);
            return null;
        }
    }
}
