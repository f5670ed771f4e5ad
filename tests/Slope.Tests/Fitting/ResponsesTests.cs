using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Slope.Tests.Fitting;

/// <summary>Several responses that share their features.</summary>
public class ResponsesTests
{
    [Fact]
    public void TheLassoIsGlmnetsMgaussianAlsoInTheSavedFile()
    {
        using var scratch = new Scratch();
        JsonElement fit = Tool.Run("fit", Clinic.File, "--target", "y1,y2", "--ignore", "grade,site,status,case,visits", "--lambda", "0.1", "--ratio", "1", "--tolerance", "1e-12", "--json", "--out", scratch.PathOf("new.json")).Json;
        Assert.Equal(-1.293882596, fit.GetProperty("intercept").GetProperty("y1").GetDouble(), 1e-6);
        Assert.Equal(1.9487593145, fit.GetProperty("coefficients").GetProperty("dose").GetProperty("y2").GetDouble(), 1e-6);

        // The first patient's age is 50, and the dose 1.26.
        double[] expected = [-1.293882596 + (50 * 0.021637258) + (1.26 * 0.380532908), -0.2006088954 + (50 * 0.0041124465) + (1.26 * 1.9487593145)];
        foreach (string model in new[] { scratch.PathOf("new.json"), Clinic.Saved("v3-responses") })
        {
            string[] lines = Tool.Run("predict", model, Clinic.File).Out.Split('\n');
            Assert.Equal("y1,y2", lines[0]);
            Assert.Equal(expected, lines[1].Split(',').Select(Clinic.Number), (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public void TheyAreTunedAndReported()
    {
        using var scratch = new Scratch();
        JsonElement fit = Clinic.Run("fit", "--target y1,y2 --json --report", scratch.PathOf("report.html")).Json;
        Assert.InRange(fit.GetProperty("coefficients").GetProperty("dose").GetProperty("y2").GetDouble(), 1.8, 2.2);
        Assert.Contains("y2", File.ReadAllText(scratch.PathOf("report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void OnlyLeastSquaresTakesThem() => Clinic.Run("fit", "--target case,visits --family poisson --lambda 0.1").AssertRefused("responses");

    /// <summary>The gradient's norms are feasible for the dual, and their products with the coefficients add up to the penalty.</summary>
    [Theory]
    [InlineData(40, 150, 3, 0.3, 5)]
    [InlineData(120, 60, 2, 0.6, 20)]
    [InlineData(30, 40, 7, 1.0, 1)]
    public void EveryStepOfAPathMeetsTheConditionsOfTheOptimum(int rows, int features, int count, double ratio, int top)
    {
        var random = new Random(rows);
        double[] Noise() => [.. Enumerable.Range(0, rows).Select(_ => Normal.Sample(random, 0, 1))];
        double[] common = Noise();
        double[][] columns = [.. Enumerable.Range(0, features).Select(_ => Noise().Zip(common, (own, shared) => own + (0.6 * shared)).ToArray())];
        double[][] responses = [.. Enumerable.Range(0, count).Select(output => Noise().Select((noise, row) => noise + columns[0][row] - (output * columns[1][row])).ToArray())];
        var data = Dataset.FromColumns(columns, null, new DatasetOptions { Responses = responses });
        var options = new PathOptions { Steps = 12, MinRatio = 0.03, Standardize = false, Tolerance = 1e-11 };
        foreach (SlopeModel model in SlopeRegression.Path(data, Penalty.TwoLevel(1, ratio, Split.Top(top)), options).Models.Skip(1))
        {
            double[][] fitted = model.PredictResponses(data);
            double[][] gradient = [.. columns.Select(column => responses.Select((values, output) => values.Select((value, row) => column[row] * (value - fitted[row][output])).Average()).ToArray())];
            double[] weights = [.. columns.Select((_, rank) => model.Lambda * (rank < top ? 1 : ratio))];
            double[] norms = [.. gradient.Select(entries => Math.Sqrt(entries.Sum(entry => entry * entry))).OrderDescending()];
            Assert.All(Enumerable.Range(1, features), largest => Assert.True(norms[..largest].Sum() <= weights[..largest].Sum() * (1 + 1e-4)));

            IEnumerable<double> sizes = model.Terms.GroupBy(term => term.Feature, term => term.Coefficient * term.Coefficient).Select(squares => Math.Sqrt(squares.Sum()));
            double penalty = sizes.OrderDescending().Zip(weights, (size, weight) => size * weight).Sum();
            Assert.Equal(penalty, model.Terms.Sum(term => term.Coefficient * gradient[term.Feature][model.ResponseNames.ToList().IndexOf(term.Response!)]), 1e-4 * penalty);
        }
    }
}
