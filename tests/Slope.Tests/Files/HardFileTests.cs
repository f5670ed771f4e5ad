using System.Text.Json;

namespace Slope.Tests;

/// <summary>Files that are easy to misread, from the command line.</summary>
public sealed class HardFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("model.json");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("treated-v1.parquet")]
    [InlineData("treated-v2.parquet")]
    public void BooleansAreReadFromBothPageVersions(string file) => Assert.Equal(4.98, Terms(Fit(file))["treated"], 0.01);

    [Theory]
    [InlineData("index.parquet", "--target y", "x", "'patient' as the index")]
    [InlineData("codes.parquet", "--target y", "site=01 site=02 site=10", "'site' as categories")]
    [InlineData("half.parquet", "--target x0", "x1 x2", "")]
    [InlineData("half.parquet", "--target x0 --ignore x1", "x2", "")]
    [InlineData("genotypes.raw", "--target PHENOTYPE --missing mean", "SEX rs1_A rs2_G rs3_T", "PLINK's -9")]
    [InlineData("r-v1.csv", "--target V1", "V2 V3 y", "row labels")]
    [InlineData("two-sheets.xlsx", "--target mag --sheet quakes", "d", "")]
    public void TheRightColumnsAreFeatures(string file, string options, string features, string notice)
    {
        Assert.Contains(notice, Fit(file, options).Error, StringComparison.Ordinal);
        Assert.Equal(features.Split(), SlopeModel.Load(Model).FeatureNames);
    }

    [Theory]
    [InlineData("summary-total-average.csv", "Skipped 2 rows of totals")]
    [InlineData("summary-total-n.csv", "Skipped 1 row of totals")]
    [InlineData("side-note.xlsx", "remarks beside the table")]
    [InlineData("far-cell.xlsx", "")]
    public void AnUntidyTableGivesTheCleanOnesFit(string file, string notice)
    {
        Dictionary<string, double> clean = Terms(Fit("summary-none.csv"));
        Tool untidy = Fit(file);
        Assert.Equal(clean, Terms(untidy));
        Assert.Equal(29.96, SlopeModel.Load(Model).Intercept, 0.005);
        Assert.Contains(notice, untidy.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("time.parquet", "y", "'at' as dates or times")]
    [InlineData("series-matrix.txt", "y", "--transpose")]
    [InlineData("small.arff", "class", "ARFF")]
    [InlineData("two-sheets.xlsx", "mag", "on the sheet 'quakes'")]
    public void ARefusalNamesItsCause(string file, string target, string cause) => Fit(file, $"--target {target}").AssertRefused(cause);

    [Theory]
    [InlineData("y,a\nr1,1,2\nr1,3,5\nr2,4,4\n", "--row-labels")]
    [InlineData("y,a,b\n1,2,3\n3,5,1\n4,4,9\n2,1,7\n4,rows\n", "--skip-footer")]
    public void ARefusalNamesTheOptionThatMendsIt(string text, string option)
    {
        Tool.Pipe(text, "fit", "-", "--target", "y").AssertRefused(option);
        Assert.Equal(0, Tool.Pipe(text, "fit", "-", "--target", "y", "--penalty", "lasso", "--lambda", "0.1", option, option == "--row-labels" ? "yes" : "1").ExitCode);
    }

    [Theory]
    [InlineData("y,firm\n1,Acme Inc.\n2,Acme Inc\n3,Acme Inc\n", "as different levels")]
    [InlineData("y,site\n1,AB\n2,ＡＢ\n3,AB\n", "as different levels")]
    [InlineData("y,patient_id\n1,104\n2,377\n3,212\n", "may be identifiers")]
    public void ADoubtfulColumnGetsANotice(string text, string notice) =>
        Assert.Contains(notice, Tool.Pipe(text, "fit", "-", "--target", "y", "--penalty", "lasso", "--lambda", "0.1").Error, StringComparison.Ordinal);

    [Fact]
    public void ATableOfOnlyTextNeedNotHaveAHeader() => Assert.Equal(6, Fit("no-header.csv", "--target 3").Json.GetProperty("rows").GetInt32());

    [Fact]
    public void PlinksMissingCodeIsNoValue()
    {
        int known = File.ReadLines(Case("genotypes.raw")).Skip(1).Count(line => line.Split()[5] != "-9");
        Assert.Equal(known, Fit("genotypes.raw", "--target PHENOTYPE --missing mean").Json.GetProperty("rows").GetInt32());
    }

    [Fact]
    public void DurationsHaveOneUnit()
    {
        Fit("waits.parquet");
        AssertPredicts([5, 10], Tool.Run("predict", Model, Case("waits-new.parquet"), "--json"));
    }

    [Fact]
    public void AModelOfFormat1ReadsDurationsAsItWasFitted()
    {
        Tool run = Tool.Run("predict", Path.Combine(AppContext.BaseDirectory, "Fitting", "Saved", "v1-waits.json"), Case("waits.parquet"), "--json");
        AssertPredicts([.. Enumerable.Range(1, 30).Select(hours => (double)hours)], run);
        Assert.Contains("does not record units", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void PredictKeepsARowThatStartsWithTotal()
    {
        Fit("surgery.csv");
        Assert.Equal(2, Predict("surgery,age\nPartial,50\nTotal,60\n").Json.GetProperty("predictions").GetArrayLength());
    }

    [Fact]
    public void PredictReadsTheFileThatRWrote()
    {
        int rows = Fit("r-v1.csv").Json.GetProperty("rows").GetInt32();
        Assert.Equal(rows, Tool.Run("predict", Model, Case("r-v1.csv"), "--json").Json.GetProperty("predictions").GetArrayLength());
    }

    [Fact]
    public void PredictRemembersTheDecimalMark()
    {
        Fit("prices.csv", "--target y --decimal comma");
        AssertPredicts([1.21, 2.39], Predict("price\n1.200\n2.400\n"));
    }

    [Theory]
    [InlineData("percents.csv", "dose\n10\n", true)]
    [InlineData("percents.csv", "dose\n50%\n", false)]
    [InlineData("percents.csv", "dose\n0.2\n", false)]
    [InlineData("summary-none.csv", "x1,x2\n10,50\n1200,50\n", true)]
    [InlineData("summary-none.csv", "x1,x2\n0.011,50\n0.009,50\n", true)]
    [InlineData("summary-none.csv", "x1,x2\n2,80\n20,20\n", false)]
    public void RowsFarFromWhatTheModelSawGetAWarning(string file, string rows, bool warns)
    {
        Fit(file);
        Assert.Equal(warns, Predict(rows).Error.Contains("warning:", StringComparison.Ordinal));
    }

    [Fact]
    public void GenesInRowsGiveTheSameModelAndPredictions()
    {
        string[][] table = [.. Fitting.Farm.Csv.TrimEnd().Split('\n').Select((line, row) => line.Split(',').Prepend(row == 0 ? "sample" : $"S{row}").ToArray())];
        string genes = scratch.Write("genes.tsv", string.Join('\n', Enumerable.Range(0, 7).Select(column => string.Join('\t', table.Select(row => row[column])))));
        string phenotypes = scratch.Write("phenotypes.csv", string.Join('\n', table.Skip(1).Reverse().Prepend(table[0]).Select(row => $"{row[8]},{row[0]}")));
        string[] joined = [genes, "--transpose", "--phenotypes", phenotypes, "--target", "yield", "--json"];

        Dictionary<string, double> plain = Terms(Tool.Pipe(Fitting.Farm.Csv, "fit", "-", "--target", "yield", "--ignore", string.Join(',', [table[0][7], .. table[0][9..]]), "--out", Model));
        JsonElement expected = Predict(Fitting.Farm.Csv).Json.GetProperty("predictions");
        Assert.Equal(plain, Terms(Tool.Run(["fit", .. joined, "--out", Model])));
        JsonElement predicted = Tool.Run("predict", Model, genes, "--transpose", "--json").Json;
        Assert.Equal(expected.ToString(), predicted.GetProperty("predictions").ToString());
        Assert.Equal("S1", predicted.GetProperty("samples")[0].GetString());
        Assert.Equal(0, Tool.Run(["path", .. joined]).ExitCode);
        Tool.Run(["fit", .. joined, "--out", phenotypes]).AssertRefused("phenotypes.csv");
    }

    private static string Case(string name) => Path.Combine(AppContext.BaseDirectory, "Files", "Cases", name);

    private static void AssertPredicts(double[] expected, Tool run) =>
        Assert.Equal(expected, run.Json.GetProperty("predictions").EnumerateArray().Select(value => value.GetDouble()), (a, b) => Math.Abs(a - b) < 0.02);

    private Tool Fit(string file, string options = "--target y") => Tool.Run(["fit", Case(file), "--penalty", "lasso", "--lambda", "0.01", "--json", "--out", Model, .. options.Split()]);

    private Tool Predict(string rows) => Tool.Pipe(rows, "predict", Model, "-", "--json");

    private Dictionary<string, double> Terms(Tool fit)
    {
        Assert.True(fit.ExitCode == 0, fit.Error);
        return SlopeModel.Load(Model).Terms.ToDictionary(term => term.Name, term => term.Coefficient);
    }
}
