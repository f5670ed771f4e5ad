using System.Globalization;
using System.Text.Json;

namespace Slope.Tests;

public sealed class PredictTests : IDisposable
{
    /// <summary>y = 1 + 2a + 10 in Oslo, and the column called flat is constant, so that no model uses it.</summary>
    private const string Training = "y,a,city,flat\n13,1,Oslo,0\n5,2,Bern,0\n17,3,Oslo,0\n9,4,Bern,0\n11,5,Bern,0\n13,6,Bern,0\n";

    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("model.json");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("y,a,city,flat\n0,10,Oslo,0\n0,0.5,Bern,0\n")]
    [InlineData("note,city,a\nx,Oslo,10\n?,Bern,0.5\n")]
    [InlineData("y;CITY ;A\n;OSLO;10\nNA;Bern;0,5\n")]
    [InlineData("10,Oslo,0\n0.5,Bern,0\n")]
    public void ColumnsAreMatchedHoweverTheyAreArranged(string rows)
    {
        Fit(Training);
        AssertPredicts([31, 2], rows);
    }

    [Theory]
    [InlineData("city,flat,aa\nOslo,0,1\n", "'a', which the file lacks")]
    [InlineData("a,city,a\n1,Oslo,2\n", "'a' more than once")]
    [InlineData("1,Oslo\n2,Bern\n", "no header")]
    [InlineData("a,city\n1,Oslo\nten,Bern\n", "standard input, line 3, column 1 ('a')")]
    [InlineData("a,city\n1,Oslo\n,Bern\n", "--missing")]
    public void RowsThatDoNotSuitTheModelAreRefused(string rows, string message)
    {
        Fit(Training);
        Tool.Pipe(rows, "predict", Model, "-").AssertRefused(message);
    }

    [Theory]
    [InlineData("")]
    [InlineData(",\n,\n")]
    [InlineData(",\nSource: the lab\n")]
    public void ARowOfEmptyCellsKeepsItsPlace(string ending)
    {
        Fit(Training);
        Tool run = Tool.Pipe($"a,city\n1,Oslo\n,\n2,Bern\n3,Bern\n{ending}", "predict", Model, "-", "--missing", "drop");
        Assert.Equal([false, true, false, false], run.Out.Trim().Split('\n').Skip(1).Select(line => line == "NA"));
    }

    [Fact]
    public void AnUnseenLevelGetsTheAverageLevel()
    {
        Fit(Training);
        Assert.Contains("has not seen 'Rome' in 'city'", AssertPredicts([1 + 2 + (10 / 3.0), 3], "a,city\n1,Rome\n1,Bern\n").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ALevelThatLooksMissingStaysALevel()
    {
        Fit(Training.Replace("Oslo", "NA", StringComparison.Ordinal), "--na", "?");
        AssertPredicts([13], "a,city\n1,NA\n");
    }

    [Fact]
    public void ARowThatIsLeftOutKeepsItsPlace()
    {
        const string Rows = "a,city\n,Oslo\n1,Bern\n2,\n3,Bern\n?,Bern\n";
        Fit(Training);
        AssertPredicts([null, 3, null, 7, null], Rows, "--missing", "drop");
        string[] lines = Tool.Pipe(Rows, "predict", Model, "-", "--missing", "drop").Out.TrimEnd().Split('\n');
        Assert.Equal(["prediction", "NA", "NA", "NA"], new[] { lines[0], lines[1], lines[3], lines[5] });
        Assert.Equal(7, double.Parse(lines[4], CultureInfo.InvariantCulture), 1e-3);
    }

    [Fact]
    public void AModelFittedWithMeansFillsWithTheTrainingMeans()
    {
        Fit("y,a\n3,1\n5,2\n7,NA\n13,6\n", "--missing", "mean");
        AssertPredicts([201, 7, 2], "a\n100\n\n0,5\n\n");
    }

    [Fact]
    public void AModelFittedWithoutAHeaderTakesRowsWithOrWithoutTheTarget()
    {
        Fit("3,1,0\n5,2,0\n9,4,0\n", "--target", "V1");
        AssertPredicts([15], "99,7,0\n");
        AssertPredicts([15], "7,0\n");
    }

    [Fact]
    public void OffsetsAreFoundByName()
    {
        Fit("y,a,o\n103,1,100\n5,2,0\n59,4,50\n", "--offset", "o");
        AssertPredicts([1021], "o,a\n1000,10\n");
        AssertPredicts([1021], "base,a\n1000,10\n", "--offset", "base");
        Tool.Pipe("a,b\n1,2\n", "predict", Model, "-").AssertRefused("'o'", "--offset");
    }

    [Fact]
    public void AModelThatIsOnlyAnInterceptPredictsEveryRow()
    {
        Fit("y,a\n4,1\n4,2\n4,3\n");
        AssertPredicts([4, 4], "other\n1\n2\n");
        AssertPredicts([4, 4], "0 1:1\n0 2:1\n");
    }

    [Fact]
    public void LibsvmIndicesMeanWhatTheyMeantForFitting()
    {
        Fit("3 0:1\n6 1:1\n1 1:0\n8 0:1 1:1\n");
        AssertPredicts([11, 1], "0 1:2 9:4\n0\n");
        Fit("3 1:1\n6 2:1\n1 2:0\n8 1:1 2:1\n");
        AssertPredicts([5], "0 1:2\n");
        Tool.Pipe("0 0:1 1:2\n", "predict", Model, "-").AssertRefused("count from 0");
    }

    [Fact]
    public void TwoClassesGiveAProbabilityAndAClass()
    {
        Fit("y,a\nno,1\nno,2\nyes,8\nyes,9\n", "--family", "binomial", "--lambda", "0.05");
        JsonElement json = Tool.Pipe("a\n0\n5\n10\n", "predict", Model, "-", "--json").Json;
        Assert.Equal(0.5, json.GetProperty("predictions")[1].GetDouble(), 1e-3);
        Assert.InRange(json.GetProperty("predictions")[2].GetDouble(), 0.9, 1);
        Assert.Equal(["no", "yes"], json.GetProperty("labels").EnumerateArray().Select(label => label.GetString()));
        Assert.Equal("no", json.GetProperty("classes")[0].GetString());
        Assert.Matches(@"^P\(yes\),class\n0\.9\d+,yes\n$", Tool.Pipe("a\n10\n", "predict", Model, "-").Out);
    }

    [Fact]
    public void ClassLabelsStayTextInCsv()
    {
        Fit("y,a\n=1+1,1\n=1+1,2\n\"a,\"\"b\",5\n\"a,\"\"b\",6\n\u001B[2J,9\n\u001B[2J,10\n", "--family", "multinomial", "--lambda", "0.01");
        string[] lines = Tool.Pipe("a\n1\n5.5\n10\n", "predict", Model, "-").Out.Split('\n');
        Assert.Equal("P(\\u001b[2J),P(=1+1),\"P(a,\"\"b)\",class", lines[0]);
        Assert.All(lines[1..4].Zip([",'=1+1", ",\"a,\"\"b\"", ",\\u001b[2J"]), line => Assert.EndsWith(line.Second, line.First, StringComparison.Ordinal));
        JsonElement row = Tool.Pipe("a\n1\n", "predict", Model, "-", "--json").Json.GetProperty("predictions")[0];
        Assert.Equal(1, row.EnumerateArray().Sum(probability => probability.GetDouble()), 1e-12);
    }

    private void Fit(string text, params string[] options)
    {
        string[] target = options.Contains("--target") ? [] : ["--target", "y"];
        string[] strength = options.Contains("--lambda") ? [] : ["--lambda", "1e-6"];
        Tool run = Tool.Pipe(text, ["fit", "-", "--penalty", "lasso", "--out", Model, .. target, .. strength, .. options]);
        Assert.True(run.ExitCode == 0, run.Error);
    }

    private Tool AssertPredicts(double?[] expected, string rows, params string[] options)
    {
        Tool run = Tool.Pipe(rows, ["predict", Model, "-", "--json", .. options]);
        Assert.Equal(
            expected.Select(value => value is { } number ? Math.Round(number, 3) : (double?)null),
            run.Json.GetProperty("predictions").EnumerateArray().Select(value => value.ValueKind == JsonValueKind.Null ? null : (double?)Math.Round(value.GetDouble(), 3)));
        return run;
    }
}
