using System.Text.Json;
using System.Text.Json.Nodes;
using Slope.Reports;

namespace Slope.Tests.Fitting;

/// <summary>Cox, gamma, Tweedie and negative binomial models, from the command line and from C#.</summary>
public sealed class FamilyCommandTests : IDisposable
{
    private const string Cox = "--target pests --event ended";

    private readonly Scratch scratch = new();

    [Fact]
    public void EveryFamilyHasTheCoresName()
    {
        Assert.All(Enum.GetValues<Family>(), family =>
            Assert.StartsWith($"{family}", new FamilyChoice(family, Dispersion: family == Family.NegativeBinomial ? 1 : null).ToCore().ToString(), StringComparison.Ordinal));
        Assert.All(Enum.GetValues<Ties>(), ties => Assert.Equal(ties, FamilyChoice.Of(new FamilyChoice(Family.Cox, Ties: ties).ToCore()).Ties));
    }

    [Theory]
    [InlineData("--target plots --family gamma --offset area", "gamma")]
    [InlineData("--target pests --family tweedie --power 1.2 --weights plots", "tweedie")]
    [InlineData("--target pests --family negative-binomial --dispersion 3 --relax", "negative-binomial")]
    [InlineData(Cox + " --ties breslow --weights plots --offset area", "cox")]
    [InlineData(Cox + " --metric concordance --order block", "cox")]
    public void EachTunesReportsAndPredicts(string options, string family)
    {
        JsonElement fit = Farm.Run("fit", $"{options} --ratio 0.5 --top 2 --json --out", scratch.PathOf("model.json"), "--report", scratch.PathOf("fit.html")).Json;
        Assert.Equal((family, true), (fit.GetProperty("family").GetString(), fit.GetProperty("converged").GetBoolean()));
        Assert.Contains(family == "cox" ? "Survival by held-out risk group" : "Predicted against observed", File.ReadAllText(scratch.PathOf("fit.html")), StringComparison.Ordinal);

        // The first row has a = sin 1, b = 2·sin 2 and so on, clay, and no offset.
        SlopeModel model = SlopeModel.Load(scratch.PathOf("model.json"));
        double linear = model.Intercept + model.Terms.Sum(term => term.Coefficient * (term.Feature < 6 ? Farm.X[0, term.Feature] : term.Name == "soil=clay" ? 1 : 0));
        Assert.Equal(Math.Exp(linear), Tool.Pipe(Farm.Csv, "predict", scratch.PathOf("model.json"), "-", "--json").Json.GetProperty("predictions")[0].GetDouble(), 1e-12);
    }

    [Fact]
    public void WithNoFeatureSurvivalIsNelsonAndAalens()
    {
        const string Table = "t,dead,x\n1,true,3\n2,false,1\n3,true,4\n3,true,1\n5,false,5\n";
        Assert.Equal(0, Tool.Pipe(Table, "fit", "-", "--target", "t", "--event", "dead", "--ties", "breslow", "--lambda", "9", "--ratio", "1", "--out", scratch.PathOf("model.json")).ExitCode);
        Tool run = Tool.Pipe("x\n2\n", "predict", scratch.PathOf("model.json"), "-", "--times", "0.5,1,4,9", "--json");
        double late = Math.Exp(-0.2 - (2.0 / 3));
        Assert.Equal([1, Math.Exp(-0.2), late, late], run.Json.GetProperty("survival")[0].EnumerateArray().Select(value => value.GetDouble()), (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Contains("end at time 5", run.Error, StringComparison.Ordinal);
        Assert.Equal("prediction,S(0.5)\n1,1\n", Tool.Pipe("x\n2\n", "predict", scratch.PathOf("model.json"), "-", "--times", "0.5").Out);
        Tool.Pipe("x\n2\n", "predict", scratch.PathOf("model.json"), "-", "--times=-1").AssertRefused("not negative");
    }

    [Fact]
    public void TheKaplanMeierCurveStepsAtEvents()
    {
        ScoredRow[] rows = [.. new[] { (1.0, true), (2, false), (3, true), (3, false), (5, false) }.Select(row => new ScoredRow(row.Item1, [1], 1) { HasEvent = row.Item2 })];
        Assert.Equal([(0, 1), (1, 0.8), (3, 0.8 * 2 / 3), (5, 0.8 * 2 / 3)], SurvivalSection.KaplanMeier(rows), (a, b) => a.Item1 == b.Item1 && Math.Abs(a.Item2 - b.Item2) < 1e-15);
    }

    [Theory]
    [InlineData("t,e,x\n1,1,3\n-2,0,1\n3,1,4\n", "--event e", "line 3")]
    [InlineData("t,e,x\n1,0,3\n2,0,1\n3,0,4\n", "--event e", "no events in 'e'")]
    [InlineData("t,e,x\n1,1,3\n2,2,1\n3,0,4\n", "--event e", "line 4")]
    [InlineData("t,e,x\n1,left,3\n2,right,1\n3,left,4\n", "--event e", "'left'")]
    [InlineData("t,e,x\n1,1,3\n2,0,1\n3,1,4\n", "--family cox", "--event")]
    [InlineData("t,e,x\n1,1,3\n2,0,1\n3,1,4\n", "--event e --family poisson", "Cox")]
    [InlineData("t,e,x\n1,1,3\n2,0,1\n3,1,4\n", "--event e --metric mse", "concordance")]
    [InlineData("t,x\n1,3\n0,1\n3,4\n", "--family gamma", "line 3")]
    [InlineData("t,x\n1,3\n2,1\n-3,4\n", "--family tweedie", "line 4")]
    [InlineData("t,x\n1,3\n2,1\n3,4\n", "--family poisson --dispersion 2", "negative-binomial")]
    [InlineData("t,x\n1,3\n2,1\n3,4\n", "--family gamma --power 1.5", "tweedie")]
    [InlineData("t,x\n1,3\n2,1\n3,4\n", "--metric concordance", "Cox")]
    public void BadInputIsNamed(string table, string options, string words) =>
        Tool.Pipe(table, ["fit", "-", "--target", "t", "--folds", "3", .. options.Split(' ')]).AssertRefused(words);

    [Theory]
    [InlineData("v2-cox", "baseline")]
    [InlineData("v2-cox", "ties")]
    [InlineData("v2-tweedie", "power")]
    public void AModelThatLacksAPartIsRefused(string name, string key)
    {
        JsonObject model = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fitting", "Saved", $"{name}.json")))!.AsObject();
        Assert.True(model.Remove(key));
        Assert.Contains("not a whole", Assert.Throws<InvalidDataException>(() => SlopeModel.Load(scratch.Write("cut.json", model.ToJsonString()))).Message, StringComparison.Ordinal);
    }

    public void Dispose() => scratch.Dispose();
}
