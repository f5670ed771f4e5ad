using System.Text.Json;
using Slope.Data;
using Slope.Reports;

namespace Slope.Tests.Tuning;

/// <summary>Generated files on which a search or a verdict easily goes wrong.</summary>
public sealed class HardCaseTests
{
    [Fact]
    public void TheDifferenceOfTwoCloseColumnsIsFound()
    {
        JsonElement fit = Fit("contrast", "--fold-column f --json").Json;
        Assert.InRange(Validation(fit, "score"), 0.026, 0.0295);
        Assert.Equal(6.92, Coefficient(fit, "x1"), 0.05);
        Assert.Equal(-6.94, Coefficient(fit, "x2"), 0.05);
    }

    /// <summary>The file's x1 is rounded, which at an effect of 1e5 is noise of variance 8.3. The scores are glmnet's.</summary>
    [Fact]
    public void ScoresBesideADominantEffectAreThoseOfExactFits()
    {
        JsonElement listed = Fit("dominant", "--fold-column f --penalty lasso --lambda 0.1,0.01 --json").Json;
        Assert.Equal([9.26781, 9.28229], listed.GetProperty("validation").GetProperty("surface").EnumerateArray().Select(point => Math.Round(point.GetProperty("score").GetDouble(), 5)));

        JsonElement fit = Fit("dominant", "--fold-column f --json").Json;
        Assert.InRange(Validation(fit, "score"), 9, 9.268);
        Assert.Equal("within-noise", Verdict(fit, "againstLasso"));
        Assert.All(["x2", "x3"], name => Assert.Equal(1, Coefficient(fit, name), 0.2));
    }

    [Fact]
    public void TwoEmptyModelsAreATie()
    {
        JsonElement fit = Fit("noise-classes", "--family binomial --json").Json;
        Assert.Empty(fit.GetProperty("coefficients").EnumerateObject());
        Assert.Equal(("within-noise", "within-noise"), (Verdict(fit, "againstLasso"), Verdict(fit, "againstNull")));
        Assert.Equal(Validation(fit, "nullScore"), Validation(fit, "score"));
    }

    [Fact]
    public void TheSummaryAndTheReportOfNoiseOpenWithThat()
    {
        const string Finding = "Nothing beats the intercept beyond the noise.";
        string summary = Fit("noise-wide", "").Out;
        Assert.StartsWith(Finding, summary, StringComparison.Ordinal);
        Assert.Contains("10.2% of the variance in held-out rows, and 70.5% in the fitted ones", summary, StringComparison.Ordinal);

        Dataset data = Read("noise-wide", new ReadOptions());
        TuneResult tuned = SlopeRegression.Tune(data);
        string answer = Report.OfFit(data, tuned.Model, new FitExtras { Tuning = tuned }).Summary;
        Assert.StartsWith(Finding, answer, StringComparison.Ordinal);
        Assert.Contains("10.2% of the variance in held-out rows", answer, StringComparison.Ordinal);
    }

