using Slope.Tests.Fitting;

namespace Slope.Tests.Scoring;

public class TestScoreTests
{
    private static readonly Plot[] Test = Plot.All[40..];

    [Fact]
    public void NumbersGetTheirWeightedErrorsAndRSquared()
    {
        (TestScore score, double[] means) = Scored("Yield", new() { Weights = "Plots" });
        double Mean(Func<Plot, double, double> of) => Test.Zip(means, (plot, mean) => plot.Plots * of(plot, mean)).Sum() / Test.Sum(plot => plot.Plots);
        (double mse, double centre) = (Mean((plot, mean) => Math.Pow(plot.Yield - mean, 2)), Mean((plot, _) => plot.Yield));

        Assert.Equal(mse, score.Mse!.Value, 1e-12);
        Assert.Equal(Mean((plot, mean) => Math.Abs(plot.Yield - mean)), score.Mae!.Value, 1e-12);
        Assert.Equal(1 - (mse / Mean((plot, _) => Math.Pow(plot.Yield - centre, 2))), score.Explained!.Value, 1e-12);
        Assert.Equal((20, null, null, null), (score.Rows, score.Auc, score.Accuracy, score.Concordance));
    }

    [Fact]
    public void TwoClassesGetTheirDevianceAccuracyAndAuc()
    {
        (TestScore score, double[] means) = Scored("Sick", new());
        ILookup<bool, double> risks = Test.Zip(means).ToLookup(row => row.First.Sick == "yes", row => row.Second);
        double Deviance(Func<double, double> risk) => -2 * (risks[true].Sum(own => Math.Log(risk(own))) + risks[false].Sum(own => Math.Log(1 - risk(own)))) / Test.Length;

        Assert.Equal(Deviance(own => own), score.Deviance!.Value, 1e-10);
        Assert.Equal(1 - (Deviance(own => own) / Deviance(_ => risks[true].Count() / 20.0)), score.Explained!.Value, 1e-10);
        Assert.Equal((risks[true].Count(risk => risk > 0.5) + risks[false].Count(risk => risk <= 0.5)) / 20.0, score.Accuracy!.Value, 1e-12);
        Assert.Equal(risks[true].Average(ill => risks[false].Average(well => ill > well ? 1.0 : 0)), score.Auc!.Value, 1e-12);
    }

    [Fact]
    public void CountsAreComparedWithTheBestRateOfTheirOffsets()
    {
        (TestScore score, double[] means) = Scored("Pests", new() { Offset = "Area" }, Family.Poisson);
        double rate = Test.Sum(plot => plot.Pests) / Test.Sum(plot => Math.Exp(plot.Area));
        static double Deviance(IEnumerable<double> of) => 2 * Test.Zip(of, (plot, mean) => (plot.Pests > 0 ? plot.Pests * Math.Log(plot.Pests / mean) : 0) - plot.Pests + mean).Average();

        Assert.Equal(Deviance(means), score.Deviance!.Value, 1e-10);
        Assert.Equal(1 - (Deviance(means) / Deviance(Test.Select(plot => rate * Math.Exp(plot.Area)))), score.Explained!.Value, 1e-8);
    }

    [Fact]
    public void TimesGetTheirPartialLikelihoodAndConcordance()
    {
        Plot[] plots = [.. Plot.All.Select((plot, row) => plot with { Yield = Math.Exp(plot.Yield) + (row * 1e-6) })];
        var roles = new ObjectOptions { Event = "Ended" };
        SlopeModel model = SlopeRegression.Fit(Plot.Data(plots[..40], "Yield", roles), Penalty.Lasso(0.05));
        Dataset test = Plot.Data(plots[40..], "Yield", roles);
        (Plot Plot, double Risk)[] rows = [.. plots[40..].Zip(model.Predict(test))];
        (Plot Plot, double Risk)[] events = Array.FindAll(rows, row => row.Plot.Ended);
        double Deviance(Func<double, double> risk) => -2 * events.Sum(own => Math.Log(risk(own.Risk) / rows.Where(row => row.Plot.Yield >= own.Plot.Yield).Sum(row => risk(row.Risk)))) / rows.Length;
        TestScore score = model.Score(test);

        Assert.Equal(Deviance(own => own), score.Deviance!.Value, 1e-10);
        Assert.Equal(1 - (Deviance(own => own) / Deviance(_ => 1)), score.Explained!.Value, 1e-10);
        Assert.Equal(events.SelectMany(own => rows.Where(row => row.Plot.Yield > own.Plot.Yield).Select(row => own.Risk > row.Risk ? 1.0 : 0)).Average(), score.Concordance!.Value, 1e-12);
    }

