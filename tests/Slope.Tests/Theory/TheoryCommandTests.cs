using System.Text.Json;

namespace Slope.Tests.Theory;

public sealed class TheoryCommandTests
{
    private const string Setting = "theory --epsilon 0.2 --delta 0.3 --sigma 1";
    private const string Levels = "--lambda 3 --ratio 0.5 --split 0.1";

    [Theory]
    [InlineData($"{Setting} --prior constant:5 {Levels}", 3, 3.870462952)]
    [InlineData($"{Setting} --prior atoms:-5@0.3,5@0.7 --alpha 2.104962273 --ratio 0.5 --split 0.1", 3, 3.870462952)]
    [InlineData($"{Setting} --prior constant:5 --penalty levels --levels 2@0.1,1 --lambda 1.5", 3, 3.870462952)]
    [InlineData("theory --epsilon 0.2 --rows 300 --features 1000 --sigma 1 --prior constant:5 --lambda 3 --ratio 0.5 --top 100", 3, 3.870462952)]
    [InlineData($"{Setting} --rows 100 --units fit --prior constant:0.5 --lambda 0.3 --ratio 0.5 --split 0.1", 0.3, 0.03870462952)]
    public void EverySpellingOfOneProblemGivesItsPrediction(string line, double lambda, double mse)
    {
        JsonElement json = Tool.Run([.. line.Split(' '), "--json"]).Json;
        (string Key, double Value)[] expected =
        [
            ("tau", 3.728477326), ("alpha1", 2.104962273), ("alpha2", 1.052481137), ("lambda1", lambda), ("lambda2", lambda / 2), ("split", 0.1),
            ("sharedMagnitude", 0.405863071), ("zeroThreshold", 1.052481137), ("tpp", 0.6218806759), ("fdp", 0.6530063481), ("mse", mse),
        ];
        Assert.All(expected, field => Assert.Equal(field.Value, json.GetProperty(field.Key).GetDouble(), 1e-8));
    }

    [Fact]
    public void OtherShapesHaveNoSplit()
    {
        JsonElement json = Tool.Run($"{Setting} --prior constant:5 --penalty bh --lambda 1 --json".Split(' ')).Json;
        Assert.Equal(JsonValueKind.Null, json.GetProperty("split").ValueKind);
        Assert.Equal(1.644854, json.GetProperty("lambda2").GetDouble(), 1e-6);
    }

    [Fact]
    public void TheSummarySaysWhenTwoLevelsActAsTheLasso()
    {
        Tool run = Tool.Run("theory --epsilon 0.1 --delta 0.5 --sigma 0.5 --prior normal:0,3 --lambda 1 --ratio 0.9 --split 0.6".Split(' '));
        Assert.Matches(@"TPP.* 0\.6582\n", run.Out);
        Assert.Contains("acts as the lasso", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ASampleFileMayHaveAHeadingAndZeros()
    {
        using var scratch = new Scratch();
        Tool Under(string text) => Tool.Run([.. $"{Setting} {Levels} --json".Split(' '), "--prior", $"sample:{scratch.Write("effects.txt", text)}"]);

        Tool run = Under("effect\r\n5\r\n0\r\n-5, 5\r\n");
        Assert.Equal(0.6218806759, run.Json.GetProperty("tpp").GetDouble(), 1e-8);
        Assert.Contains("1 zero", run.Error, StringComparison.Ordinal);
        Under("1\n2\nNA\n").AssertRefused("line 3", "NA");
        Under("").AssertRefused("no nonzero");
    }

    [Theory]
    [InlineData($"{Setting} {Levels}", "--prior")]
    [InlineData($"{Setting} --prior gamma:2 {Levels}", "constant:5")]
    [InlineData($"{Setting} --prior uniform:5 {Levels}", "uniform:0,5")]
    [InlineData($"{Setting} --prior atoms:1@0.3,2@0.3 {Levels}", "add up to 1")]
    [InlineData($"{Setting} --prior sample:no-such-file {Levels}", "no-such-file")]
    [InlineData($"{Setting} --prior constant:5 {Levels} --alpha 2", "--alpha")]
    [InlineData($"{Setting} --prior constant:5 {Levels} --units fit", "--rows")]
    [InlineData($"{Setting} --prior constant:5 {Levels} --rows 10 --features 10", "disagrees")]
    [InlineData($"{Setting} --prior constant:5 --lambda 3 --ratio 1.5 --split 0.1", "--ratio")]
    [InlineData($"{Setting} --prior constant:5 --lambda 3 --ratio 0.5 --top 4", "--features")]
    [InlineData($"{Setting} --prior constant:5 --lambda 3 --ratio 0.5", "--split")]
    [InlineData($"{Setting} --prior constant:5 --alpha 0.3 --penalty lasso", "Raise alpha")]
    public void BadInputIsRefusedByName(string line, string word) => Tool.Run(line.Split(' ')).AssertRefused(word);
}
