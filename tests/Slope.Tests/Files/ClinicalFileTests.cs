using static Slope.Tests.Cohorts;

namespace Slope.Tests;

/// <summary>Survival files, cBioPortal's tables and workbooks, as clinics keep them. The coefficients of Cox models are those of R's coxph.</summary>
public sealed class ClinicalFileTests
{
    [Theory]
    [InlineData("event-12.csv", "--event status", "Took '2' in 'status' for an event, in 38 rows")]
    [InlineData("event-words.csv", "--event status", "Took 'Dead' in 'status' for an event")]
    [InlineData("cnsr.csv", "--event CNSR --event-value 0", "")]
    public void UsualCodingsOfEventsGiveOneFit(string file, string options, string notice)
    {
        Tool fit = Fit(file, $"--target time {options}");
        AssertClose([0.039065, 0.900316], Terms(fit).Values, 1e-6);
        Assert.Contains(notice, fit.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("warning", fit.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1:DECEASED", "0:LIVING", "")]
    [InlineData("1:Recurred/Progressed", "0:DiseaseFree", "")]
    [InlineData("1:DEAD WITH TUMOR", "0:ALIVE OR DEAD TUMOR FREE", "")]
    [InlineData("yes", "No", "")]
    [InlineData("TRUE", "FALSE", "")]
    [InlineData("2.0", "1.0", "")]
    [InlineData("event", "censored", "")]
    [InlineData("tot", "lebt", "TOT")]
    [InlineData("1", "2", "1.0")]
    [InlineData("-1", "1", "-1")]
    public void OtherCodingsGiveItToo(string happened, string censored, string value) =>
        AssertClose([0.039065, 0.900316], Terms(Recoded("status", happened, censored, value == "" ? [] : ["--event-value", value])).Values, 1e-6);

    [Theory]
    [InlineData("tot", "lebt")]
    [InlineData("Dead", "Transplant")]
    [InlineData("Dead", "Relapse")]
    [InlineData("3", "4")]
    public void AnUnknownCodingIsNotGuessed(string happened, string censored) => Recoded("status", happened, censored).AssertRefused($"'{happened}'", "--event-value");

    [Fact]
    public void AnEventValueMustBeOneOfTwo()
    {
        Fit("event-12.csv", "--target time --event status --event-value 3").AssertRefused("does not have", "'1', '2'");
        Fit("event-12.csv", "--target time --event-value 2").AssertRefused("--event");
        Tool.Pipe("t,e,x\n1,0,3\n2,1,1\n3,2,4\n", "fit", "-", "--target", "t", "--event", "e", "--event-value", "2").AssertRefused("line 4", "third status");
    }

    [Theory]
    [InlineData("CNSR", "1", true)]
    [InlineData("is_censored", "true", true)]
    [InlineData("stillAlive", "yes", true)]
    [InlineData("os.cens", "1", true)]
    [InlineData("OSCENSFL", "1", true)]
    [InlineData("censor", "Dead", false)]
    [InlineData("uncensored", "1", false)]
    [InlineData("licensed", "1", false)]
    public void ANameThatSuggestsCensoringGetsAWarning(string name, string happened, bool warns) =>
        Assert.Equal(warns, Recoded(name, happened, happened switch { "yes" => "no", "Dead" => "Alive", _ => "0" }).Error.Contains("marks a censored row", StringComparison.Ordinal));

    [Fact]
    public void TimesThatDifferByRoundingAreTies() => AssertClose([0.038062, 0.914626], Terms(Fit("near-ties.csv", "--target time --event status")).Values, 1e-6);

    [Fact]
    public void CbioportalsTablesAreReadAsTheyAreDownloaded()
    {
        const string Survival = "--target OS_MONTHS --event OS_STATUS";
        Assert.Equal(0.027702, Terms(Fit("cbio-clinical.txt", Survival))["AGE"], 1e-6);
        Assert.Equal(0.027702, Terms(Fit("cbio-expression.txt", $"--transpose {Survival} --ignore GA,GB,GC", "--phenotypes", PathOf("cbio-clinical.txt")))["AGE"], 1e-6);
        Tool genes = Fit("cbio-expression.txt", "--transpose --target GA");
        Assert.Equal((60, 0.0758), (genes.Json.GetProperty("rows").GetInt32(), Math.Round(Terms(genes)["GC"], 4)));
    }

    [Theory]
    [InlineData("Geneid,Chr,Start,End,Strand,Length,s1,s2,s3,s4\nA,1,100,900,+,800,1,2,3,5\nB,X,300,700,-,400,2,4,6,10\nC,2,500,800,+,300,0,1,0,1\n", 4)]
    [InlineData("gene,ncbi,s1,s2,s3,s4\nA,7157,1.5,2.5,3.5,5.5\nB,2064,3,5,7,11\nC,5290,0.5,1.5,0.5,1.5\n", 4)]
    [InlineData("gene,s0,s1,s2,s3,s4\nA,4,1.5,2.5,3.5,5.5\nB,8,3,5,7,11\nC,1,0.5,1.5,0.5,1.5\n", 5)]
    [InlineData("gene,1_id,2_id,3_id,4_id\nA,1,2,3,5\nB,3,5,7,11\nC,0,1,0,1\n", 4)]
    public void NumbersThatDescribeGenesAreNoSamples(string table, int samples) =>
        Assert.Equal(samples, Tool.Pipe(table, "fit", "-", "--transpose", "--target", "A", "--lambda", "0", "--json").Json.GetProperty("rows").GetInt32());

    [Theory]
    [InlineData("[Not Available]")]
    [InlineData("[Not Applicable]")]
    [InlineData("#NULL!")]
    [InlineData("#DIV/0!")]
    public void MarkersOfOtherProgramsAreMissingCells(string marker) =>
        Assert.Equal(3, Tool.Pipe($"x,y\n1,2\n{marker},9\n2,4\n3,7\n", "fit", "-", "--target", "y", "--lambda", "0", "--missing", "drop", "--json").Json.GetProperty("rows").GetInt32());

    [Fact]
    public void MergedCellsHaveTheirValueInEveryRow()
    {
        Dataset data = Data.DataFile.Read(PathOf("merged.xlsx"), new Data.ReadOptions { Target = "y" }).Dataset;
        Assert.Equal(["x", "z", "site=a", "site=b", "site=c", "site=d"], data.FeatureNames);
        Assert.All([2, 3, 4, 5], level => Assert.Equal(Enumerable.Range(0, 40).Select(row => row / 10 == level - 2 ? 1.0 : 0), data.Column(level)));
    }

    /// <summary>The sheet has a title, a name above a row of units, and a column that is two cells wide.</summary>
    [Fact]
    public void CellsThatAreMergedForTheirLookChangeNothing()
    {
        Dictionary<string, double> terms = Terms(Fit("merged-for-looks.xlsx", "--target y"));
        Assert.Equal(["x", "z"], terms.Keys);
        AssertClose([3, 1], terms.Values, 1e-9);
    }

    [Fact]
    public void ElapsedTimeIsSeconds()
    {
        Assert.Equal(0.5, 3600 * Terms(Fit("elapsed.xlsx", "--target y"))["z"], 1e-6);
        Fit("mixed-durations.xlsx", "--target y").AssertRefused("row 6", "unit is in doubt");
    }

    [Fact]
    public void TcgasThreeRowsOfHeaderAreOne()
    {
        const string Table = "barcode\tdays\tage\nbarcode\tdays_to_death\tage_at_dx\nCDE_ID:1\tCDE_ID:2\tCDE_ID:3\nA\t10\t1\nB\t20\t2\nC\t5\t[Not Available]\nD\t40\t4\nE\t50\t5\nF\t70\t7\n";
        Assert.Equal(10, Terms(Tool.Pipe(Table, "fit", "-", "--target", "days", "--missing", "drop", "--lambda", "0", "--json"))["age"], 1e-9);
    }

    [Theory]
    [InlineData("uncalculated.xlsx", "C2")]
    [InlineData("one-formula.xlsx", "C6")]
    public void AFormulaWithoutAValueIsRefused(string file, string cell)
    {
        Fit(file, "--target y --missing mean").AssertRefused($"The formula in {cell} was never calculated", "--ignore");
        Assert.Equal(["x"], Terms(Fit(file, "--target y --ignore z")).Keys);
    }

    /// <summary>The sheet's last row is of sums that were never calculated, which is no fault of the data.</summary>
    [Fact]
    public void ErrorsAndHiddenRowsAreNamed()
    {
        Fit("hidden.xlsx", "--target y").AssertRefused("row 5", "#DIV/0!");
        Tool fit = Fit("hidden.xlsx", "--target y --missing drop");
        Assert.Equal(11, fit.Json.GetProperty("rows").GetInt32());
        Assert.Matches("(?s)#DIV/0! in C5.*warning: .*hides or filters out 2 rows: '7', '8'", fit.Error);
    }

    [Fact]
    public void ParquetIsReadPastNanInItsMetadataAndATypeThatArrowLacks()
    {
        Assert.Equal(0.5, Terms(Fit("nan-attribute.parquet", "--target y"))["z"], 1e-6);
        Fit("int128.parquet", "--target y").AssertRefused("'z'", "not supported", "--ignore");
        Assert.Equal(["x"], Terms(Fit("int128.parquet", "--target y --ignore z")).Keys);
    }

    [Fact]
    public void CountsOfSuccessesAreToldToBecomeProportions()
    {
        Tool run = Tool.Pipe("y,n,x\n0,5,1\n2,5,2\n4,6,3\n", "fit", "-", "--target", "y", "--weights", "n", "--family", "binomial");
        run.AssertRefused("divide it by the numbers of trials");
        Assert.DoesNotContain("multinomial", run.Error, StringComparison.Ordinal);
    }

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Files", "Cases", file);

    private static Tool Fit(string file, string options, params string[] more) => Tool.Run(["fit", PathOf(file), .. options.Split(' '), .. more, "--lambda", "0", "--json"]);

    private static Tool Recoded(string name, string happened, string censored, params string[] options)
    {
        IEnumerable<string> rows = File.ReadLines(PathOf("event-12.csv")).Skip(1).Select(line => line[..^1] + (line[^1] == '2' ? happened : censored));
        return Tool.Pipe(string.Join('\n', rows.Prepend($"age,marker,time,{name}")), ["fit", "-", "--target", "time", "--event", name, .. options, "--lambda", "0", "--json"]);
    }
}
