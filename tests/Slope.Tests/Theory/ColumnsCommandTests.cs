using System.Text.Json;
using Slope.Data;

namespace Slope.Tests;

/// <summary>The theory's commands on a user's own columns.</summary>
public sealed class ColumnsCommandTests : IDisposable
{
    private const int Rows = 60;
    private const int Features = 80;
    private const string Signal = "--target y --signals 16 --explained 0.8";
    private const string Lasso = "--penalty lasso --alpha 2";

    private readonly Scratch scratch = new();

    public ColumnsCommandTests()
    {
        Dataset drawn = SlopeSimulation.Draw(TheorySetting.OfSize(0.2, Rows, Features, 30, Prior.Constant(15), TheoryUnits.Fit), design: new RandomDesign { Rho = 0.8 }).Data;
        double[][] columns = [[.. drawn.Response!], .. Enumerable.Range(0, Features).Select(drawn.Column), new double[Rows]];
        scratch.Write("data.csv", $"y,{string.Join(',', Enumerable.Range(0, Features).Select(column => $"x{column}"))},flat\n"
            + string.Concat(Enumerable.Range(0, Rows).Select(row => $"{string.Join(',', columns.Select(column => FormattableString.Invariant($"{column[row]}")))}\n")));
    }

    private string Data => scratch.PathOf("data.csv");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void BothUnitsGiveOnePrediction()
    {
        double root = Math.Sqrt(Rows);
        JsonElement paper = RunInvariant($"theory --columns DATA --ignore y --epsilon 0.2 --sigma 1 --prior constant:{3 * root:R} --lambda {0.5 * root:R} --ratio 0.5 --top 8 --json").Json;
        JsonElement fit = Run("theory --columns DATA --target y --signals 16 --sigma 1 --prior constant:3 --lambda 0.5 --ratio 0.5 --split 0.1 --units fit --json").Json;
        Assert.Equal(Number(paper, "fdp"), Number(fit, "fdp"), 1e-9);
        Assert.Equal(Number(paper, "mse") / Rows, Number(fit, "mse"), 1e-9);
    }

    [Fact]
    public void TheShareExplainedSetsThePriorsScale()
    {
        // 20 effects of size √(5·σ²·n/20) explain 5/6 of the variance.
        const string Size = "theory --rows 100 --features 200 --sigma 2 --lambda 3 --penalty lasso --json";
        double expected = Number(Run($"{Size} --epsilon 0.1 --prior constant:10").Json, "tau");
        Assert.Equal(expected, Number(RunInvariant($"{Size} --signals 20 --explained {5.0 / 6:R}").Json, "tau"), 1e-9);
        Assert.Equal(expected, Number(RunInvariant($"{Size} --signals 20 --explained {5.0 / 6:R} --prior constant:-0.3").Json, "tau"), 1e-9);
    }

    [Fact]
    public void ADesignIsInTheResponsesUnitsAndGoesStraightToFit()
    {
        JsonElement design = Run($"design --columns DATA {Signal} --tpp 0.5 --json").Json;
        JsonElement fit = design.GetProperty("fit");
        string options = $"--lambda {fit.GetProperty("lambda")} --ratio {fit.GetProperty("ratio")} --top {fit.GetProperty("top")}";
        JsonElement again = Run($"simulate --columns DATA {Signal} --units fit {options} --runs 200 --seed 5 --json").Json;
        double Mean(JsonElement json, string key) => Number(json.GetProperty("observed").GetProperty(key), "mean");

        Assert.Equal(0.5, Mean(again, "tpp"), 0.04);
        Assert.Equal(Mean(design, "fdp"), Mean(again, "fdp"), 0.03);
        Assert.Equal(Number(design.GetProperty("twoLevel"), "fdp"), Number(again.GetProperty("predicted"), "fdp"), 1e-8);

        // The file's own response is such a signal, so it selects about as many.
        double selected = 16 * 0.5 / (1 - Mean(design, "fdp"));
        Assert.InRange(Run($"fit DATA --target y {options} --json").Json.GetProperty("coefficients").EnumerateObject().Count(), selected / 2, selected * 2);
    }

    [Fact]
    public void TheLibraryGivesWhatTheCommandDoes()
    {
        var columns = GivenColumns.Of(DataFile.ReadColumns(Data, new ReadOptions { Target = "y" }).Dataset);
        TheorySetting setting = TheorySetting.OfSignals(columns, 16, 0.8);
        Assert.Equal((Rows, Features), (columns.Rows, columns.Features));
        Assert.Equal(Number(Run($"theory --columns DATA {Signal} {Lasso} --json").Json, "lambda1"), SlopeTheory.PredictNormalized(setting, Penalty.Lasso(2)).Lambda1);
        Assert.Throws<ArgumentException>(() => SlopeAmp.PredictTaus(setting, Penalty.Lasso(2), 3));
        Assert.Throws<ArgumentException>(() => GivenColumns.Of(Dataset.FromColumns([[1.0, 2, 4]], null, new DatasetOptions { Weights = [1, 2, 1] })));
    }