    [Fact]
    public void TestRowsMayLackAClass()
    {
        SlopeModel model = SlopeRegression.Fit(Plot.Data(Plot.All, "Grade"), Penalty.Lasso(0.02));
        Plot[] two = Array.FindAll(Plot.All, plot => plot.Grade != "fair");
        double high = two.Count(plot => plot.Grade == "high") / (double)two.Length;
        double deviance = -2 * two.Average(plot => Math.Log(model.CreateScorer<Plot>().PredictProbabilities(plot)[plot.Grade == "high" ? 1 : 2]));
        Assert.Equal(1 - (deviance / (-2 * ((high * Math.Log(high)) + ((1 - high) * Math.Log(1 - high))))), model.Score(Plot.Data(two, "Grade")).Explained!.Value, 1e-10);

        TestScore one = model.Score(Plot.Data(two.Where(plot => plot.Grade == "low"), "Grade"));
        Assert.Equal((null, null, true), (one.Auc, one.Explained, one.Accuracy > 0.5));
    }

    [Fact]
    public void TestRowsWithOtherLevelsAreScoredAsRecordsAre()
    {
        SlopeModel model = SlopeRegression.Fit(Plot.Data(Plot.All, "Yield"), Penalty.Lasso(0.01));
        Plot[] others = [.. Test.Select(plot => plot with { Soil = plot.Soil switch { Soil.Sand => (Soil)7, Soil.Loam when plot.Ended => null, _ => plot.Soil } })];
        Dataset test = Plot.Data(others, "Yield");

        Assert.DoesNotContain("Soil=Sand", test.FeatureNames);
        Assert.Equal(others.Select(model.CreateScorer<Plot>().Predict), model.Predict(test));
        Assert.Contains("not seen '7' in 'Soil'", Assert.Single(model.FindWarnings(test)), StringComparison.Ordinal);
    }

    [Fact]
    public void ObjectsTestAModelOfAFileEvenIfAColumnIsAlwaysNull()
    {
        using var farm = new FarmModel("--target yield --lambda 0.01 --ratio 0.5 --top 2 --missing mean");
        foreach (Plot[] plots in new[] { Test, Array.ConvertAll(Test, plot => plot with { A = null, Soil = null }) })
        {
            double mse = plots.Average(plot => Math.Pow(plot.Yield - farm.Model.CreateScorer<Plot>().Predict(plot), 2));
            Assert.Equal(mse, farm.Model.Score(Plot.Data(plots, "Yield")).Mse!.Value, 1e-12);
        }
    }

    [Fact]
    public void RowsThatCannotBeScoredAreRefused()
    {
        SlopeModel counts = SlopeRegression.Fit(Dataset.FromRows(Farm.X, [.. Plot.All.Select(plot => (double)plot.Pests)]), Penalty.Lasso(0.1), new FitOptions { Family = Family.Poisson });
        Assert.Contains("no response", Assert.Throws<ArgumentException>(() => counts.Score(Dataset.FromRows(Farm.X, null))).Message, StringComparison.Ordinal);
        Assert.Contains("negative", Assert.Throws<ArgumentException>(() => counts.Score(Dataset.FromRows(Farm.X, Farm.Y))).Message, StringComparison.Ordinal);
    }

    private static (TestScore Score, double[] Means) Scored(string target, ObjectOptions roles, Family? family = null)
    {
        SlopeModel model = SlopeRegression.Fit(Plot.Data(Plot.All[..40], target, roles), Penalty.Lasso(0.03), new FitOptions { Family = family });
        Dataset test = Plot.Data(Test, target, roles);
        return (model.Score(test), model.Predict(test));
    }
}
