using System.Globalization;

namespace Slope.Tests;

/// <summary>Tuning that is saved in parts.</summary>
public sealed class StateTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private string[] State => ["--state", scratch.PathOf("state")];

    private string[] Cells => [.. Directory.GetFiles(scratch.PathOf("state"), "0*.bin", SearchOption.AllDirectories).Order()];

    [Theory]
    [InlineData("y")]
    [InlineData("class")]
    public void MergedShardsPrintWhatOneRunPrints(string target)
    {
        string[] fit = Fit(target);
        Assert.Equal([4, 3, 3], Enumerable.Range(1, 3).Select(part => Tool.Run([.. fit, .. State, "--shard", $"{part}/3"]).Json.GetProperty("computed").GetInt32()));
        Tool merged = Tool.Run([.. fit, .. State, "--threads", "1"]);
        Assert.Contains("Reused 10 paths", merged.Error, StringComparison.Ordinal);
        Assert.Equal(Tool.Run(fit).Json.GetRawText(), merged.Json.GetRawText());
    }

    [Fact]
    public void ManyShardsShareTheFolds()
    {
        string[] fit = [.. Fit("y"), "--top", "3", "--ratio", "0.5"];
        Tool Shard(int part) => Tool.Run([.. fit, .. State, "--shard", $"{part}/5"]);
        Assert.All(Enumerable.Range(1, 4), part => Assert.Equal(2, Shard(part).Json.GetProperty("computed").GetInt32()));
        File.WriteAllText(Cells[0], "damaged");
        Tool again = Shard(1);
        Assert.Equal((1, 1), (again.Json.GetProperty("computed").GetInt32(), again.Json.GetProperty("reused").GetInt32()));
        Assert.Contains("have 2 paths left", again.Error, StringComparison.Ordinal);
        Tool merged = Tool.Run([.. fit, .. State]);
        Assert.Contains("Reused 8 paths", merged.Error, StringComparison.Ordinal);
        Assert.Equal(Tool.Run(fit).Json.GetRawText(), merged.Json.GetRawText());
        Assert.Equal(2, Shard(5).Json.GetProperty("reused").GetInt32());
    }

    [Fact]
    public void ARunResumesPastLostAndDamagedPaths()
    {
        string[] fit = [.. Fit("y"), .. State];
        string whole = Tool.Run(fit).Json.GetRawText();
        string[] cells = Cells;
        File.Delete(cells[1]);
        File.WriteAllBytes(cells[2], File.ReadAllBytes(cells[2])[..100]);
        File.Copy(cells[3], cells[4], overwrite: true);
        Tool resumed = Tool.Run(fit);
        Assert.Contains("Reused 7 paths", resumed.Error, StringComparison.Ordinal);
        Assert.Equal(whole, resumed.Json.GetRawText());
    }

    [Fact]
    public void PathsOfOtherDataOrSettingsAreNotUsed()
    {
        string[] fit = [.. Fit("y"), .. State, "--top", "3"];
        bool Reuses(params string[] options) => Tool.Run([.. fit, .. options]).Error.Contains("Reused", StringComparison.Ordinal);
        Assert.Equal([false, true, true], [Reuses(), Reuses(), Reuses("--rule", "one-se")]);
        Assert.All(
            ["--seed 2", "--folds 4", "--metric mae", "--non-negative", "--keep x1", "--ignore x2", "--ratio 0.5", "--ratio 0.50000000000001", "--tolerance 1e-7"],
            options => Assert.False(Reuses(options.Split(' ')), options));
        File.WriteAllText(fit[1], File.ReadAllText(fit[1]).TrimEnd() + "1\n");
        Assert.False(Reuses());
    }

    [Fact]
    public void PathsAreSealedWithTheCodeThatMadeThem()
    {
        Assert.Equal(0, Tool.Run([.. Fit("y"), .. State, "--top", "3"]).ExitCode);
        string identity = File.ReadAllText(Path.Combine(Path.GetDirectoryName(Cells[0])!, "settings.txt"));
        Assert.All([typeof(SlopeModel), typeof(Core.Fit)], type => Assert.Contains(type.Module.ModuleVersionId.ToString(), identity, StringComparison.Ordinal));
        Assert.EndsWith(Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(identity)))[..16], Path.GetDirectoryName(Cells[0]), StringComparison.Ordinal);
    }

    [Fact]
    public void ABlendFromSavedPathsIsThatOfOneRun()
    {
        string[] fit = [.. Fit("y"), "--rule", "blend"];
        Assert.Equal(0, Tool.Run([.. fit, .. State, "--shard", "1/1"]).ExitCode);
        Assert.Equal(Tool.Run(fit).Json.GetRawText(), Tool.Run([.. fit, .. State]).Json.GetRawText());
    }

    [Fact]
    public void OptionsThatCannotWorkAreRefused()
    {
        Tool.Run([.. Fit("y"), "--shard", "1/2"]).AssertRefused("--shard needs --state");
        Tool.Run([.. Fit("y"), .. State, "--lambda", "1", "--ratio", "1"]).AssertRefused("nothing is tuned");
    }

    private string[] Fit(string target)
    {
        var random = new Random(1);
        string Row(int row)
        {
            double[] x = [.. Enumerable.Range(0, 30).Select(_ => random.NextDouble())];
            double y = x[0] - x[1] + x[2] + (0.3 * random.NextDouble());
            return string.Join(',', [Text(y), y < 0.4 ? "low" : y < 0.9 ? "middle" : "high", .. x.Select(Text)]);
        }

        static string Text(double value) => value.ToString("F4", CultureInfo.InvariantCulture);
        string header = $"y,class,{string.Join(',', Enumerable.Range(0, 30).Select(column => $"x{column}"))}";
        string path = scratch.Write("data.csv", string.Join('\n', Enumerable.Range(0, 60).Select(Row).Prepend(header)));
        return ["fit", path, "--target", target, "--ignore", target == "y" ? "class" : "y", "--json"];
    }
}
