using System.Globalization;
using System.Text.Json;
using Slope.Reports;

namespace Slope.Tests;

public sealed class SignalCommandTests
{
    private const string Short = "--iterations 128";
    private const string Given = "--lambda 0.1 --ratio 0.5 --top 3";

    private static readonly SeededProblem Problem = Draw(120, 40, 0.1, rho: 0.5);

    private static IEnumerable<string> Causes => Enumerable.Range(0, Problem.Data.Features).Where(feature => Problem.Coefficients[feature] != 0).Select(feature => $"x{feature}");

    [Fact]
    public void TheJsonHasEveryFeatureAndFindsThePlantedOnes()
    {
        JsonElement json = Run(Problem.Data, "signal --json").Json;
        Assert.True(json.GetProperty("converged").GetBoolean());
        Assert.Equal(Causes.Count(), Range(json, "signals").Estimate);
        Assert.Equal(1, Range(json, "sigma").Estimate, 0.2);
        Assert.InRange(Range(json, "explained").Estimate, 0.6, 0.9);
        JsonProperty[] features = [.. json.GetProperty("features").EnumerateObject()];
        Assert.Equal(Causes, features.Where(feature => feature.Value.GetProperty("probability").GetDouble() > 0.9).Select(feature => feature.Name));
        Assert.All(features.Zip(Problem.Coefficients), pair => Assert.Equal(pair.Second, Range(pair.First.Value, "effect").Estimate, 0.3));
        Assert.Equal(Problem.Data.Features, features.Length);
    }

    [Fact]
    public void TheSummaryGivesTheAnswerFirst()
    {
        Tool run = Run(Problem.Data, "signal --keep x0");
        Assert.StartsWith($"The signal in y, from 120 rows and 39 features, beyond 1 kept feature.\nAbout {Causes.Count(name => name != "x0")} features matter", run.Out, StringComparison.Ordinal);
        Assert.Contains("iterations agree", run.Out, StringComparison.Ordinal);
        Assert.Empty(run.Error);
    }

