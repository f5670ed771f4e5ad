using System.Text.Json;
using static Slope.Tests.Cohorts;

namespace Slope.Tests;

/// <summary>Scores of other cohorts, and the weights that PLINK takes.</summary>
public sealed class ScoreTests : IDisposable
{
    private const string SixtyVariants = "fit cohort.bed --lambda 0.1 --ratio 0.5 --top 5 --tolerance 1e-12 --out model.json";

    private static readonly double[] Expected = [1.84169, -0.89668, -0.79183];

    private readonly Cohorts files = new();

    public ScoreTests() => Assert.Equal(0, files.Fit("train.bed").ExitCode);

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("new")]
    [InlineData("new-multiallelic")]
    [InlineData("new-dot")]
    public void ACohortWithEveryVariantGetsItsScores(string name)
    {
        Tool run = files.Predict($"{name}.bed");
        AssertClose(Expected, Predictions(run), 1e-5);
        Assert.Equal("note: Matched 3 of the model's 3 variants, and 0% of the score's variance is missing.\n", run.Error);
    }

    /// <summary>Each list of lines stands in for rs1, of which the samples have 2, 1 and 0 copies of A.</summary>
    [Theory]
    [InlineData("1 rs1 0 100 G A:012", "other allele")]
    [InlineData("1 rs1 0 100 T C:210", "other strand")]
    [InlineData("1 rs1 0 100 c t:012", "other strand")]
    [InlineData("chr01 . 0 100 A G:210", "by position")]
    [InlineData("1 other 0 100 G A:012", "by position")]
    [InlineData("1 rs1 0 5100 A G:210", "")]
    [InlineData("1 rs1 0 100 T G:002,1 rs1 0 100 A G:210", "")]
    [InlineData("1 rs1 0 100 T C:002,1 rs1 0 100 A G:210", "")]
    [InlineData("1 rs1 0 100 . G:000,1 rs1 0 100 A G:210", "")]
    [InlineData("1 rs1 0 100 T G:002,1 rs9 0 100 A G:210", "by position")]
    [InlineData("2 rs1 0 700 A G:002,1 rs1 0 100 A G:210", "")]
    [InlineData("1 rs1 0 -100 A G:002,1 rs1 0 100 A G:210", "negative position")]
    [InlineData("1 rs1 0 100 A G:2-0,1 rs1 0 100 G A:01-", "Merged the copies")]
    public void AVariantIsFoundInAnyOrderAndOrientation(string lines, string notice)
    {
        double[] expected = Predictions(Score("1 rs1 0 100 A G:210"));
        Assert.Equal(0.947743, expected[0] - expected[1], 1e-6);
        foreach (Tool run in new[] { Score(lines), Score(string.Join(',', lines.Split(',').Reverse())) })
        {
            Assert.Equal(expected, Predictions(run));
            Assert.Contains(notice, run.Error, StringComparison.Ordinal);
            Assert.DoesNotContain("warning", run.Error, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void CopiesThatDisagreeAreNoCall()
    {
        Tool run = Score("1 rs1 0 100 A G:210,1 rs1 0 100 A G:110");
        Assert.Equal(Predictions(Score("1 rs1 0 100 A G:-10")), Predictions(run));
        Assert.Contains("warning: The copies of 'rs1' disagree", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 rs1 0 100 T G:210", "the file has 'T/G'")]
    [InlineData("1 rs1 0 -100 A G:210", "which the file lacks")]
    [InlineData("2 rs1 0 700 A G:210,3 rs1 0 900 A G:012", "2 different variants")]
    public void AnotherVariantIsNotTakenForIt(string lines, string words) => Score(lines).AssertRefused("'rs1'", words);

    [Theory]
    [InlineData("1 . 0 100 AT A\n1 . 0 100 A AT\n1 rs3 0 300 G A\n", false)]
    [InlineData("1 rs1 0 100 A G\n1 rs1 0 100 A G\n1 rs3 0 300 G A\n", true)]
    [InlineData("0 . 0 0 A G\n0 . 0 0 C T\n0 . 0 0 G A\n", true)]
    public void VariantsThatLookAlikeStayApart(string bim, bool needsOrder)
    {
        Array.ForEach(["train.bim", "new.bim"], file => files.Scratch.Write(file, bim));
        Assert.Equal(0, files.Fit("train.bed").ExitCode);
        Tool run = files.Predict("new.bed");
        AssertClose(Expected, Predictions(run), 1e-5);
        Assert.Equal(needsOrder, run.Error.Contains("matched by their order", StringComparison.Ordinal));
    }

    /// <summary>In the training rows, A has a frequency of 0.1. The new rows count T, which is A on the other strand or else the other allele.</summary>
    [Theory]
    [InlineData("T", 0, 30, 0.0, "other strand")]
    [InlineData("T", 2, 30, 0.0, "Counted the other allele")]
    [InlineData("T", 0, 1, 0.2, "count as having no call")]
    [InlineData("0", 0, 30, 0.2, "does not name the one allele")]
    public void ARawFileThatNamesOneAlleleIsNotMisread(string allele, int count, int samples, double expected, string notice)
    {
        string Raw(string counted, IEnumerable<int> counts) => $"FID IID PAT MAT SEX PHENOTYPE rs1_{counted}\n" + string.Concat(counts.Select((copies, row) => $"f s{row} 0 0 1 {copies + 10} {copies}\n"));
        files.Scratch.Write("rare.raw", Raw("A", Enumerable.Range(0, 20).Select(row => row < 4 ? 1 : 0)));
        files.Scratch.Write("other.raw", Raw(allele, Enumerable.Repeat(count, samples)));
        Assert.Equal(0, files.Fit("rare.raw --target PHENOTYPE --covariates none").ExitCode);
        Tool run = files.Predict("other.raw --no-covariates");
        Assert.Equal(expected, Predictions(run)[0], 1e-9);
        Assert.Contains(notice, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void PositionsOfAnotherBuildAreNotUsed()
    {
        files.WriteGenotypes("other", ("1 rs9 0 100 A G", "210"), ("1 rs2 0 1200 C T", "111"), ("1 rs3 0 1300 G A", "000"));
        files.Predict("other.bed").AssertRefused("'rs1'", "lacks");
    }

    [Fact]
    public void ChromosomesAreTheSameInEverySpelling()
    {
        files.Scratch.Write("train.bim", "23 . 0 100 A G\n26 . 0 200 C T\n24 . 0 300 G A\n");
        files.Scratch.Write("new.bim", "chrX . 0 100 A G\nchrM . 0 200 C T\nY . 0 300 G A\n");
        Assert.Equal(0, files.Fit("train.bed").ExitCode);
        AssertClose(Expected, Predictions(files.Predict("new.bed")), 1e-5);
    }

    [Fact]
    public void AnAbsentVariantTakesItsMeanOnRequest()
    {
        files.Predict("new-absent.bed").AssertRefused("'rs3'", "33.5%", "--missing mean");
        Tool run = files.Predict("new-absent.bed --missing mean");
        AssertClose([2.31670, -0.42167, -0.31682], Predictions(run), 1e-5);
        Assert.Matches("warning: 1 of the model's 3 variants, with 33.5% of the score's variance, .*'rs3'", run.Error);

        // The standardized coefficients are 0.5989, -0.5914 and 0.5972.
        JsonElement coverage = run.Json.GetProperty("variants");
        Assert.Equal((3, 2, "rs3"), (coverage.GetProperty("used").GetInt32(), coverage.GetProperty("matched").GetInt32(), coverage.GetProperty("absent")[0].GetString()));
        Assert.Equal(0.5972 * 0.5972 / ((0.5989 * 0.5989) + (0.5914 * 0.5914) + (0.5972 * 0.5972)), coverage.GetProperty("missingVariance").GetDouble(), 1e-4);
    }

    [Fact]
    public void VariantsAndSamplesWithoutCallsGetAWarning()
    {
        Assert.Contains("warning: 3 of the model's 3 variants, with 100% of the score's variance", files.Predict("new-uncalled.bed").Error, StringComparison.Ordinal);
        string counts = $"{new string('1', 39)}-";
        files.WriteGenotypes("other", ("1 rs1 0 100 A G", counts), ("1 rs2 0 200 C T", counts), ("1 rs3 0 300 G A", counts));
        Assert.Matches("warning: Missing calls hold 2.5%.* 1 sample.*'S39', with 100%", files.Predict("other.bed").Error);
    }

    /// <summary>The counted allele of rs3 has a frequency of 0.19 in the training rows.</summary>
    [Theory]
    [InlineData("T C", '2', true, "frequencies mirror")]
    [InlineData("T C", '0', false, "Read 1 variant on the other strand")]
    [InlineData("A G", '2', false, "warning: The alleles of 'rs3' are A/T or C/G")]
    public void TheStrandOfAPalindromeFollowsItsFrequencyOnlyBesideOtherFlips(string allelesOfRs1, char usual, bool isReversed, string notice)
    {
        files.Scratch.Write("train.bim", "1 rs1 0 100 A G\n1 rs2 0 200 C T\n1 rs3 0 300 G C\n");
        double effect = Terms(files.Fit("train.bed"))["rs3"];
        files.WriteGenotypes("other", ($"1 rs1 0 100 {allelesOfRs1}", new string('1', 20)), ("1 rs2 0 200 C T", new string('1', 20)), ("1 rs3 0 300 G C", "111111" + new string(usual, 14)));
        Tool run = files.Predict("other.bed");
        Assert.Equal((usual == '2') != isReversed ? effect : -effect, Predictions(run)[^1] - Predictions(run)[0], 1e-9);
        Assert.Contains(notice, run.Error, StringComparison.Ordinal);
    }

    /// <summary>tests/plink/run has plink2 write the second cohort, shuffled, swapped and partly absent, and score it on the exported weights.</summary>
    [Theory]
    [InlineData("model.json", "second.bed")]
    [InlineData("model.json", "second.raw")]
    [InlineData("v2-raw.json", "second.bed")]
    [InlineData("v2-raw.json", "second.raw")]
    public void TheScoreIsPlinksPlusTheMeansOfTheAbsentVariants(string model, string cohort)
    {
        Assert.Equal(0, files.Run(SixtyVariants).ExitCode);
        SlopeModel fitted = SlopeModel.Load(files.Scratch.PathOf("model.json"));
        HashSet<string> present = [.. files.Fields("second.bim").Select(fields => fields[1])];
        double absent = fitted.Fit.Terms.Where(term => !present.Contains(fitted.FeatureNames[term.Feature])).Sum(term => term.Coefficient * term.Mean);
        string[][] byPlink = files.Fields("second.sscore")[1..];
        string[][] rows = [.. files.Run($"predict {model} {cohort} --missing mean --no-covariates --ids").Out.Split('\n')[1..^1].Select(line => line.Split(','))];
        Assert.Equal(byPlink.Select(fields => fields[1]), rows.Select(cells => cells[0]));
        AssertClose(byPlink.Select(fields => Number(fields[^1]) + absent), rows.Select(cells => Number(cells[1])), 1e-5);
    }

    [Fact]
    public void TheWeightsAreTheVariantsAlone()
    {
        Dictionary<string, double> terms = Terms(files.Fit("sex.bed --phenotypes sex.pheno --target y --covariates sex"));
        Tool weights = files.Run("export model.json --to plink");
        Assert.Equal((FormattableString.Invariant($"ID A1 BETA\nrs1 A {terms["rs1"]}\nrs2 A {terms["rs2"]}\n"), ""), (weights.Out, weights.Error));
        Assert.Equal(["feature", "(intercept)", "rs1", "rs2", "sex", ""], files.Run("export model.json --to csv").Out.Split('\n').Select(line => line.Split(',')[0]));

        Assert.Equal(0, files.Fit("sex.bed --phenotypes sex.pheno --target y").ExitCode);
        Assert.Contains("warning: Left out 'sex'", files.Run("export model.json --to plink").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AModelOfARawFileExportsIdsAndAlleles()
    {
        string[] Variants(string model) => [.. files.Run($"export {model} --to plink").Out.Split('\n')[1..^1].Select(line => line[..line.LastIndexOf(' ')])];
        Assert.Equal(0, files.Run(SixtyVariants).ExitCode);
        Assert.Equal(0, files.Run("fit cohort.raw --target PHENOTYPE --covariates none --missing mean --lambda 0.1 --ratio 0.5 --top 5 --out raw.json").ExitCode);
        Assert.Equal("snp_0 A", Variants("model.json")[0]);
        Assert.Equal(Variants("model.json"), Variants("raw.json"));
        Assert.Equal(Variants("model.json"), Variants("v2-raw.json"));
    }

    [Fact]
    public void ATableHasEachClassAndItsNamesStayText()
    {
        Assert.StartsWith("feature,class,coefficient\n(intercept),fair,", files.Run("export v1-multinomial.json --to csv").Out, StringComparison.Ordinal);
        files.Run("export v1-multinomial.json --to plink").AssertRefused("each class", "CSV");
        files.Run("export v1-lasso.json --to plink").AssertRefused("no variant", "CSV");
        files.Run("export v1-lasso.json").AssertRefused("--to");
        files.Scratch.Write("odd.csv", "id,y,\"=a,b\"\n=x,1,1\n@y,3,2\nz,5,3\n");
        Assert.Equal(0, files.Fit("odd.csv --target y").ExitCode);
        Assert.StartsWith("\"'=a,b\",", files.Run("export model.json --to csv").Out.Split('\n')[2], StringComparison.Ordinal);
        Assert.Equal(["sample", "'=x", "'@y", "z", ""], files.Run("predict model.json odd.csv --ids").Out.Split('\n').Select(line => line.Split(',')[0]));
    }

    [Fact]
    public void AScoreWithoutCovariatesIsLinearAndNeedsNone()
    {
        files.Scratch.Write("rows.csv", "y,age,x,days\n" + string.Concat(Enumerable.Range(0, 20).Select(row => $"{row % 6},{row % 7},{row % 3},{row % 2}\n")));
        double slope = Terms(files.Fit("rows.csv --target y --family poisson --keep age --offset days"))["x"];
        files.Scratch.Write("new.csv", "x,other\n2,0\n-1,0\n");
        AssertClose([2 * slope, -slope], Predictions(files.Predict("new.csv --no-covariates")), 1e-12);
        files.Predict("new.csv --no-covariates --times 1").AssertRefused("leave out --times");
    }

    [Fact]
    public void EachClassHasItsOwnScoreWithoutCovariates()
    {
        files.Scratch.Write("rows.csv", "y,x\n" + string.Concat(Enumerable.Range(0, 30).Select(row => $"{"abc"[row % 3]},{(row % 3) + (row % 4)}\n")));
        JsonElement slopes = files.Run("fit rows.csv --target y --penalty lasso --lambda 0.01 --out model.json --json").Json.GetProperty("coefficients").GetProperty("x");
        double[] expected = [.. "abc".Select(label => slopes.TryGetProperty($"{label}", out JsonElement slope) ? slope.GetDouble() : 0)];
        files.Scratch.Write("new.csv", "x,other\n2,0\n-1,0\n");
        JsonElement scores = files.Predict("new.csv --no-covariates").Json.GetProperty("predictions");
        double[] actual = [.. scores.EnumerateArray().SelectMany(row => row.EnumerateArray()).Select(score => score.GetDouble())];
        AssertClose([.. expected.Select(slope => 2 * slope), .. expected.Select(slope => -slope)], actual, 1e-12);
    }

    [Theory]
    [InlineData("x,patient_id\n1,17\nNA,12\n", "", "sample,prediction\n17,2\n12,NA\n")]
    [InlineData(",x\nann,1\nbob,NA\n", "", "sample,prediction\nann,2\nbob,NA\n")]
    [InlineData("x,who\n1,17\nNA,12\n", "--sample-column who", "sample,prediction\n17,2\n12,NA\n")]
    [InlineData("x,who\n1,17\nNA,12\n", "", "")]
    public void IdsStayWithTheirRows(string table, string options, string expected)
    {
        files.Scratch.Write("rows.csv", "y,x\n-2,-1\n2,1\n");
        files.Scratch.Write("new.csv", table);
        Assert.Equal(0, files.Fit("rows.csv --target y").ExitCode);
        Tool run = files.Run($"predict model.json new.csv --ids --missing drop {options}");
        Assert.Equal((expected == "" ? 2 : 0, expected), (run.ExitCode, System.Text.RegularExpressions.Regex.Replace(run.Out, @"\d\.\d+", number => $"{Number(number.Value):F0}")));
    }

    [Fact]
    public void SavedModelsOfVariantsOpenWhole()
    {
        AssertClose(Expected, Predictions(files.Run("predict v3-variants.json new-multiallelic.bed --json")), 1e-5);
        Assert.Equal(-0.03125, Predictions(files.Run("predict v2-variants.json sex.bed --phenotypes sex.pheno --json"))[0], 1e-9);
        foreach (string saved in new[] { "v2-variants.json", "v2-raw.json", "v3-variants.json", "v3-blend.json" })
        {
            SlopeModel.Load(files.Scratch.PathOf(saved)).Save(files.Scratch.PathOf("again.json"));
            Assert.Equal(File.ReadAllText(files.Scratch.PathOf(saved)), File.ReadAllText(files.Scratch.PathOf("again.json")));
        }
    }

    private Tool Score(string lines)
    {
        files.WriteGenotypes("other", [("1 rs3 0 300 G A", "000"), .. lines.Split(',').Select(line => (line.Split(':')[0], line.Split(':')[1])), ("1 rs2 0 200 C T", "111")]);
        return files.Predict("other.bed");
    }
}
