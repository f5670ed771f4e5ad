using System.Globalization;
using System.Text;
using Slope.Reports;

namespace Slope.Tests.Reports;

public class ReportTests
{
    private static readonly Penalty TwoLevels = Penalty.TwoLevel(0.05, 0.01, Split.Top(2));

    [Theory]
    [InlineData(Family.Gaussian, "predictions")]
    [InlineData(Family.Poisson, "predictions")]
    [InlineData(Family.Binomial, "roc")]
    [InlineData(Family.Multinomial, "roc")]
    public void EveryFamilyHasItsCharts(Family family, string predictions)
    {
        Dataset data = Samples.Data(family);
        TuneResult tuned = SlopeRegression.Tune(data, new TuneOptions { Family = family, Lambdas = [0.2, 0.1, 0.05], Folds = 3 });
        Report report = Report.OfTuning(data, tuned);

        report.AssertCharts("cross-validation", "shapes", "coefficients", predictions);
        Assert.Contains($"selects {tuned.Model.Support.Count} of 8 features", report.Summary, StringComparison.Ordinal);
        Assert.Equal(predictions == "roc", report.ToHtml().Contains("Confusion table", StringComparison.Ordinal));
        Report.OfPath(SlopeRegression.Path(data, TwoLevels, new PathOptions { Family = family, Steps = 8 })).AssertCharts("paths", "merging", "size");
    }

    [Fact]
    public void AnotherShapeHasNoChartOfRatioAndTop()
    {
        Dataset data = Samples.Data(Family.Gaussian);
        Report report = Report.OfTuning(data, SlopeRegression.Tune(data, new TuneOptions { Shape = Penalty.Bh(1) }));

        report.AssertCharts("cross-validation", "coefficients", "predictions");
        Assert.Contains("BH SLOPE (q 0.1)", report["cross-validation"].Texts());
        Assert.Contains("coefficients", Assert.Throws<KeyNotFoundException>(() => report["shapes"]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnEmptyModelAndASingleStepAreDrawn()
    {
        Dataset data = Samples.Data(Family.Gaussian);
        Report.OfFit(data, SlopeRegression.Fit(data, Penalty.Lasso(100))).AssertCharts("predictions");
        Report.OfPath(SlopeRegression.Path(data, TwoLevels, new PathOptions { Steps = 1 })).AssertCharts("size");
        Report.OfPath(SlopeRegression.Path(data, TwoLevels, new PathOptions { Lambdas = [0.05] })).AssertCharts("paths", "merging", "size");
    }

    [Fact]
    public void ExtrasAddTheirSections()
    {
        Dataset data = Samples.Data(Family.Gaussian);
        SlopeModel model = SlopeRegression.Fit(data, TwoLevels);
        AssessResult nested = SlopeRegression.Assess(data, new TuneOptions { Lambdas = [0.2, 0.05], Folds = 3 });
        Report report = Report.OfFit(data, model, new FitExtras { Assessment = nested, Inference = SlopeInference.Estimate(model, data, 0.9) });

        report.AssertCharts("coefficients", "intervals", "predictions");
        Assert.Contains("90% intervals", report["intervals"].Title, StringComparison.Ordinal);
        Assert.Contains(Wording.Number(nested.Score), report.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void AFitThatStoppedShortSaysSo()
    {
        Dataset data = Samples.Data(Family.Binomial);
        SlopeModel model = SlopeRegression.Fit(data, Penalty.Bh(1e-3), new FitOptions { Family = Family.Binomial, MaxIterations = 1, Tolerance = 1e-12 });
        Assert.Contains("Not converged.", Report.OfFit(data, model).ToHtml(), StringComparison.Ordinal);
    }

    [Fact]
    public void ResultsThatDoNotBelongTogetherAreRefused()
    {
        Dataset data = Samples.Data(Family.Gaussian);
        TuneResult tuned = SlopeRegression.Tune(data, new TuneOptions { Lambdas = [0.1] });

        Assert.Throws<ArgumentException>(() => Report.OfFit(data, SlopeRegression.Fit(data, TwoLevels), new FitExtras { Tuning = tuned }));
        Assert.Throws<ArgumentException>(() => Report.OfTuning(Samples.Data(Family.Gaussian, rows: 50), tuned));
        Assert.Throws<ArgumentException>(() => Report.OfTradeoff(SlopeTheory.Tradeoff(Samples.Setting, [0.5])));
    }

    [Theory]
    [InlineData("<script>alert(1)</script>", "<script>alert(1)</script>")]
    [InlineData("a&amp;\"]]>'", "a&amp;\"]]>'")]
    [InlineData("x_{1}^{2}", "x_{1}^{2}")]
    [InlineData("two\nlines\u0000\u202e", @"two\u000alines\u0000\u202e")]
    [InlineData("体重 🙂", "体重 🙂")]
    public void NamesStayText(string name, string shown)
    {
        var options = new DatasetOptions { FeatureNames = [name, "b", "c"], TargetName = name + "!", ClassLabels = ["no", name] };
        Dataset data = Samples.Data(Family.Binomial, features: 3, options: options);
        Report fit = Report.OfFit(data, SlopeRegression.Fit(data, TwoLevels));
        Report path = Report.OfPath(SlopeRegression.Path(data, TwoLevels, new PathOptions { Steps = 5 }));

        Assert.Contains(shown, fit["coefficients"].Texts());
        Assert.Contains(fit["roc"].Texts(), text => text.StartsWith($"“{shown}”", StringComparison.Ordinal));
        Assert.Contains(shown, path["paths"].Texts());
        Assert.DoesNotMatch("<script|[\u0000\u202e\uFFFE]", fit.ToHtml(name) + path.ToHtml(name));
    }

    [Fact]
    public void APageWithTwentyThousandSelectedFeaturesIsSmall()
    {
        Dataset data = Samples.Data(Family.Gaussian, rows: 10, features: 20_000);
        SlopePath path = SlopeRegression.Path(data, Penalty.TwoLevel(1, 0, Split.Top(1)), new PathOptions { Steps = 12, MinRatio = 0.2 });

        Assert.Equal(20_000, path.Models[^1].Support.Count);
        Assert.All([Report.OfPath(path), Report.OfFit(data, path.Models[^1])], report => Assert.InRange(Encoding.UTF8.GetByteCount(report.ToHtml()), 10_000, 500_000));
    }

    [Fact]
    public void APageIsTheSameInAnyLocale()
    {
        Dataset data = Samples.Data(Family.Gaussian);
        TuneResult tuned = SlopeRegression.Tune(data);
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator, odd.NumberFormat.NegativeSign) = (",", ".", "~");
        string In(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            string html = Report.OfTuning(data, tuned).ToHtml();
            CultureInfo.CurrentCulture = before;
            return html;
        }

        Assert.Equal(In(CultureInfo.InvariantCulture), In(odd));
    }

    [Fact]
    public void TheTradeoffOpensWithTheLassosLimit()
    {
        Report report = Report.OfTradeoff(SlopeTheory.Tradeoff(0.2, 0.3, [0.5]));

        report.AssertCharts("tradeoff", "regions");
        Assert.StartsWith("The lasso stops at a TPP of 0.5676,", report.Summary, StringComparison.Ordinal);
        Assert.Contains("<td>0.5</td><td>0.5493</td><td>0.5449</td>", report.ToHtml(), StringComparison.Ordinal);
    }
}
