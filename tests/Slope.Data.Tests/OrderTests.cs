using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public sealed class OrderTests
{
    private static readonly ReadOptions ByTime = Y with { Order = "t" };

    /// <summary>In each case the second time is the first, and the first is the last.</summary>
    [Theory]
    [InlineData("100", "9", "10.5")]
    [InlineData("2021-01-01", "2020-02-03", "2020-12-31")]
    [InlineData("2020/10/1", "2020/2/3", "2020/9/30")]
    [InlineData("2020-01-01T10:00:00Z", "2020-01-01T12:00:00+05:00", "2020-01-01 09:30")]
    [InlineData("01/02/2021", "31/01/2020", "01/02/2020")]
    [InlineData("2/1/2021", "1/31/2020", "2/1/2020")]
    [InlineData("1.3.2020", "2.1.2020", "1.2.2020")]
    [InlineData("01/03/2020", "01/01/2020", "01/02/2020")]
    [InlineData("Apr 2021", "Feb 2020", "Aug 2020")]
    [InlineData("1-Apr-21", "5-Feb-20", "3-Aug-20")]
    [InlineData("2021Q1", "2020Q2", "2020Q4")]
    [InlineData("2020-10", "2019-12", "2020-9")]
    [InlineData("1:00 PM", "9:30", "10:15:30")]
    public void DatesAndTimesAreOrderedByTheirMeaning(string last, string first, string middle)
    {
        Dataset data = Read(Table(last, first, middle), ByTime).Dataset;
        Assert.Equal([1, 2, 0], Enumerable.Range(0, 3).OrderBy(row => data.Order![row]));
        Assert.Equal(["x"], data.FeatureNames);
    }

    [Fact]
    public void AnOrderInDoubtIsRefused()
    {
        AssertRefused(() => Read(Table("01/02/2020", "02/01/2020", "03/01/2020"), ByTime), "day or the month first");
        AssertRefused(() => Read(Table("2020-01-01", "2020-02-30", "2020-03-01"), ByTime), "line 3", "'2020-02-30'");
        AssertRefused(() => Read(Table("spring", "summer", "autumn"), ByTime), "line 2", "ReadOptions.Order takes");
        AssertRefused(() => Read(Table("2020-01-01", "", "2020-03-01"), ByTime), "line 3", "ReadOptions.Missing");
    }

    [Fact]
    public void ARowWithNoTimeIsDroppedAndTheOthersKeepTheirPlaces()
    {
        Dataset data = Read(Table("", "2020-01-01", "2020-03-01"), ByTime with { Missing = MissingPolicy.Mean }).Dataset;
        Assert.Equal((2, "row 2 (line 3)"), (data.Order!.Count, data.RowName(0)));
    }

    private static string Table(params string[] times) => "y,x,t\n" + string.Concat(times.Select((time, row) => $"{row},{row * row},{time}\n"));
}
