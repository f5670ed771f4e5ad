using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public sealed class StorageTests
{
    [Theory]
    [InlineData(50, 1000, "SparseColumns")]
    [InlineData(3, 1000, "DenseColumns")]
    [InlineData(2, 3, "GenotypeColumns")]
    [InlineData(2, 200, "ByteColumns")]
    public void ALargeTableIsStoredByItsValues(int period, int values, string storage)
    {
        const int Size = 1001;
        int Cell(int row, int column) => (row + (7 * column)) % period == 0 ? (row + column) % values : 0;
        IEnumerable<int> all = Enumerable.Range(0, Size);
        string text = $"y,{string.Join(',', all.Select(column => $"x{column}"))}\n" + string.Concat(all.Select(row => $"{row},{string.Join(',', all.Select(column => Cell(row, column)))}\n"));

        Dataset data = Read(text).Dataset;
        Assert.Equal(storage, data.Matrix.Store.GetType().Name);
        Assert.All(all, column => Assert.Equal(all.Select(row => (double)Cell(row, column)), data.Column(column)));
    }

    [Fact]
    public void TheIndicatorsOfManyLevelsAreNeverDense()
    {
        string text = "y,shop\n" + string.Concat(Enumerable.Range(0, 20_000).Select(row => $"{row},{(row == 7 ? "" : $"s{row % 5000:D4}")}\n"));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Dataset data = Read(text, Y with { Categorical = ["shop"], Missing = MissingPolicy.Mean }).Dataset;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 40_000_000);
        Assert.Equal(Enumerable.Range(0, 20_000).Select(row => row == 7 ? double.NaN : row % 5000 == 42 ? 1 : 0), data.Column(42));
    }
}
