using System.Text.Json;

namespace Slope.Tests.Fitting;

/// <summary>The ridge, penalty factors and blends, from the command line.</summary>
public sealed class PredictionCommandTests : IDisposable
{
    private const string Given = "--target yield --lambda 0.2 --ratio 0.5 --top 2";

    private readonly Scratch scratch = new();

    [Fact]
    public void TheRidgeIsZeroUnlessItIsGiven()
    {
        Assert.All(Farm.Run("fit", "--target yield --json").Json.GetProperty("validation").GetProperty("surface").EnumerateArray(), score => Assert.Equal(0, Ridge(score)));
        JsonElement fit = Farm.Run("fit", $"{Given} --ridge 0.3 --json").Json;
        JsonElement path = Farm.Run("path", "--target yield --lambda 0.5,0.2 --ratio 0.5 --top 2 --ridge 0.3 --json").Json;
        Assert.Equal(0.3, Ridge(fit));
        Assert.Equal(fit.GetProperty("objective").GetDouble(), path.GetProperty("steps")[1].GetProperty("objective").GetDouble(), 1e-6);
    }

    [Theory]
    [InlineData("--lambda 0.2 --ratio 0.5 --top 2 --ridge 0.1,1")]
    [InlineData("--lambda 0 --ridge auto")]
    [InlineData("--ridge auto")]
    [InlineData("--penalty bh --ridge 0.1")]
    public void ATunedRidgeCanBePassedBackAndIsReported(string options)
    {
        JsonElement tuned = Farm.Run("fit", $"--target yield {options} --json --report", scratch.PathOf("fit.html")).Json;
        JsonElement penalty = tuned.GetProperty("penalty");
        string shape = penalty.TryGetProperty("ratio", out JsonElement ratio) ? $"--ratio {ratio} --top {penalty.GetProperty("top")}" : "--penalty bh";
        JsonElement again = Farm.Run("fit", $"--target yield --lambda {penalty.GetProperty("lambda")} {shape} --ridge {penalty.GetProperty("ridge")} --json").Json;
        Assert.Equal(tuned.GetProperty("coefficients").ToString(), again.GetProperty("coefficients").ToString());
        Assert.Contains("Cross-validation", File.ReadAllText(scratch.PathOf("fit.html")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("feature,factor\nb,0\nsoil,0\n")]
    [InlineData("b;0,0\nsoil;0\na;1,0\n")]
    [InlineData("\"gene\"\t\"w\"\nb\t0\nsoil\t0\n")]
    [InlineData("\"\",\"name\",\"w\"\n\"1\",\"b\",0\n\"2\",\"soil\",0\n")]
    public void AFactorOfZeroIsKeep(string table) =>
        Assert.Equal(Farm.Run("fit", "--target yield --keep b,soil --json").Out, Farm.Run("fit", "--target yield --json --factors", scratch.Write("factors.csv", table)).Out);

    [Fact]
    public void FactorsAreNotRescaled()
    {
        string doubled = scratch.Write("factors.csv", string.Concat("a b c d e f soil".Split(' ').Select(name => $"{name},2\n")));
        JsonElement halved = Farm.Run("fit", "--target yield --lambda 0.1 --ratio 0.5 --top 2 --json --factors", doubled).Json;
        Assert.Equal(Farm.Run("fit", $"{Given} --json").Json.GetProperty("objective").GetDouble(), halved.GetProperty("objective").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("a,2\nzebra,1\n", "'zebra'")]
    [InlineData("a,2\nb,-1\n", "line 2")]
    [InlineData("a,Inf\nb,1\n", "--ignore")]
    [InlineData("a,2\nb,much\n", "'much'")]
    [InlineData("a,2\na,3\n", "two different")]
    [InlineData("soil,2\nsoil=clay,3\n", "two different")]
    [InlineData("feature,factor\n", "no factors")]
    [InlineData("a\t2\nb\t1,000\n", "thousands")]
    public void BadFactorsAreNamed(string table, string words) => Farm.Run("fit", $"{Given} --factors", scratch.Write("factors.csv", table)).AssertRefused(words);

    [Theory]
    [InlineData("fit", "--target yield --ridge -1", "negative")]
    [InlineData("fit", "--target yield --ridge 1 --inference", "--ridge")]
    [InlineData("fit", "--target yield --ridge 1 --fdr 0.1", "--ridge")]
    [InlineData("fit", "--target yield --rule blend --inference", "blend")]
    [InlineData("fit", Given + " --rule blend", "fully given")]
    [InlineData("path", "--target yield --ridge auto", "one ridge")]
    public void WhatDoesNotGoTogetherIsRefused(string command, string options, string words) => Farm.Run(command, options).AssertRefused(words);

    [Theory]
    [InlineData("--target yield")]
    [InlineData("--target sick --metric auc --ratio 0.5")]
    [InlineData("--target pests --family tweedie --offset area --penalty bh")]
    [InlineData("--target pests --event ended --top 2")]
    public void ABlendSavesLoadsAndIsReported(string options)
    {
        JsonElement fit = Farm.Run("fit", $"{options} --rule blend --json --out", scratch.PathOf("blend.json"), "--report", scratch.PathOf("blend.html")).Json;
        SlopeModel model = SlopeModel.Load(scratch.PathOf("blend.json"));
        Assert.Equal(fit.GetProperty("blend").EnumerateArray().Select(member => (member.GetProperty("weight").GetDouble(), Ridge(member))), model.Blend.Select(member => (member.Weight, member.Penalty.Ridge)));
        Assert.All(fit.GetProperty("blend").EnumerateArray(), member => Assert.InRange(member.GetProperty("relativeGap").GetDouble(), 0, 1e-6));
        Assert.Equal(fit.GetProperty("coefficients").EnumerateObject().Select(term => term.Value.GetDouble()), model.Terms.Select(term => term.Coefficient));
        Assert.Contains("A blend of", File.ReadAllText(scratch.PathOf("blend.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void AShardedBlendEqualsASingleRunOnOneThread()
    {
        string[] state = ["--state", scratch.PathOf("state")];
        Assert.Equal(0, Farm.Run("fit", "--target yield --rule blend --shard 1/2", state).ExitCode);
        Tool merged = Farm.Run("fit", "--target yield --rule blend --json", state);
        Assert.Contains("Reused 5 paths", merged.Error, StringComparison.Ordinal);
        Assert.Equal(Farm.Run("fit", "--target yield --rule blend --json --threads 1").Out, merged.Out);
    }

    public void Dispose() => scratch.Dispose();

    private static double Ridge(JsonElement holder) => holder.GetProperty("penalty").GetProperty("ridge").GetDouble();
}
