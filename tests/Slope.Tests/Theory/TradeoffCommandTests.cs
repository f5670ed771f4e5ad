using System.Text.Json;

namespace Slope.Tests.Theory;

public sealed class TradeoffCommandTests
{
    private const string Regime = "--epsilon 0.2 --delta 0.3";

    [Fact]
    public void OverAllPriorsTheLassoIsNullBeyondItsLimit()
    {
        JsonElement json = Run($"tradeoff {Regime} --tpp 0.3,0.6 --fdp 0.7 --json").Json;
        JsonElement points = json.GetProperty("points");
        Assert.Equal(0.5676033288, json.GetProperty("lassoLimit").GetDouble(), 1e-9);
        Assert.Equal(0.3317239716, points[0].GetProperty("lasso").GetDouble(), 1e-9);
        Assert.Equal(JsonValueKind.Null, points[1].GetProperty("lasso").ValueKind);
        Assert.Equal(0.6149315563, points[1].GetProperty("twoLevel").GetDouble(), 1e-8);
        Assert.Equal(0.6109831378, points[1].GetProperty("general").GetDouble(), 1e-5);
        Assert.Equal(1.176134487, points[1].GetProperty("zeroThreshold").GetDouble(), 1e-8);
        Assert.Equal(["lasso", "two-level-only"], points.EnumerateArray().Select(point => point.GetProperty("region").GetString()));
    }

    [Fact]
    public void WhatAttainsAPointCanBePassedToTheory()
    {
        JsonElement by = Run($"tradeoff {Regime} --tpp 0.3 --json").Json.GetProperty("points")[0].GetProperty("attainedBy");
        string options = string.Join(' ', "prior sigma lambda ratio split".Split(' ').Select(key => $"--{key} {by.GetProperty(key)}"));
        Assert.Equal(0.3312407875, Run($"theory {Regime} {options} --json").Json.GetProperty("fdp").GetDouble(), 1e-6);
    }

    [Fact]
    public void AFixedPriorHasTheMseOfItsDesign()
    {
        const string Goal = $"{Regime} --sigma 1 --prior constant:5 --tpp 0.5 --json";
        JsonElement point = Run($"tradeoff {Goal}").Json.GetProperty("points")[0];
        Assert.Equal(0.5910659629, point.GetProperty("twoLevel").GetDouble(), 1e-8);
        Assert.Equal(Run($"design {Goal}").Json.GetProperty("twoLevel").GetProperty("mse").GetDouble(), point.GetProperty("mse").GetProperty("twoLevel").GetDouble(), 1e-7);
    }

    [Fact]
    public void PointsAreEvenlySpacedAtAnyThreadCount()
    {
        Tool alone = Run($"tradeoff {Regime} --points 4 --threads 1 --json");
        Assert.Equal([0.25, 0.5, 0.75, 1], alone.Json.GetProperty("points").EnumerateArray().Select(point => point.GetProperty("tpp").GetDouble()));
        Assert.Equal(alone.Out, Run($"tradeoff {Regime} --points 4 --threads 3 --json").Out);
        Assert.Matches(@"0\.6 +- +0\.6149 +0\.611 ", Run($"tradeoff {Regime}").Out);
    }

    [Fact]
    public void ADesignsFitOptionsGiveWhatItPromises()
    {
        const string Setting = "--epsilon 0.2 --rows 300 --features 1000 --sigma 1 --prior normal:0.3,0.1 --units fit";
        string options = Run($"design {Setting} --fdp 0.6").Out.Split("Options for slope fit: ")[1].Trim();
        JsonElement promised = Run($"design {Setting} --fdp 0.6 --json").Json;
        JsonElement predicted = Run($"theory {Setting} {options} --json").Json;
        Assert.EndsWith($"--top {promised.GetProperty("fit").GetProperty("top").GetInt32()}", options, StringComparison.Ordinal);
        Assert.All(["tpp", "fdp", "mse"], key => Assert.Equal(promised.GetProperty("twoLevel").GetProperty(key).GetDouble(), predicted.GetProperty(key).GetDouble(), 1e-6));
        Assert.InRange(predicted.GetProperty("fdp").GetDouble(), 0.59999, 0.6);
    }

    [Fact]
    public void ADesignBeyondTheLassoSaysSo()
    {
        const string Line = $"design {Regime} --sigma 1 --prior constant:5 --tpp 0.8";
        Assert.Equal(JsonValueKind.Null, Run($"{Line} --json").Json.GetProperty("lasso").ValueKind);
        Assert.Contains("No lasso reaches", Run(Line).Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData($"tradeoff {Regime} --tpp 1.5", "TPP")]
    [InlineData($"tradeoff {Regime} --tpp 0.5 --points 3", "--points")]
    [InlineData($"tradeoff {Regime} --prior constant:5", "--sigma")]
    [InlineData($"tradeoff {Regime} --fdp 2", "FDP")]
    [InlineData("tradeoff --epsilon 1.2 --delta 0.3", "Epsilon")]
    [InlineData($"design {Regime} --sigma 1 --prior constant:5", "one goal")]
    [InlineData($"design {Regime} --sigma 1 --prior constant:5 --least-mse --tpp 0.5", "one goal")]
    [InlineData($"design {Regime} --sigma 1 --prior constant:5 --fdp 0.001", "nearest")]
    public void BadInputIsRefusedByName(string line, string word) => Run(line).AssertRefused(word);

    private static Tool Run(string line) => Tool.Run(line.Split(' '));
}
