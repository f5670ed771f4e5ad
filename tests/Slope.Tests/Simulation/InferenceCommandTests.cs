using System.Globalization;
using System.Text.Json;

namespace Slope.Tests;

public sealed class InferenceCommandTests
{
    private const string Given = "--lambda 0.2 --ratio 0.5 --top 3";

    private static readonly TheorySetting Setting = TheorySetting.OfSize(0.1, 120, 30, 1, Prior.Constant(1), TheoryUnits.Fit);

    [Theory]
    [InlineData(Given)]
    [InlineData("--penalty lasso")]
    [InlineData("--fdr 0.1")]
    public void EveryFeatureIsListedAndTheSignalsStandOut(string penalty)
    {
        Tool run = Fit(0, $"{penalty} --inference --json");
        JsonElement features = run.Json.GetProperty("inference").GetProperty("features");
        Assert.Equal(31, features.EnumerateObject().Count());
        Assert.Equal(JsonValueKind.Null, features.GetProperty("flat").GetProperty("lower").ValueKind);
        Assert.DoesNotContain("correlated", run.Error, StringComparison.Ordinal);
        foreach ((int index, double truth) in SlopeSimulation.Draw(Setting).Coefficients.Index())
        {
            JsonElement feature = features.GetProperty($"x{index}");
            Assert.Equal(truth, feature.GetProperty("estimate").GetDouble(), 0.35);
            Assert.Equal(truth != 0, feature.GetProperty("pValue").GetDouble() < 1e-6);
        }
    }

    [Fact]
    public void TheConfidenceSetsTheWidth()
    {
        JsonElement feature = Fit(0, $"{Given} --inference --confidence 0.99 --json").Json.GetProperty("inference").GetProperty("features").GetProperty("x0");
        double Read(string key) => feature.GetProperty(key).GetDouble();
        Assert.Equal(2.5758293, (Read("upper") - Read("estimate")) / Read("standardError"), 1e-6);
    }

    [Fact]
    public void OnCorrelatedColumnsOnlyTheAskedRateIsInDoubt()
    {
        Tool run = Fit(0.6, "--fdr 0.1");
        Assert.Contains("warning: The columns are correlated", run.Error, StringComparison.Ordinal);
        Assert.Contains("Asked for 10%; this fit's estimated share of false selections is", run.Out, StringComparison.Ordinal);
        Assert.DoesNotContain("correlated", Fit(0.6, Given + " --inference").Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--fdr 0.1", false)]
    [InlineData("--fdr 0.1 --sigma 0.01", true)]
    public void ASelectionThatIsNotSparseGetsAWarning(string options, bool isExpected) =>
        Assert.Equal(isExpected, Fit(0, options).Error.Contains("not sparse", StringComparison.Ordinal));

    [Theory]
    [InlineData("--inference --relax", "relaxed")]
    [InlineData("--inference --confidence 95", "between 0 and 1")]
    [InlineData("--confidence 0.9", "--inference")]
    public void CombinationsWithoutEstimatesAreRefused(string options, string words) => Fit(0, options).AssertRefused(words);

    [Fact]
    public void ASavedModelGivesTheSameEstimatesOnItsOwnDataOnly()
    {
        Dataset data = SlopeSimulation.Draw(Setting).Data;
        SlopeModel model = SlopeRegression.Fit(data, Penalty.Bh(0.05), new FitOptions { Keep = [data.FeatureNames[2]], Standardize = false });
        using var scratch = new Scratch();
        model.Save(scratch.PathOf("model.json"));
        SlopeModel loaded = SlopeModel.Load(scratch.PathOf("model.json"));
        Assert.Equal(SlopeInference.Estimate(model, data).Features, SlopeInference.Estimate(loaded, data).Features);
        Assert.Throws<ArgumentException>(() => SlopeInference.Estimate(loaded, SlopeSimulation.Draw(Setting, seed: 2).Data));
    }

    private static Tool Fit(double rho, string options)
    {
        Dataset data = SlopeSimulation.Draw(Setting, design: new RandomDesign { Rho = rho }).Data;
        double[][] columns = [[.. data.Response!], .. Enumerable.Range(0, data.Features).Select(data.Column)];
        IEnumerable<string> lines = Enumerable.Range(0, data.Rows).Select(row => "4," + string.Join(',', columns.Select(column => column[row].ToString(CultureInfo.InvariantCulture))));
        string header = "flat,y," + string.Join(',', Enumerable.Range(0, data.Features).Select(index => $"x{index}"));
        return Tool.Pipe(string.Join('\n', lines.Prepend(header)), ["fit", "-", "--target", "y", .. options.Split(' ')]);
    }
}