    [Theory]
    [InlineData($"theory --columns DATA {Signal} {Lasso}", "approximation", "1 constant column")]
    [InlineData($"theory --columns DATA --signals 16 --explained 0.8 {Lasso}", "81 features", "name it with --target")]
    [InlineData($"theory --columns DATA {Signal} {Lasso} --signs prior", "approximation", "one sign")]
    [InlineData($"tradeoff --columns DATA {Signal} --tpp 0.5", "approximation", "")]
    [InlineData($"theory --epsilon 0.2 --delta 0.5 --explained 0.8 {Lasso}", "slope theory --columns", "")]
    [InlineData("design --epsilon 0.2 --delta 0.5 --explained 0.8 --tpp 0.5", "slope design --columns", "")]
    [InlineData("fit DATA --target y --fdr 0.1 --iterations 32", "", "slope design --columns")]
    public void ASummarySaysWhatItAssumes(string line, string output, string notice)
    {
        Tool run = Run(line);
        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Contains(output, run.Out, StringComparison.Ordinal);
        Assert.Contains(notice, run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData($"theory --columns DATA {Signal} {Lasso} --delta 0.5", "leave out --delta")]
    [InlineData($"theory --columns DATA {Signal} {Lasso} --epsilon 0.5", "either --epsilon")]
    [InlineData($"theory --columns DATA --target y --signals 81 --explained 0.5 {Lasso}", "only 80 features")]
    [InlineData($"theory --columns DATA --signals 8 --explained 40 {Lasso}", "0.4 for 40%")]
    [InlineData($"theory --delta 0.5 --signals 8 --explained 0.4 {Lasso}", "--signals needs")]
    [InlineData($"theory --delta 0.5 --epsilon 0.1 --explained 0.4 --target y {Lasso}", "--target needs --columns")]
    [InlineData("tradeoff --columns DATA --signals 8", "--explained")]
    [InlineData($"simulate --columns DATA {Signal} {Lasso} --rho 0.5", "no rho")]
    [InlineData($"design --columns DATA {Signal} --tpp 0.5 --report DATA", "also the input")]
    [InlineData($"design --columns DATA {Signal} --tpp 1.5", "TPP must be")]
    public void BadUsageIsRefused(string line, string message) => Run(line).AssertRefused(message);

    [Theory]
    [InlineData("a,b\n1,2\n", "2 rows")]
    [InlineData("a,b\n1,2\n1,2\n1,2\n", "constant")]
    [InlineData("a,b\n1,2\n3,\n4,9\n", "--missing")]
    public void UnusableColumnsAreRefused(string text, string message) =>
        Tool.Pipe(text, $"theory --columns - --signals 1 --explained 0.5 {Lasso}".Split()).AssertRefused(message);

    [Fact]
    public void AMissingCellTakesItsColumnsMean()
    {
        double Tau(string text) => Number(Tool.Pipe(text, $"theory --columns - --signals 1 --explained 0.5 --missing mean {Lasso} --json".Split()).Json, "tau");
        Assert.Equal(Tau("a,b\n1,2\n3,5\n4,9\n2,4\n"), Tau("a,b\n1,2\n3,\n4,9\n2,4\n"), 1e-12);
    }

    [Fact]
    public void SavedRunsAreReusedOnlyForTheSameColumns()
    {
        string line = $"simulate --columns DATA --target y --signals 16 --sigma 1 --prior constant:4 --penalty lasso --lambda 2 --runs 3 --out {scratch.Folder}";
        Run(line);
        Assert.Contains("Reused 3", Run(line).Error, StringComparison.Ordinal);
        Assert.DoesNotContain("Reused", Run($"{line} --signs prior").Error, StringComparison.Ordinal);
        string[] lines = File.ReadAllLines(Data);
        File.WriteAllLines(Data, [lines[0], lines[2], lines[1], .. lines[3..]]);
        Assert.DoesNotContain("Reused", Run(line).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AReportDrawsTheSpectrumAndTheThreeCurves()
    {
        Assert.Equal(0, Run($"simulate --columns DATA {Signal} {Lasso} --runs 3 --report {scratch.PathOf("page.html")}").ExitCode);
        string html = File.ReadAllText(scratch.PathOf("page.html"));
        Assert.All(["Marchenko–Pastur", "lasso, simulated", "two levels, predicted", "were independent"], words => Assert.Contains(words, html, StringComparison.Ordinal));
    }

    private static double Number(JsonElement json, string key) => json.GetProperty(key).GetDouble();

    private Tool RunInvariant(FormattableString line) => Run(FormattableString.Invariant(line));

    private Tool Run(string line) => Tool.Run([.. line.Split().Select(word => word == "DATA" ? Data : word)]);
}