    [Fact]
    public void FewRowsCannotTell()
    {
        Tool run = Run(Draw(30, 1500, 0.03, rho: 0).Data, $"signal {Short}");
        Assert.Contains("The data cannot tell how many", run.Out, StringComparison.Ordinal);
        Assert.Contains("warning: With 30 rows", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ChainsThatDisagreeAreReported()
    {
        Dataset data = Draw(150, 200, 0.4, rho: 0.9).Data;
        Tool run = Run(data, "signal --iterations 32");
        Assert.Contains("DISAGREE", run.Out, StringComparison.Ordinal);
        Assert.All(["warning: The chains", "--iterations 128"], words => Assert.Contains(words, run.Error, StringComparison.Ordinal));
        Assert.False(Run(data, $"fit {Given} --inference --iterations 32 --json").Json.GetProperty("inference").GetProperty("selection").GetProperty("converged").GetBoolean());
    }

    [Fact]
    public void ASeriesGetsAWarning() =>
        Assert.Contains("warning: The rows are a series", Run(Problem.Data, $"signal --order x1 {Short}").Error, StringComparison.Ordinal);

    [Theory]
    [InlineData(Given + " --inference", "inference")]
    [InlineData("--fdr 0.1", "fdr")]
    public void AFitKnowsHowMuchOfItIsFalse(string options, string key)
    {
        JsonElement json = Run(Problem.Data, $"fit {options} {Short} --json").Json;
        string[] selected = [.. json.GetProperty("coefficients").EnumerateObject().Select(term => term.Name)];
        JsonElement selection = json.GetProperty(key).GetProperty("selection");
        Assert.Equal((double)selected.Except(Causes).Count() / selected.Length, Range(selection, "fdp").Estimate, 1e-12);
        Assert.Equal(1, Range(selection, "tpp").Estimate);
        Assert.Equal(selected, selection.GetProperty("probabilities").EnumerateObject().Select(feature => feature.Name));
        Assert.All(["are false (FDP)", "probability"], words => Assert.Contains(words, Run(Problem.Data, $"fit {options} {Short}").Out, StringComparison.Ordinal));
    }

    [Fact]
    public void APathTradesFalseSelectionsForTrueOnes()
    {
        JsonElement[] steps = [.. Run(Problem.Data, $"path --steps 8 --inference {Short} --json").Json.GetProperty("steps").EnumerateArray().Select(step => step.GetProperty("selection"))];
        Assert.Equal((0, 0), (Range(steps[0], "fdp").Upper, Range(steps[0], "tpp").Upper));
        Assert.Equal(1, Range(steps[^1], "tpp").Estimate);
        Assert.InRange(Range(steps[^1], "fdp").Estimate, 0.8, 0.95);
    }

    [Fact]
    public void TwoClassesGetTheirRatesAndOddsRatiosButNoSigma()
    {
        Dataset data = Dataset.FromColumns([.. Enumerable.Range(0, Problem.Data.Features).Select(Problem.Data.Column)], [.. Problem.Data.Response!.Select(y => y > 0 ? 1.0 : 0)]);
        Assert.False(Run(data, $"signal --family binomial {Short} --json").Json.TryGetProperty("sigma", out _));
        JsonElement inference = Run(data, $"fit --family binomial --lambda 0.03 --penalty lasso --inference {Short} --json").Json.GetProperty("inference");
        Assert.All(inference.GetProperty("features").EnumerateObject(), feature => Assert.Equal(Math.Exp(feature.Value.GetProperty("estimate").GetDouble()), Range(feature.Value, "ratio").Estimate, 1e-9));
        Assert.NotEmpty(inference.GetProperty("warnings").EnumerateArray());
        Assert.InRange(Range(inference.GetProperty("selection"), "tpp").Estimate, 0.5, 1);
    }

    [Fact]
    public void AFitWithNoSignalToLearnStillGetsItsIntervals()
    {
        Tool run = Tool.Pipe("y,x\n1,1\n2,3\n4,4\n4,6\n", "fit", "-", "--target", "y", "--lambda", "0.1", "--penalty", "lasso", "--inference", "--json");
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("inference").GetProperty("selection").ValueKind);
        Assert.Contains("not estimated", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("signal --family gamma", "not for amounts")]
    [InlineData("signal --iterations 3", "32")]
    [InlineData("signal --keep absent", "absent")]
    [InlineData("fit --iterations 100", "--inference")]
    [InlineData("path --iterations 100", "--inference")]
    [InlineData("path --inference --family gamma", "not for amounts")]
    public void BadOptionsAreRefused(string arguments, string words) => Run(Problem.Data, arguments).AssertRefused(words);

    [Fact]
    public void ReportsHaveTheirChartsAndKeepNamesAsText()
    {
        Dataset data = Dataset.FromColumns(
            [.. Enumerable.Range(0, Problem.Data.Features).Select(Problem.Data.Column)],
            Problem.Data.Response,
            new DatasetOptions { FeatureNames = [.. Enumerable.Range(0, Problem.Data.Features).Select(feature => $"<script>{feature}")] });
        SignalResult signal = SlopeSignal.Learn(data, new SignalOptions { Iterations = 128 });
        Report alone = Report.OfSignal(signal);
        Report ofFit = Report.OfFit(data, SlopeRegression.Fit(data, Penalty.Lasso(0.1)), new FitExtras { Signal = signal });
        Assert.Equal(["probabilities", "sizes", "tradeoff"], alone.Charts.Select(chart => chart.Name));
        Assert.All(["this fit", "the lasso, as λ falls"], words => Assert.Contains(words, ofFit["tradeoff"].Svg, StringComparison.Ordinal));
        Assert.Contains("FDP", Report.OfPathRates(SlopeRegression.Path(data, Penalty.Lasso(1)), signal)["tradeoff"].Svg, StringComparison.Ordinal);
        Assert.All([alone, ofFit], report => Assert.DoesNotContain("<script>", report.ToHtml(), StringComparison.Ordinal));
    }

    [Fact]
    public void ASignalJudgesOnlyModelsOfItsOwnFeatures()
    {
        SignalResult signal = SlopeSignal.Learn(Problem.Data, new SignalOptions { Iterations = 64 });
        Assert.Throws<ArgumentException>(() => signal.RatesOf(SlopeRegression.Fit(Draw(50, 10, 0.2, rho: 0).Data, Penalty.Lasso(0.1))));
        Assert.Throws<ArgumentException>(() => signal.RatesOf(SlopeRegression.Fit(Problem.Data, Penalty.Lasso(0.1), new FitOptions { Keep = [Problem.Data.FeatureNames[0]] })));
        Assert.InRange(SlopeTheory.Predict(signal.Setting!, Penalty.Lasso(0.2)).Tpp, 0.99, 1);
    }

    [Fact]
    public void MergedChainsPrintWhatOneRunPrints()
    {
        using var scratch = new Scratch();
        const string Signal = "signal --json --iterations 32";
        Tool Saved(string command) => Run(Problem.Data, command, "--state", scratch.Folder);
        int Computed(string shard) => Saved($"{Signal} --shard {shard}").Json.GetProperty("computed").GetInt32();
        Assert.Equal([2, 1, 0, 0], new[] { "1/3", "2/3", "1/3", "5/5" }.Select(Computed));
        File.WriteAllText(Directory.GetFiles(scratch.Folder, "0*.bin", SearchOption.AllDirectories)[0], "damaged");
        Tool merged = Saved(Signal);
        Assert.Contains("Reused 2 checkpoints", merged.Error, StringComparison.Ordinal);
        Assert.Equal(Run(Problem.Data, Signal).Out, merged.Out);
        Assert.All(
            [$"{Signal} --seed 2", $"{Signal} --keep x0", "signal --json --iterations 33"],
            other => Assert.Equal(0, Saved($"{other} --shard 1/4").Json.GetProperty("reused").GetInt32()));
        Run(Problem.Data, "signal --shard 1/2").AssertRefused("--shard needs --state");
    }

    private static SeededProblem Draw(int rows, int features, double epsilon, double rho) =>
        SlopeSimulation.Draw(TheorySetting.OfSize(epsilon, rows, features, 1, Prior.Constant(1), TheoryUnits.Fit), design: new RandomDesign { Rho = rho });

    private static CredibleInterval Range(JsonElement parent, string key)
    {
        double Read(string name) => parent.GetProperty(key).GetProperty(name).GetDouble();
        Assert.InRange(Read("estimate"), Read("lower"), Read("upper"));
        return new CredibleInterval(Read("estimate"), Read("lower"), Read("upper"));
    }

    private static Tool Run(Dataset data, string arguments, params string[] more)
    {
        double[][] columns = [[.. data.Response!], .. Enumerable.Range(0, data.Features).Select(data.Column)];
        IEnumerable<string> lines = Enumerable.Range(0, data.Rows).Select(row => string.Join(',', columns.Select(column => column[row].ToString(CultureInfo.InvariantCulture))));
        string header = "y," + string.Join(',', Enumerable.Range(0, data.Features).Select(index => $"x{index}"));
        return Tool.Pipe(string.Join('\n', lines.Prepend(header)), [.. arguments.Split(' '), .. more, "-", "--target", "y"]);
    }
}