    [Fact]
    public void APlaceholderIsNamedAndDoesNotPoisonTheEmptyModel()
    {
        Tool run = Fit("placeholder", "--family poisson --fold-column f --json");
        Assert.Equal(2, Validation(run.Json, "score"), 0.1);
        Assert.Matches(@"warning: .*row 1 \(line 2\), where the column 'x1' is 999", run.Error);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --penalty lasso --lambda 0.1")]
    public void AnExposureWithoutItsLogarithmGetsOneWarning(string penalty)
    {
        Assert.Single(Fit("exposure", $"--family poisson --offset days --ignore logdays{penalty}").Error.Split('\n'), line => line.StartsWith("warning: The offset 'days' looks like an exposure whose logarithm", StringComparison.Ordinal));
        Assert.Empty(Fit("exposure", $"--family poisson --offset logdays --ignore days{penalty}").Error);
    }

    [Fact]
    public void AKeptSiteWithOneCaseIsTunedAtAnySeed()
    {
        Assert.All(Enumerable.Range(1, 4), seed => Assert.Equal(0.85, Coefficient(Fit("small-site", $"--family binomial --keep site --json --seed {seed}").Json, "x1"), 0.1));

        string separated = "y,x,site\n" + string.Concat(Enumerable.Range(0, 30).Select(row => $"{(row < 3 ? 0 : row % 2)},{row % 7},{(row < 3 ? "E" : row < 16 ? "A" : "B")}\n"));
        Tool.Pipe(separated, "fit - --target y --family binomial --keep site".Split(' ')).AssertRefused("3 row(s) of column 'site=E'");
    }

    [Fact]
    public void UnrelatedWalksGetAWarningAndInOrderNoClaim()
    {
        Assert.Matches("warning: Neighbouring rows are alike.*--order", Fit("walks", "").Error);

        Tool ordered = Fit("walks", "--order date --json --assess");
        Assert.Equal("within-noise", Verdict(ordered.Json, "againstNull"));
        Assert.Empty(ordered.Error);

        Dataset data = Read("walks", new ReadOptions { Order = "date" });
        TuneResult tuned = SlopeRegression.Tune(data);
        Assert.Equal(Validation(ordered.Json, "score"), tuned.Best.Mean);
        ScoredRows rows = ScoredRows.HeldOut(data, tuned, CancellationToken.None);
        Assert.Equal(tuned.Best.Mean, rows.Rows.Average(row => Math.Pow(row.Observed - row.Means[0], 2)), 1e-3);
    }

    [Fact]
    public void ProportionsAreFittedWithTheirTrials()
    {
        const string Options = "--family binomial --weights trials --penalty lasso --lambda 0.02 --tolerance 1e-12 --json";
        JsonElement fit = Fit("proportions", Options).Json;
        Assert.Equal(-0.043320, fit.GetProperty("intercept").GetDouble(), 1e-5);
        Assert.Equal(0.870738, Coefficient(fit, "x1"), 1e-5);
        Assert.Equal(-0.542835, Coefficient(fit, "x2"), 1e-5);
        Assert.Equal(-0.870738, Coefficient(Fit("proportions", $"{Options} --positive 0").Json, "x1"), 1e-5);
        Assert.Contains("trials as --weights", Fit("proportions", "--family binomial --ignore trials").Error, StringComparison.Ordinal);

        Dataset data = Read("proportions", new ReadOptions { Weights = "trials" });
        TuneResult tuned = SlopeRegression.Tune(data, new TuneOptions { Family = Family.Binomial });
        Assert.Equal(Comparison.Better, tuned.AgainstNull);
        Assert.Contains(Report.OfFit(data, tuned.Model, new FitExtras { Tuning = tuned }).Charts, chart => chart.Name == "predictions");
    }

    [Fact]
    public void ACategoryGetsAContrastWithItsFirstLevel()
    {
        JsonElement features = Fit("sex", "--inference --json").Json.GetProperty("inference").GetProperty("features");
        JsonElement contrast = features.GetProperty("sex=M");
        Assert.Equal("F", contrast.GetProperty("reference").GetString());
        Assert.InRange(1, contrast.GetProperty("lower").GetDouble(), contrast.GetProperty("upper").GetDouble());

        // Two groups of 150 rows, with an effective noise of about 1.1.
        Assert.Equal(1.1 * Math.Sqrt(2.0 / 150), contrast.GetProperty("standardError").GetDouble(), 0.01);
        Assert.Equal(0, features.GetProperty("sex=F").GetProperty("estimate").GetDouble());
    }

    [Fact]
    public void GroupsWithACommonMeanAreTunedWithoutAnIntercept()
    {
        Tool run = Tool.Run("fit", PathOf("slow-groups"), "--target", "y", "--family", "multinomial", "--groups", PathOf("slow-groups.groups", ".csv"), "--no-intercept", "--json");
        Assert.True(run.Json.GetProperty("converged").GetBoolean());
        Assert.Equal(2.0189, Validation(run.Json, "score"), 1e-3);
        Assert.Empty(run.Error);
    }

    [Fact]
    public void GroupsWithWidelySpreadFactorsAreCertifiedInEveryFold()
    {
        Tool run = Tool.Run("fit", PathOf("spread"), "--target", "y", "--factors", PathOf("spread.factors", ".csv"), "--groups", PathOf("spread.groups", ".csv"), "--max-iterations", "100", "--json");
        Assert.True(run.Json.GetProperty("converged").GetBoolean());
        Assert.Equal(1.339, Validation(run.Json, "score"), 1e-3);
        Assert.Empty(run.Error);
    }

    /// <summary>In the first new row, x56 and x58 are hundreds of times their range. Its response is -2.48, and the default rule gives -1.44.</summary>
    [Fact]
    public void ABlendDoesNotFollowColumnsThatBarelyVaried()
    {
        SlopeModel tuned = SlopeRegression.Tune(Read("far-out", new ReadOptions()), new TuneOptions { Rule = SelectionRule.Blend }).Model;
        foreach (SlopeModel blend in new[] { tuned, SlopeModel.Load(Path.Combine(AppContext.BaseDirectory, "Fitting", "Saved", "v3-blend.json")) })
        {
            Dataset rows = Read("far-out-new", new ReadOptions());
            double[] linear = [.. Enumerable.Range(0, rows.Rows).Select(row => blend.Intercept + blend.Terms.Sum(term => term.Coefficient * rows.Column(term.Feature)[row]))];
            Assert.True(linear[0] > 5);
            Assert.Equal(-1.44, blend.Predict(rows)[0], 0.2);
            Assert.Equal(linear[1..], blend.Predict(rows)[1..], (left, right) => Math.Abs(left - right) < 1e-12);

            // Every member has the strongest effect, so the blend still follows that one far out.
            double[][] far = [[.. new double[60]], [100, .. new double[59]]];
            Assert.InRange((blend.Predict(far)[1] - blend.Predict(far)[0]) / 100, 0.3, blend.Coefficients[0]);
        }
    }

    [Fact]
    public void TheWarningCitesTheWorstCell()
    {
        SlopeModel model = SlopeRegression.Fit(Dataset.FromRows(new double[,] { { 0, 0 }, { 1, 0 }, { 0, 1 }, { 1, 1 } }, [0, 1, 1, 2]), Penalty.Lasso(0));
        IReadOnlyList<string> warnings = model.FindWarnings(Dataset.FromRows(new double[,] { { 30, 40 }, { 0, -900 }, { 0, 50 } }, null));
        Assert.Matches("^In row 1 .*'2' is -900.* farthest of 3 rows", warnings[0]);
        Assert.Matches("^In row 0 .*'1' is 30", warnings[1]);
    }

    private static string PathOf(string name, string extension = ".csv.gz") => Path.Combine(AppContext.BaseDirectory, "Tuning", "Cases", name + extension);

    private static Dataset Read(string name, ReadOptions options) => DataFile.Read(PathOf(name), options with { Target = "y" }).Dataset;

    private static Tool Fit(string name, string options) => Tool.Run(["fit", PathOf(name), "--target", "y", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    private static double Validation(JsonElement fit, string key) => fit.GetProperty("validation").GetProperty(key).GetDouble();

    private static string? Verdict(JsonElement fit, string key) => fit.GetProperty("validation").GetProperty(key).GetString();

    private static double Coefficient(JsonElement fit, string name) => fit.GetProperty("coefficients").GetProperty(name).GetDouble();
}
