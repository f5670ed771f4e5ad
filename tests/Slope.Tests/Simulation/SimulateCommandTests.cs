using System.Text.Json;

namespace Slope.Tests;

public sealed class SimulateCommandTests : IDisposable
{
    private static readonly Dictionary<string, string> Usual = new()
    {
        ["--rows"] = "40",
        ["--features"] = "60",
        ["--epsilon"] = "0.2",
        ["--sigma"] = "1",
        ["--prior"] = "constant:5",
        ["--lambda"] = "2",
        ["--ratio"] = "0.5",
        ["--split"] = "0.1",
        ["--runs"] = "7",
    };

    private readonly Scratch scratch = new();

    private string[] Saved => [.. Directory.GetFiles(scratch.Folder, "0*.bin", SearchOption.AllDirectories).Order()];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheJsonHasThePredictionBesideTheLibrarysRuns()
    {
        JsonElement json = Simulate("--threshold", "1").Json;
        var setting = TheorySetting.OfSize(0.2, 40, 60, 1, Prior.Constant(5));
        Penalty penalty = Penalty.TwoLevel(2, 1, Split.Fraction(0.1));
        SimulationResult result = SlopeSimulation.Run(setting, penalty, new SimulationOptions { Runs = 7, Threshold = 1 });

        Assert.Equal(SlopeTheory.Predict(setting, penalty).Fdp, json.GetProperty("predicted").GetProperty("fdp").GetDouble());
        Assert.Equal(result.Tpp.Values.Average(), json.GetProperty("observed").GetProperty("tpp").GetProperty("mean").GetDouble(), 12);
        Assert.Equal(result.Mse.StandardError, json.GetProperty("observed").GetProperty("mse").GetProperty("standardError").GetDouble());
        Assert.Equal(result.ThresholdedFdp.Mean, json.GetProperty("thresholded").GetProperty("observed").GetProperty("fdp").GetProperty("mean").GetDouble());
    }

    [Fact]
    public void OneRunHasNoStandardError() =>
        Assert.Equal(JsonValueKind.Null, Simulate("--runs", "1").Json.GetProperty("observed").GetProperty("fdp").GetProperty("standardError").ValueKind);

    [Fact]
    public void ABrokenAssumptionIsAWarningAndInTheJson()
    {
        Tool run = Simulate("--rho", "0.8");
        Assert.Contains("warning: The columns are correlated", run.Error, StringComparison.Ordinal);
        Assert.Contains("correlated", run.Json.GetProperty("brokenAssumptions")[0].GetString(), StringComparison.Ordinal);
    }

    [Fact]
    public void MergedShardsEqualASingleRun()
    {
        int Computed(string shard) => Simulate("--out", scratch.Folder, "--shard", shard).Json.GetProperty("computed").GetInt32();
        Assert.Equal([2, 3, 2, 0], new[] { "3/3", "1/3", "2/3", "1/3" }.Select(Computed));
        AssertResumes(reused: 7);
    }

    [Fact]
    public void MissingDamagedAndMisplacedRunsAreComputedAgain()
    {
        Simulate("--out", scratch.Folder);
        string[] files = Saved;
        File.Delete(files[0]);
        File.WriteAllBytes(files[1], File.ReadAllBytes(files[1])[..40]);
        File.WriteAllBytes(files[2], [9, .. File.ReadAllBytes(files[2])]);
        File.Copy(files[4], files[3], overwrite: true);
        AssertResumes(reused: 3);
    }

    [Fact]
    public void MoreRunsKeepTheEarlierOnes()
    {
        Simulate("--out", scratch.Folder, "--runs", "4");
        AssertResumes(reused: 4);
    }

    [Theory]
    [InlineData("--rows", "41")]
    [InlineData("--features", "61")]
    [InlineData("--epsilon", "0.3")]
    [InlineData("--sigma", "1.0000000000000002")]
    [InlineData("--prior", "constant:-5")]
    [InlineData("--lambda", "2.1")]
    [InlineData("--ratio", "0.4")]
    [InlineData("--split", "0.2")]
    [InlineData("--units", "fit")]
    [InlineData("--entries", "t3")]
    [InlineData("--rho", "0.1")]
    [InlineData("--threshold", "1")]
    [InlineData("--seed", "2")]
    public void RunsOfOtherSettingsAreNeverReused(string option, string value)
    {
        Assert.Equal(0, Simulate("--out", scratch.Folder, option, value).ExitCode);
        Assert.DoesNotContain("Reused", Simulate("--out", scratch.Folder).Error, StringComparison.Ordinal);
        Assert.Equal(14, Saved.Length);
    }

    [Theory]
    [InlineData("--shard", "0/3", "I from 1 to N")]
    [InlineData("--shard", "4/3", "I from 1 to N")]
    [InlineData("--shard", "1/3", "needs --out")]
    [InlineData("--rho", "1", "rho")]
    [InlineData("--threshold", "-1", "threshold")]
    [InlineData("--runs", "0", "--runs")]
    [InlineData("--rows", "1", "2 rows")]
    [InlineData("--out", "", "no name")]
    public void BadOptionsAreRefused(string option, string value, string words) => Simulate(option, value).AssertRefused(words);

    [Fact]
    public void TheSizeIsNeededAndAFileIsNoFolder()
    {
        Tool.Run("simulate", "--delta", "0.5").AssertRefused("--rows and --features");
        Simulate("--out", scratch.Write("taken", "mine")).AssertRefused("not a folder");
        Assert.Equal("mine", File.ReadAllText(scratch.PathOf("taken")));
    }

    private static Tool Simulate(params string[] changes)
    {
        var options = new Dictionary<string, string>(Usual);
        foreach (string[] change in changes.Chunk(2))
        {
            options[change[0]] = change[1];
        }

        return Tool.Run(["simulate", "--json", .. options.SelectMany(option => new[] { option.Key, option.Value })]);
    }

    private void AssertResumes(int reused)
    {
        Tool resumed = Simulate("--out", scratch.Folder);
        Assert.Contains($"Reused {reused} of 7 runs", resumed.Error, StringComparison.Ordinal);
        Assert.Equal(Simulate("--threads", "1").Out, resumed.Out);
    }
}
