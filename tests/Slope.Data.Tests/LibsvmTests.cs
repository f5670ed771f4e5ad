using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class LibsvmTests
{
    private static readonly ReadOptions Libsvm = new() { Format = TextFormat.Libsvm };

    [Theory]
    [InlineData("+1 1:0.5 3:2\n-1\n2.5 3:-4\n")]
    [InlineData("# made by hand\r\n1\tqid:7\t3:2  1:5e-1 # first, \"quoted\r\n\r\n-1 \r\n2.5 3:-4")]
    public void RowsBecomeSparseColumns(string text)
    {
        ReadResult result = Read(text, new ReadOptions());
        Assert.Equal("1 -1 2.5 | 1: 0.5 0 0 | 2: 0 0 0 | 3: 2 0 -4", result.Spelled());
        result.AssertNoted("LIBSVM", "ReadOptions.Format");
    }

    [Fact]
    public void IndicesFromZeroKeepTheirNames() => Assert.Equal("1 2 | 0: 5 0 | 1: 0 6", Read("1 0:5\n2 1:6\n", Libsvm).Spelled());

    [Fact]
    public void LabelsMayBeText() => Assert.Equal(["ham", "spam"], Read("spam 1:1\nham 2:1\n", Libsvm).Dataset.ClassLabels);

    [Fact]
    public void IgnoredIndicesAndDroppedRowsAreLeftOut()
    {
        ReadResult result = Read("1 1:5 2:nan\n2 1:nan\n? 1:1\n4 1:7 2:8\n", Libsvm with { Ignore = ["2"], Missing = MissingPolicy.Drop });
        Assert.Equal("1 4 | 1: 5 7 | 2: 0 0", result.Spelled());
        Assert.Equal([1, 2], result.DroppedRows);
    }

    [Theory]
    [InlineData("2 1:1 2:x", "Pair 2, '2:x'")]
    [InlineData("2 -1:1", "'-1:1'")]
    [InlineData("2 1:", "'1:'")]
    [InlineData("2 7", "'7'")]
    [InlineData("2 1:inf", "finite")]
    [InlineData("2 1:nan", "ReadOptions.Missing = MissingPolicy.Drop")]
    [InlineData("2 3:1 3:2", "repeats")]
    [InlineData("2 99999999999999999999:1", "limit of 50,000,000")]
    [InlineData("1:1", "label is missing")]
    [InlineData("1,2 1:1", "one label")]
    [InlineData("two 1:1", "'two'")]
    public void BadRowsAreRefused(string row, string complaint) => AssertRefused(() => Read($"1 1:1\n{row}\n", Libsvm), "line 2", complaint);

    [Fact]
    public void OptionsThatNeedNamedColumnsAreRefused() => AssertRefused(() => Read("1 1:1\n", Libsvm with { Weights = "w" }), "ReadOptions.Weights", "LIBSVM");

    [Fact]
    public void MemoryFollowsTheNonzeros()
    {
        byte[] text = System.Text.Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(1, 10_000).Select(row => $"{row % 2} {row}:1 {row * 100}:2\n")));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Dataset data = Read(text, Libsvm).Dataset;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
        Assert.Equal((10_000, 1_000_000), (data.Rows, data.Features));
    }
}
