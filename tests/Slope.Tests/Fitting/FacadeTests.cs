namespace Slope.Tests.Fitting;

public class FacadeTests
{
    private static readonly Penalty TwoLevel = Penalty.TwoLevel(0.3, 0.1, Split.Top(2));
    private static readonly double[][] Columns = [.. Enumerable.Range(0, 6).Select(Dataset.FromRows(Farm.X, null).Column)];
    private static readonly string[] Names = ["a", "b", "c", "d", "e", "f"];
    private static readonly Dataset Data = Dataset.FromRows(Farm.X, Farm.Y, new DatasetOptions { FeatureNames = Names });

    [Fact]
    public void EveryLayoutOfTheDataGivesOneModel()
    {
        double[] flat = [.. Columns.SelectMany(column => column)];
        Dataset[] layouts =
        [
            Dataset.FromRows([.. Enumerable.Range(0, Farm.Rows).Select(row => Array.ConvertAll(Columns, column => column[row]))], Farm.Y),
            Dataset.FromColumns(Columns, Farm.Y),
            Dataset.FromColumnMajor(Farm.Rows, flat, Farm.Y),
            Dataset.FromSparseColumns(Farm.Rows, [.. Enumerable.Range(0, 7).Select(column => column * Farm.Rows)], [.. flat.Select((_, cell) => cell % Farm.Rows)], flat, Farm.Y),
        ];
        IReadOnlyList<double> expected = SlopeRegression.Fit(Data, TwoLevel).Coefficients;
        Assert.All(layouts, layout => Assert.Equal(expected, SlopeRegression.Fit(layout, TwoLevel).Coefficients, (a, b) => Math.Abs(a - b) < 1e-9));
    }

    [Fact]
    public void PredictionsAreTheInterceptPlusTheCoefficients()
    {
        SlopeModel model = SlopeRegression.Fit(Data, TwoLevel);
        IEnumerable<double> expected = Farm.Y.Select((_, row) => model.Intercept + model.Coefficients.Select((value, column) => value * Farm.X[row, column]).Sum());
        Assert.Equal(expected, model.Predict(Farm.X), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(model.Predict(Farm.X), model.Predict(Dataset.FromColumns([.. Columns.Reverse()], null, new DatasetOptions { FeatureNames = [.. Names.Reverse()] })));
        Assert.Contains("'a'", Assert.Throws<ArgumentException>(() => model.Predict(Dataset.FromColumns(Columns[1..], null, new DatasetOptions { FeatureNames = Names[1..] }))).Message);
        Assert.Contains("6 features", Assert.Throws<ArgumentException>(() => model.Predict(new double[1, 5])).Message);
        Assert.Contains("row 0, column 2", Assert.Throws<ArgumentException>(() => model.Predict(new double[,] { { 0, 0, double.NaN, 0, 0, 0 } })).Message);
    }

    [Fact]
    public void APathHasTheStrengthsThatWereAskedFor()
    {
        IReadOnlyList<SlopeModel> models = SlopeRegression.Path(Data, TwoLevel, new PathOptions { Steps = 5, MinRatio = 0.0001, StopEarly = false, Threads = 1 }).Models;
        Assert.Equal([1, 0.1, 0.01, 0.001, 0.0001], models.Select(model => Math.Round(model.Lambda / models[0].Lambda, 12)));
        Assert.Empty(models[0].Terms);
        Assert.All(models, model => Assert.Equal(SlopeRegression.Fit(Data, model.Penalty).Objective, model.Objective, 1e-9));
    }

    [Theory]
    [InlineData(SolverMethod.Fista)]
    [InlineData(SolverMethod.Ista)]
    public void ThePapersSolversReachTheSameObjective(SolverMethod method) =>
        Assert.Equal(SlopeRegression.Fit(Data, TwoLevel).Objective, SlopeRegression.Fit(Data, TwoLevel, new FitOptions { Solver = method }).Objective, 1e-6);

    [Fact]
    public void TheModelListsItsSharedGroup()
    {
        SlopeModel model = SlopeRegression.Fit(Data, Penalty.TwoLevel(0.9, 0.01, Split.Top(1)));
        IReadOnlyList<ModelTerm> group = Assert.Single(model.SharedGroups);
        Assert.Equal(["a", "b", "e"], group.Select(term => term.Name));
        Assert.Single(group.Select(term => Math.Abs(term.Standardized)).Distinct());
    }

    [Fact]
    public void TheTwoLevelProxAllocatesNothingAndWorksInPlace()
    {
        double[] values = [.. Farm.Y];
        var expected = new double[values.Length];
        TwoLevel.Prox(values, expected);
        long before = GC.GetAllocatedBytesForCurrentThread();
        TwoLevel.Prox(values, values);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(expected, values);
        Assert.Throws<ArgumentException>("destination", () => TwoLevel.Prox(values.AsSpan(1), values.AsSpan(0, values.Length - 1)));
    }

    [Fact]
    public void TuningReportsProgressAndCanBeCancelled()
    {
        var seen = new Recorder();
        SlopeRegression.Tune(Data, progress: seen);
        Assert.True(seen.Count > 5 && seen[^1] == 1 && seen.SequenceEqual(seen.Order()), string.Join(' ', seen));
        Assert.ThrowsAny<OperationCanceledException>(() => SlopeRegression.Tune(Data, cancellationToken: new CancellationToken(canceled: true)));
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        Assert.Throws<ArgumentException>("lambda2", () => Penalty.TwoLevel(0.1, 0.3, Split.Top(2)));
        Assert.Throws<ArgumentException>("split", () => Split.Fraction(-0.1));
        Assert.Throws<ArgumentException>("response", () => Dataset.FromRows(Farm.X, Farm.Y[1..]));
        Assert.Throws<ArgumentException>("rows", () => Dataset.FromRows([[1.0, 2.0], [1.0]], [1.0, 2.0]));
        Assert.Throws<ArgumentException>("tolerance", () => SlopeRegression.Fit(Data, TwoLevel, new FitOptions { Tolerance = double.NaN }));
        Assert.Throws<ArgumentException>("weights", () => SlopeRegression.Fit(Data, Penalty.Custom(1, [2, 1])));
        Assert.Throws<ArgumentException>("weights", () => SlopeRegression.Fit(Data, Penalty.Custom(1, [7, 6, 5, 4, 3, 2, 1])));
    }

    private sealed class Recorder : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
