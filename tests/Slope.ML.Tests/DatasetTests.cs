using MathNet.Numerics.LinearAlgebra;
using Microsoft.Data.Analysis;
using Slope.Data;

namespace Slope.ML.Tests;

public sealed class DatasetTests
{
    private static readonly double[,] Values = { { 1, 0, 2 }, { 0, 0, 3 }, { 4, 0, 0 }, { 0, 0, -5 } };

    private static DataFrame Frame => new(
        new DoubleDataFrameColumn("size", new[] { 1.234, 0.1 + 0.2, -3e-9, 4, 2, 8 }),
        new Int32DataFrameColumn("rooms", new[] { 3, 1, 2, 5, 1, 2 }),
        new BooleanDataFrameColumn("garden", new[] { true, false, false, true, true, false }),
        new StringDataFrameColumn("region", ["NA", "EU", "NA", "EU", "EU", "NA"]),
        new SingleDataFrameColumn("price", new[] { 10f, 2.5f, 7f, 9f, 4f, 20f }));

    [Fact]
    public void EveryKindOfMatrixKeepsItsValues()
    {
        MatrixBuilder<double> build = Matrix<double>.Build;
        foreach (Matrix<double> matrix in new[] { build.DenseOfArray(Values), build.SparseOfArray(Values), build.Diagonal(4, 3, [1.0, 2, 3]), build.Sparse(4, 3) })
        {
            double[][] expected = matrix.ToColumnArrays();
            Dataset data = matrix.ToDataset(Vector<double>.Build.Dense([1, 2, 3, 4]), new DatasetOptions { FeatureNames = ["a", "b", "c"] });
            matrix[0, 0] = 99;

            Assert.Equal(expected, Enumerable.Range(0, data.Features).Select(data.Column));
            Assert.Equal([1, 2, 3, 4], data.Response);
            Assert.Equal(["a", "b", "c"], data.FeatureNames);
        }
    }

    [Fact]
    public void ASparseMatrixStaysSparse()
    {
        // Dense, it would take 80 GB.
        Matrix<double> matrix = Matrix<double>.Build.Sparse(100_000, 100_000);
        matrix[5, 99_999] = 2;
        Assert.Equal(2, matrix.ToDataset(null).Column(99_999)[5]);
    }

    [Fact]
    public void AFrameKeepsItsNumbersAndEncodesItsText()
    {
        Dataset data = Frame.ToDataset("price");

        Assert.Equal(["size", "rooms", "garden", "region=EU", "region=NA"], data.FeatureNames);
        Assert.Equal([1.234, 0.1 + 0.2, -3e-9, 4, 2, 8], data.Column(0));
        Assert.Equal([1, 0, 0, 1, 1, 0], data.Column(2));
        Assert.Equal([1, 0, 1, 0, 0, 1], data.Column(4));
        Assert.Equal([10, 2.5, 7, 9, 4, 20], data.Response);
    }

    [Fact]
    public void AFramesTypesAreBelieved()
    {
        var frame = new DataFrame(
            new StringDataFrameColumn("site", ["01", "02", "10", "01"]),
            new PrimitiveDataFrameColumn<TimeSpan>("wait", Enumerable.Range(1, 4).Select(minutes => TimeSpan.FromMinutes(minutes))),
            new DateTimeDataFrameColumn("day", Enumerable.Range(1, 4).Select(day => new DateTime(2024, 1, day))),
            new DoubleDataFrameColumn("y", new[] { 1.0, 5, 2, 1.5 }));
        Dataset data = frame.ToDataset("y");

        Assert.Equal(["site=01", "site=02", "site=10", "wait"], data.FeatureNames);
        Assert.Equal([60, 120, 180, 240], data.Column(3));
    }

    [Fact]
    public void AFrameCanHaveGenesInRows()
    {
        var frame = new DataFrame(new StringDataFrameColumn("gene", ["MYC", "y"]), new DoubleDataFrameColumn("s1", new[] { 1.5, 10 }), new DoubleDataFrameColumn("s2", new[] { 2.5, 20 }));
        Dataset data = frame.Read(new ReadOptions { Target = "y", Transpose = true }).Dataset;

        Assert.Equal([1.5, 2.5], data.Column(0));
        Assert.Equal([10, 20], data.Response);
    }

    [Fact]
    public void AFrameGoesThroughArrowAndBack() =>
        Assert.Equal(Frame["size"].Cast<double?>(), DataFrame.FromArrowRecordBatch(new DataFrame(Frame["size"]).ToArrowRecordBatches().Single())["size"].Cast<double?>());

    [Theory]
    [InlineData(null)]
    [InlineData(double.NaN)]
    public void AMissingCellFollowsThePolicy(double? missing)
    {
        DataFrame frame = Frame;
        frame["size"][2] = missing;

        Assert.Contains("row 3, column 1 ('size')", Assert.Throws<InvalidDataException>(() => frame.ToDataset("price")).Message);
        Assert.Equal([2], frame.Read(new ReadOptions { Target = "price", Missing = MissingPolicy.Drop }).DroppedRows);
    }

    [Fact]
    public void NewRowsAreEncodedAsTheModelsWere()
    {
        Dataset data = Frame.ToDataset("price");
        SlopeModel model = SlopeRegression.Fit(data, Penalty.Lasso(0.05));
        var reordered = new DataFrame(Frame.Head(1).Columns.Reverse().Skip(1));

        Assert.Contains(model.Terms, term => term.Name.StartsWith("region=", StringComparison.Ordinal));
        Assert.Equal(model.Predict(data)[0], Assert.Single(model.Predict(reordered.ReadFor(model).Dataset)), 1e-12);
    }

    [Fact]
    public void AFrameThatCannotBeReadSaysWhy()
    {
        DataFrame vectors = Frame;
        vectors.Columns.Add(new VBufferDataFrameColumn<float>("pixels", 6));

        Assert.Contains("'pixels' cannot be read: it holds vectors", Assert.Throws<InvalidDataException>(() => vectors.ToDataset("price")).Message);
        Assert.Equal(5, vectors.Read(new ReadOptions { Target = "price", Ignore = ["pixels"] }).Dataset.Features);
        Assert.Contains("'price'", Assert.Throws<InvalidDataException>(() => Frame.ToDataset("prize")).Message);
        Assert.Throws<InvalidDataException>(() => new DataFrame().ToDataset("price"));
    }
}
