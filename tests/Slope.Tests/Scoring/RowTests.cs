using Slope.Tests.Fitting;

namespace Slope.Tests.Scoring;

public class RowTests
{
    [Theory]
    [InlineData("Yield", SelectionRule.Blend)]
    [InlineData("Sick", SelectionRule.Min)]
    [InlineData("Grade", SelectionRule.Min)]
    public void ASpanHasTheBitsOfItsRowAndAllocatesNothing(string target, SelectionRule rule)
    {
        Dataset data = Plot.Data(Plot.All, target);
        SlopeModel model = SlopeRegression.Tune(data, new TuneOptions { Rule = rule, Lambdas = [0.1, 0.03] }).Model;
        double[][] rows = Rows(data);
        (rows[0][0], rows[1][0]) = (1e4, double.NaN);
        var batch = Dataset.FromRows(rows, null, new DatasetOptions { FillMissingWithMeans = true });
        double[][] expected = model.ClassLabels.Count > 0 ? model.PredictProbabilities(batch) : [.. model.Predict(batch).Select(mean => new[] { mean })];
        double[][] found = Array.ConvertAll(expected, row => new double[row.Length]);
        void ScoreAll()
        {
            for (int row = 0; row < rows.Length; row++)
            {
                if (rule == SelectionRule.Blend)
                {
                    found[row][0] = model.Predict(rows[row]);
                }
                else
                {
                    model.PredictEach(rows[row], found[row]);
                }
            }
        }

        ScoreAll();
        long before = GC.GetAllocatedBytesForCurrentThread();
        ScoreAll();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(expected, found);
    }

    [Fact]
    public void SparseRowsHaveTheBitsOfDenseOnes()
    {
        SlopeModel model = SlopeRegression.Tune(Dataset.FromRows(Farm.X, Farm.Y), new TuneOptions { Rule = SelectionRule.Blend }).Model;
        var sparse = Dataset.FromSparseColumns(3, [0, 2, 3, 3, 3, 4, 4], [0, 2, 1, 2], [0.3, 500, -0.7, 1.1], null);
        Assert.Equal(Rows(sparse).Select(row => model.Predict(row)), model.Predict(sparse));
    }

    [Fact]
    public void ABadRowIsRefused()
    {
        SlopeModel model = SlopeRegression.Fit(Dataset.FromRows(Farm.X, Farm.Y), Penalty.Lasso(0.01));
        void Refused(double[] row, double? offset, string fault) => Assert.Contains(fault, Assert.Throws<ArgumentException>(() => offset is { } given ? model.Predict(row, given) : model.Predict(row)).Message, StringComparison.Ordinal);

        Refused([1, 2], null, "has 6 features, but the row has 2");
        Refused([double.NaN, 0, 0, 0, 0, 0], null, "'1' is missing");
        Refused([double.NegativeInfinity, 0, 0, 0, 0, 0], null, "'1' is infinite");
        Refused(new double[6], 1, "fitted without any");
        Assert.Empty(model.Predict([]));
    }

    [Fact]
    public void TheLinkIsTheLogOddsOrTheLogMean()
    {
        Dataset classes = Plot.Data(Plot.All, "Sick");
        SlopeModel logistic = SlopeRegression.Fit(classes, Penalty.Lasso(0.02));
        Assert.All(logistic.Predict(classes).Zip(logistic.PredictLink(classes)), pair => Assert.Equal(Math.Log(pair.First / (1 - pair.First)), pair.Second, 1e-9));

        Dataset counts = Plot.Data(Plot.All, "Pests", new ObjectOptions { Offset = "Area" });
        SlopeModel poisson = SlopeRegression.Fit(counts, Penalty.Lasso(0.02), new FitOptions { Family = Family.Poisson });
        Assert.Equal(poisson.Predict(counts), poisson.PredictLink(counts).Select(link => Math.Exp(link)));
        Assert.Equal(poisson.PredictLink(counts)[3], poisson.PredictLink(Rows(counts)[3], offset: counts.Offsets![3]));

        Dataset grades = Plot.Data(Plot.All, "Grade");
        SlopeModel several = SlopeRegression.Fit(grades, Penalty.Lasso(0.02));
        double[] first = several.PredictProbabilities(grades)[0];
        Assert.Equal(Math.Log(first[2] / first[0]), several.PredictLink(grades, 2)[0] - several.PredictLink(grades, 0)[0], 1e-9);
        Assert.Throws<ArgumentException>(() => several.PredictLink(grades));
    }

    [Fact]
    public void OutOfFoldPredictionsAreThoseOfFitsWithoutTheFold()
    {
        Dataset data = Plot.Data(Plot.All, "Yield");
        TuneResult tuned = SlopeRegression.Tune(data);
        double[] predicted = tuned.PredictOutOfFold(data);
        SlopeModel without = SlopeRegression.Fit(Plot.Data(Plot.All.Where((_, row) => tuned.FoldOfRow[row] != 2), "Yield"), tuned.Model.Penalty);

        Assert.Equal(tuned.Best.Mean, predicted.Zip(data.Response!, (mean, observed) => Math.Pow(mean - observed, 2)).Average(), 1e-9);
        Assert.All(Enumerable.Range(0, data.Rows).Where(row => tuned.FoldOfRow[row] == 2), row => Assert.Equal(without.Predict(data)[row], predicted[row], 1e-2));
        Assert.Throws<ArgumentException>(() => tuned.PredictOutOfFold(Plot.Data(Plot.All.Reverse(), "Yield")));
    }

    [Fact]
    public void APathFitsAnyStrength()
    {
        Dataset data = Plot.Data(Plot.All, "Sick");
        Penalty shape = Penalty.TwoLevel(1, 0.4, Split.Top(2)).WithRidge(0.1);
        var options = new PathOptions { Steps = 4, Keep = ["F"] };
        SlopePath path = SlopeRegression.Path(data, shape, options);

        Assert.Same(path.Models[2], path.ModelAt(path.Models[2].Lambda));
        Assert.Equal(SlopeRegression.Fit(data, shape.WithLambda(0.0321), options).Coefficients, path.ModelAt(0.0321).Coefficients);
        Assert.Equal([5], path.ModelAt(1e3).Support);
        Assert.Throws<ArgumentException>(() => path.ModelAt(-1));
    }

    private static double[][] Rows(Dataset data) => [.. Enumerable.Range(0, data.Rows).Select(row => Enumerable.Range(0, data.Features).Select(feature => data.Column(feature)[row]).ToArray())];
}
