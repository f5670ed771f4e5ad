using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class ColumnTests
{
    private const string Gappy = "y,a,c\n1,10,u\n2,NA,w\n3,30,?\n,40,u\n5,50,v\n";

    [Fact]
    public void CategoriesBecomeIndicatorsInOrdinalOrder()
    {
        ReadResult result = Read("y,city,a\n1,Oslo,5\n2, Bern ,6\n3,Oslo,7\n");
        Assert.Equal("1 2 3 | city=Bern: 0 1 0 | city=Oslo: 1 0 1 | a: 5 6 7", result.Spelled());
        Assert.Equal(["Bern", "Oslo"], Assert.Single(result.Dataset.Categories).Levels);
        result.AssertNoted("'city'", "categories");
    }

    [Fact]
    public void ATextTargetBecomesClasses()
    {
        Dataset data = Read("y,a\nyes,1\nno,2\nyes,3\n").Dataset;
        Assert.Equal(["no", "yes"], data.ClassLabels);
        Assert.Equal([1, 0, 1], data.Response);
    }

    [Fact]
    public void ATargetWithUnitsIsNotTakenForClasses() => AssertRefused(() => Read("y,a\n5 kg,1\n6 kg,2\n9 kg,3\n"), "line 2, column 1 ('y')", "'5 kg'");

    [Fact]
    public void NumbersAreCategoriesOnRequest() =>
        Assert.Equal("1 2 3 | c=01: 1 0 1 | c=4+: 0 1 0", Read("y,c\n1,01\n2,4+\n3,01\n", Y with { Categorical = ["C"] }).Spelled());

    [Fact]
    public void AStrayWordIsAnErrorEvenWhereItFillsMostOfTheColumn()
    {
        AssertRefused(() => Read("y,a\n1,oops\n2,2\n3,3\n"), "line 2, column 2 ('a')", "'oops'", "ReadOptions.Categorical");
        AssertRefused(() => Read("y,a\n1,1\n2,2\noops,3\n"), "line 4, column 1 ('y')");
        AssertRefused(() => Read("y,a\n1,0.4\n2,<LOD\n3,<LOD\n4,0.7\n5,<LOD\n"), "line 3", "'<LOD'", "ReadOptions.MissingMarkers");
    }

    [Theory]
    [InlineData("2024-01-{0:00}", 3, "dates")]
    [InlineData("{0}.01.2024", 3, "dates")]
    [InlineData("1/{0}/24", 3, "dates")]
    [InlineData("{0} Jan 2024", 3, "dates")]
    [InlineData("\"March {0}, 2024\"", 3, "dates")]
    [InlineData("2024-01-05T10:{0:00}:00Z", 3, "dates")]
    [InlineData("P{0}", 400, "identifiers")]
    [InlineData("P{0}", 101, "identifiers")]
    public void DatesAndIdentifiersAreLeftOutUnlessAskedFor(string form, int distinct, string notice)
    {
        string text = "y,a,k\n" + string.Concat(Enumerable.Range(0, 400).Select(i => $"{i % 7},{i % 5},{string.Format(null, form, 1 + (i % distinct))}\n"));
        ReadResult result = Read(text);
        Assert.Equal(["a"], result.Dataset.FeatureNames);
        result.AssertNoted("'k'", notice, "ReadOptions.Categorical");
        Assert.Equal(1 + distinct, Read(text, Y with { Categorical = ["k"] }).Dataset.Features);
    }

    [Fact]
    public void ANumericIdentifierIsKeptWithANotice() => Read("id,y\n7,1\n9,2\n").AssertNoted("'id'", "ReadOptions.Ignore");

    [Theory]
    [InlineData("", "empty")]
    [InlineData("NA", "'NA'")]
    [InlineData("?", "'?'")]
    [InlineData("NaN", "'NaN'")]
    public void AMissingCellIsNeverASilentZero(string cell, string quoted) =>
        AssertRefused(() => Read($"y,a,b\n1,2,3\n4,5,{cell}\n7,{cell},9\n"), "line 3, column 3 ('b')", quoted, "ReadOptions.Missing");

    [Fact]
    public void DroppedRowsTakeTheirLevelsWithThem()
    {
        ReadResult result = Read(Gappy, Y with { Missing = MissingPolicy.Drop });
        Assert.Equal("1 5 | a: 10 50 | c=u: 1 0 | c=v: 0 1", result.Spelled());
        Assert.Equal([1, 2, 3], result.DroppedRows);
        result.AssertNoted("3 of 5 rows");
    }

    [Fact]
    public void MeansAreLeftToTheFitAndNeverStandInForTheTarget()
    {
        ReadResult result = Read(Gappy, Y with { Missing = MissingPolicy.Mean });
        Assert.Equal("1 2 3 5 | a: 10 NaN 30 50 | c=u: 1 0 NaN 0 | c=v: 0 0 NaN 1 | c=w: 0 1 NaN 0", result.Spelled());
        Assert.True(result.Dataset.FillsMissingWithMeans);
        result.AssertNoted("2 missing cells");
    }

    [Fact]
    public void DroppingEveryRowIsAnError() =>
        AssertRefused(() => Read("y,a,b\n1,,3\n4,5,\n", Y with { Missing = MissingPolicy.Drop }), "Every row", "ReadOptions.Missing = MissingPolicy.Mean");

    [Fact]
    public void OwnMarkersReplaceTheUsualOnes() => Assert.Equal(
        "1 3 | a: 5 7 | c=EU: 0 1 | c=NA: 1 0",
        Read("y,a,c\n1,5,NA\n2,-999.0,EU\n3,7,EU\n4,n.d.,EU\n", Y with { MissingMarkers = ["-999", "n.d."], Missing = MissingPolicy.Drop }).Spelled());

    [Fact]
    public void WeightsOffsetsFoldsAndIgnoredColumnsAreNotFeatures()
    {
        ReadResult result = Read("y,w,o,f,junk,a\n1,2,0.5,south,?,7\n2,0,1.5,north,x,8\n3,1,2.5,south,,9\n", Y with { Weights = "w", Offset = "o", FoldColumn = "f", Ignore = ["junk"] });
        Assert.Equal("1 2 3 | a: 7 8 9", result.Spelled());
        Assert.Equal([2, 0, 1], result.Dataset.Weights);
        Assert.Equal([0.5, 1.5, 2.5], result.Dataset.Offsets);
        Assert.Equal([1, 0, 1], result.Folds);
    }

    [Theory]
    [InlineData("-1", "negative")]
    [InlineData("heavy", "not a finite number")]
    public void ABadWeightIsRefusedAtItsCell(string weight, string complaint) =>
        AssertRefused(() => Read($"y,w,a\n1,1,2\n3,{weight},4\n5,1,6\n", Y with { Weights = "w" }), "line 3, column 2", complaint);
}
