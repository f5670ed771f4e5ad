using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public sealed class StorageTests
{
    [Theory]
    [InlineData(50, true)]
    [InlineData(3, false)]
    public void ALargeTableOfMostlyZerosIsStoredSparse(int period, bool isSparse)
    {
        const int Size = 1001;
        int Cell(int row, int column) => (row + (7 * column)) % period == 0 ? row - column : 0;
        IEnumerable<int> all = Enumerable.Range(0, Size);
        string text = $"y,{string.Join(',', all.Select(column => $"x{column}"))}\n" + string.Concat(all.Select(row => $"{row},{string.Join(',', all.Select(column => Cell(row, column)))}\n"));

        Dataset data = Read(text).Dataset;
        Assert.Equal(isSparse, data.IsSparse);
        Assert.All(all, column => Assert.Equal(all.Select(row => (double)Cell(row, column)), data.Column(column)));
    }
}
