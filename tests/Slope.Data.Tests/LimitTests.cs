using System.Text;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class LimitTests
{
    [Fact]
    public void TooManyColumnsAreRefused() => AssertRefused(() => Read("y" + new string(',', Limits.Columns)), "line 1", "2,000,000 columns");

    [Fact]
    public void TooManyCellsAreRefusedBeforeTheyAreAllocated()
    {
        string levels = "y,a,b\n" + string.Concat(Enumerable.Range(0, 70_000).Select(row => row < 10_000 ? $"{row},{row},{row % 9_999}\n" : $"{row},,\n"));
        AssertAllocatesLittle(() => AssertRefused(() => Read(levels, Y with { Categorical = ["a", "b"], Missing = MissingPolicy.Mean }), "70,000 rows of 19,999 columns", "1,000,000,000 cells"));
    }

    [Fact]
    public void ShortRowsUnderAWideHeaderAllocateNothing()
    {
        string text = $"y,{string.Join(',', Enumerable.Range(0, 20_000).Select(i => $"x{i}"))}\n{string.Concat(Enumerable.Repeat("1,2\n", 20_000))}";
        AssertAllocatesLittle(() => AssertRefused(() => Read(text), "line 2", "2 cells"));
    }

    [Fact]
    public void TooManyLevelsAreRefused() => AssertRefused(
        () => Read("y,a\n" + string.Concat(Enumerable.Range(0, Limits.Levels + 1).Select(row => $"1,{row}\n")), Y with { Categorical = ["a"] }), "'a'", "10,000");

    [Theory]
    [InlineData('\n', "100,000,000 lines")]
    [InlineData('1', "256 MB")]
    public void AGzipBombIsRefusedLongBeforeItsEnd(char letter, string limit)
    {
        byte[] member = Gzip(Encoding.ASCII.GetBytes(new string(letter, 1 << 22)));
        byte[] bomb = [.. Enumerable.Repeat(member, 100).SelectMany(bytes => bytes)];
        AssertAllocatesLittle(() => AssertRefused(() => Read(bomb), limit));
    }

    [Fact]
    public void TheColumnsAreTheOnlyLargeCopy()
    {
        const int Rows = 2_000;
        const int Columns = 500;
        string row = string.Join(';', Enumerable.Repeat("1,25", Columns));
        byte[] text = Encoding.ASCII.GetBytes($"y;{string.Join(';', Enumerable.Range(1, Columns - 1).Select(i => $"x{i}"))}\n{string.Join('\n', Enumerable.Repeat(row, Rows))}");
        AssertAllocatesLittle(() => Assert.Equal(Rows, Read(text).Dataset.Rows), (long)(1.3 * Rows * Columns * sizeof(double)));
    }

    [Fact]
    public void ReadingCanBeCancelled() =>
        Assert.Throws<OperationCanceledException>(() => DataFile.Read(new MemoryStream("y,a\n1,2\n"u8.ToArray()), Y, cancellationToken: new CancellationToken(canceled: true)));

    private static void AssertAllocatesLittle(Action read, long mostBytes = 64 << 20)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        read();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, mostBytes);
    }
}
