using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Slope.Tests.Fitting;

/// <summary>Strata, late entry, ratios and dispersion. The values are from R's coxph, survfit, glm and glm.nb on a simulated table.</summary>
public class ClinicalModelTests
{
    private const string Cox = "--family cox --target time --event status --entry entry --strata site";

    private static readonly string[] Features = ["age", "dose", "grade=II", "grade=III"];

    [Theory]
    [InlineData(Cox, new[] { 0.032592763, 0.427549841, 0.218016484, 0.649944050 }, new[] { 0.0075055666, 0.0778307114, 0.1840783503, 0.1831074361 })]
    [InlineData(Cox + " --ties breslow", new[] { 0.027602978, 0.363997161, 0.193485382, 0.567404330 }, new[] { 0.0074652755, 0.0772672831, 0.1845537485, 0.1832292313 })]
    [InlineData("--target case --family binomial", new[] { 0.050186356, 0.196360270, -0.320248198, -0.223451965 }, new[] { 0.014182351, 0.148666995, 0.327902287, 0.332006365 })]
    [InlineData("--target visits --family poisson", new[] { 0.028754261, 0.367261740, 0.111537031, 0.602207053 }, new[] { 0.0035929856, 0.0340665925, 0.0994422337, 0.0890777450 })]
    [InlineData("--target visits --family negative-binomial", new[] { 0.030447069, 0.358656813, 0.076202121, 0.551296183 }, new[] { 0.0064702599, 0.0668392398, 0.1618389928, 0.1569099608 })]
    public void WithNoPenaltyTheRatiosAreRs(string options, double[] coefficients, double[] errors)
    {
        JsonElement fit = Clinic.Run("fit", $"{options} --lambda 0 --ratio 1 --inference --json").Json;
        foreach ((string name, double coefficient, double error) in Features.Zip(coefficients, errors))
        {
            JsonElement ratio = fit.GetProperty("inference").GetProperty("features").GetProperty(name).GetProperty("ratio");
            Assert.Equal(coefficient, fit.GetProperty("coefficients").GetProperty(name).GetDouble(), 1e-6);
            Assert.Equal(coefficient, Math.Log(ratio.GetProperty("estimate").GetDouble()), 1e-6);
            Assert.Equal(coefficient - (1.959964 * error), Math.Log(ratio.GetProperty("lower").GetDouble()), 1e-4);
            Assert.Equal(coefficient + (1.959964 * error), Math.Log(ratio.GetProperty("upper").GetDouble()), 1e-4);
        }
    }

    [Fact]
    public void TheDispersionIsThatOfGlmNb() =>
        Assert.Equal(1.63863, Clinic.Run("fit", "--target visits --family negative-binomial --lambda 0 --ratio 1 --json").Json.GetProperty("dispersion").GetDouble(), 1e-5);

    [Fact]
    public void OverdispersedPoissonCountsGetAWarning() =>
        Assert.NotEmpty(Clinic.Run("fit", "--target visits --family poisson --lambda 0 --ratio 1 --inference --json").Json.GetProperty("inference").GetProperty("warnings").EnumerateArray());

    [Theory]
    [InlineData(1.3)]
    [InlineData(1.7)]
    public void ThePowerOfSimulatedClaimsIsFound(double power)
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 2000).Select(_ => Normal.Sample(random, 0, 0.5))];
        double Claim(double mean) => Poisson.Sample(random, Math.Pow(mean, 2 - power) / (2 - power)) is > 0 and var claims
            ? Gamma.Sample(random, claims * (2 - power) / (power - 1), Math.Pow(mean, 1 - power) / (power - 1)) : 0;
        var data = Dataset.FromColumns([x], [.. x.Select(Math.Exp).Select(Claim)]);
        Assert.Equal(power, SlopeRegression.Fit(data, Penalty.Lasso(0.01), new FitOptions { Family = Family.Tweedie, AutoPower = true }).Power!.Value, 0.04);
    }

    [Fact]
    public void EachStratumHasSurvfitsCurveAlsoInTheSavedFile()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Clinic.Run("fit", $"{Cox} --lambda 0 --ratio 1 --out", scratch.PathOf("new.json"), "--report", scratch.PathOf("report.html")).ExitCode);
        foreach (string model in new[] { scratch.PathOf("new.json"), Clinic.Saved("v3-strata") })
        {
            IEnumerable<double> survival = Tool.Run("predict", model, Clinic.File, "--times", "3,8").Out.Split('\n')[1..4].SelectMany(line => line.Split(',')[1..]).Select(Clinic.Number);
            Assert.Equal([0.601260230, 0.305151711, 0.616292490, 0.323249321, 0.315968892, 0.060700879], survival, (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Fact]
    public void AStratifiedModelIsTuned()
    {
        JsonElement fit = Clinic.Run("fit", $"{Cox} --json").Json;
        Assert.True(fit.GetProperty("converged").GetBoolean());
        Assert.InRange(fit.GetProperty("coefficients").GetProperty("dose").GetDouble(), 0.25, 0.45);
    }

    [Fact]
    public void StrataAndEntriesAreRefusedWhereTheyMeanNothing()
    {
        Clinic.Run("fit", "--target y1 --strata site --lambda 0.1").AssertRefused("Cox");
        Clinic.Run("fit", "--family cox --target entry --event status --entry time --lambda 0.1").AssertRefused("enter before");
    }

    [Theory]
    [InlineData("v3-strata")]
    [InlineData("v3-responses")]
    [InlineData("v3-statistics")]
    public void ASavedFileOpensWhole(string name)
    {
        using var scratch = new Scratch();
        SlopeModel.Load(Clinic.Saved(name)).Save(scratch.PathOf("again.json"));
        Assert.Equal(File.ReadAllText(Clinic.Saved(name)), File.ReadAllText(scratch.PathOf("again.json")));
    }
}
