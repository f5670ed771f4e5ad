using System.Text.Json;
using Slope.Data;

namespace Slope.Tests;

/// <summary>The commands that learn a signal to design or to plan by.</summary>
public sealed class PlanCommandTests : IDisposable
{
    private const int Rows = 80;
    private const string Learned = "DATA --target y --keep age --iterations 64";
    private const string Given = "DATA --ignore y --keep age --signals 3 --explained 0.6";

    private readonly Scratch scratch = new();

    /// <summary>Twelve features and a category. Three features explain most of what age leaves, and age explains most of all.</summary>
    public PlanCommandTests()
    {
        var random = new Random(1);
        string[] Row(int row)
        {
            double[] x = [.. Enumerable.Range(0, 15).Select(_ => Math.Round(random.NextDouble() - 0.5, 3))];
            double y = (20 * x[12]) + x[0] - x[4] + x[8] + x[13];
            return [FormattableString.Invariant($"{y}"), .. x[..13].Select(value => FormattableString.Invariant($"{value}")), $"{row % 3}"];
        }

        string[] header = ["y", .. Enumerable.Range(0, 12).Select(column => $"x{column}"), "age", "site"];
        string[][] lines = [header, .. Enumerable.Range(0, 2 * Rows).Select(Row)];
        void Write(string name, IEnumerable<IEnumerable<string>> rows) => scratch.Write(name, string.Concat(rows.Select(row => $"{string.Join(',', row)}\n")));
        Write("DATA", lines[..(Rows + 1)]);
        Write("ALL", lines);
        Write("REVERSED", lines.Select(row => row.Skip(1).Reverse()));
        Write("FEW", lines.Select(row => row[..5]));
        Write("NOISE", lines[..(Rows + 1)].Select(row => row[2..5]));
        Write("CLASSES", lines[..(Rows + 1)].Select((row, index) => row[2..6].Prepend(index == 0 ? "y" : row[5].StartsWith('-') ^ (index % 7 == 0) ? "ill" : "well")));
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void APlanLearnsWhatSignalDoesAndForecastsEachSize()
    {
        JsonElement plan = Run($"plan {Learned} --rows 160,20,5000 --power 0.6 --json").Json;
        JsonElement signal = Run($"signal {Learned} --json").Json;
        Assert.All(["signals", "explained"], key => Assert.Equal(Range(signal, key), Range(plan.GetProperty("learned"), key)));
        JsonElement[] sizes = [.. plan.GetProperty("sizes").EnumerateArray()];
        Assert.Equal([160, 20, 5000], sizes.Select(size => size.GetProperty("rows").GetInt32()));
        Assert.InRange(Range(sizes[0], "discoveries").Estimate, 3, 4);
        Assert.InRange(0.75, Range(sizes[2], "explained").Lower, Range(sizes[2], "explained").Upper);
        Assert.InRange(Range(plan.GetProperty("goal"), "rows").Estimate, 10, Rows);
        Assert.Contains("Beyond 400 rows", plan.GetProperty("warnings").ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void AGivenSignalNeedsNoResponseAndIsTheSameInTheLibrary()
    {
        JsonElement plan = Run($"plan {Given} --rows 100 --fdr 0.2 --fit-explains 0.9 --json").Json;
        Dataset data = DataFile.ReadColumns(scratch.PathOf("DATA"), new ReadOptions { Ignore = ["y"] }).Dataset;
        StudyForecast forecast = SlopePlanning.Plan(data, new PlanOptions { Keep = ["age"], Signals = 3, Explained = 0.6, Fdr = 0.2 }).At(100);
        Assert.Equal(forecast.Explained, Range(plan.GetProperty("sizes")[0], "explained"));
        Assert.Equal(JsonValueKind.Null, plan.GetProperty("learned").ValueKind);
        Assert.Equal(JsonValueKind.Null, plan.GetProperty("goal").GetProperty("rows").ValueKind);
        Assert.Empty(plan.GetProperty("warnings").EnumerateArray());
    }

    [Fact]
    public void AReferenceIsMatchedByName()
    {
        const string Options = "--target y --categorical site --signals 3 --explained 0.6 --rows 40 --json";
        JsonElement whole = Run($"plan ALL {Options}").Json.GetProperty("sizes")[0];
        JsonElement referred = Run($"plan DATA --reference REVERSED {Options}").Json.GetProperty("sizes")[0];
        Assert.Equal(Range(whole, "power"), Range(referred, "power"));
        Assert.Equal(Range(whole, "explained").Estimate, Range(referred, "explained").Estimate, 1e-6);
    }

    [Theory]
    [InlineData("plan NOISE --target x1 --iterations 64 --power 0.8", "The pilot cannot tell", "no clear signal")]
    [InlineData("plan CLASSES --target y --iterations 64", "features matter", "those of a numeric response")]
    [InlineData("plan CLASSES --target y --signals 1 --explained 0.3", "1 effect of one size", "those of a numeric response")]
    [InlineData($"plan {Given} --reference DATA --discoveries 2", "It takes about", "the reference was not used")]
    [InlineData($"design --columns {Learned} --tpp 0.6", "beyond 1 kept feature: 3 (", "")]
    public void ASummarySaysWhatItRestsOn(string line, string output, string notice)
    {
        Tool run = Run(line);
        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Contains(output, run.Out, StringComparison.Ordinal);
        Assert.Contains(notice, run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("design --tpp 0.6")]
    [InlineData("theory --penalty lasso --alpha 2")]
    [InlineData("simulate --penalty lasso --alpha 2 --runs 3")]
    [InlineData("tradeoff --tpp 0.5")]
    public void TheTheorysCommandsLearnASignalUnlessOneIsGiven(string command)
    {
        Assert.Equal(3, Range(Run($"{command} --columns {Learned} --json").Json.GetProperty("learned"), "signals").Estimate);
        Assert.False(Run($"{command} --columns {Given} --json").Json.TryGetProperty("learned", out _));
    }

    [Fact]
    public void AGivenShareIsOfWhatTheKeptColumnsLeave()
    {
        // Four uniform terms are left, each with the variance 1/12.
        JsonElement design = Run("design --columns DATA --target y --keep age --signals 3 --explained 0.75 --tpp 0.6 --json").Json;
        Assert.Equal(Math.Sqrt(1.0 / 12), design.GetProperty("sigma").GetDouble(), 0.05);
    }

    [Fact]
    public void CovariatesAreKept()
    {
        string Design(string option) => Run($"design --columns DATA --target y {option} age --iterations 64 --tpp 0.6 --json").Json.GetProperty("fit").ToString();
        Assert.Equal(Design("--keep"), Design("--covariates"));
    }

    [Theory]
    [InlineData("design --columns NOISE --target x1 --iterations 64 --tpp 0.5", "shows no signal")]
    [InlineData("design --columns CLASSES --target y --tpp 0.5", "numeric response")]
    [InlineData("design --columns DATA --tpp 0.5", "Name the response with --target")]
    [InlineData($"design --columns {Learned} --signs prior --tpp 0.5", "--signs is for")]
    [InlineData($"design --columns {Given} --iterations 64 --tpp 0.5", "--iterations is for")]
    [InlineData("plan DATA --target y --signals 3", "both --signals and --explained")]
    [InlineData("plan DATA --target y --signals 30 --explained 0.5", "only 14 features")]
    [InlineData("plan DATA --target y --signals 3 --explained 50", "between 0 and 1")]
    [InlineData("plan DATA --target y --rows 5", "at least 10")]
    [InlineData("plan DATA --target y --power 80", "at most 1")]
    [InlineData("plan DATA --target y --power 0.8 --discoveries 3", "one goal")]
    [InlineData("plan DATA --target y --fdr 2", "false discovery rate")]
    [InlineData("plan DATA --target y --weights site", "no weights")]
    [InlineData("plan DATA --target y --reference FEW", "lacks 10 features")]
    [InlineData("plan DATA --target y --reference ALL --report ALL", "also the input")]
    public void BadUsageIsRefused(string line, string message) => Run(line).AssertRefused(message);

    [Fact]
    public void AReportDrawsTheThreeCurves()
    {
        Assert.Equal(0, Run($"plan {Given} --power 0.6 --report PAGE").ExitCode);
        string html = File.ReadAllText(scratch.PathOf("PAGE"));
        Assert.All([">discoveries</text>", ">power</text>", ">explained by a fit</text>", "the goal", "It takes about"], words => Assert.Contains(words, html, StringComparison.Ordinal));
    }

    private static CredibleInterval Range(JsonElement json, string key) =>
        new(json.GetProperty(key).GetProperty("estimate").GetDouble(), json.GetProperty(key).GetProperty("lower").GetDouble(), json.GetProperty(key).GetProperty("upper").GetDouble());

    /// <summary>A word in capitals is a file in the scratch folder.</summary>
    private Tool Run(string line) => Tool.Run([.. line.Split().Select(word => word.All(char.IsAsciiLetterUpper) ? scratch.PathOf(word) : word)]);
}
