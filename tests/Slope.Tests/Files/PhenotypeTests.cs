using Slope.Data;
using static Slope.Tests.Cohorts;

namespace Slope.Tests;

/// <summary>Tables of phenotypes beside genotypes: PLINK's rules for samples and missing values, and which columns enter.</summary>
public sealed class PhenotypeTests : IDisposable
{
    private const double Rs1 = 0.947743;

    private readonly Cohorts files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public void ZeroIsAMissingStatusUnlessTheTargetIsAScore()
    {
        const string Status = "train.bed --phenotypes status.pheno --target disease";
        Tool fit = files.Fit(Status);
        Assert.Equal((72, 0.4654), (Rows(fit), Math.Round(Terms(fit)["rs3"], 4)));
        Assert.Contains("--quantitative", fit.Error, StringComparison.Ordinal);
        Assert.Equal(["1", "2"], files.Fit($"{Status} --family binomial").Json.GetProperty("classes").EnumerateArray().Select(label => label.GetString()));
        Assert.Equal((78, 78), (Rows(files.Fit($"{Status} --quantitative")), Rows(files.Fit($"{Status} --family poisson"))));
    }

    [Fact]
    public void ZeroIsAValueInAStatusOfZeroAndOneAndInACovariate()
    {
        files.WriteSamples("table.txt", "FID IID y visits", (row, _) => $"F{row} S{row} {row % 2} {row % 3}");
        Tool fit = files.Fit("train.bed --phenotypes table.txt --target y --missing fail");
        Assert.Equal(80, Rows(fit));
        Assert.Contains("visits", Terms(fit).Keys);
    }

    [Fact]
    public void MinusNineIsMissingWithoutAHeader() => Assert.Equal(72, Rows(files.Fit("train.bed --phenotypes no-header.pheno --target V3")));

    [Theory]
    [InlineData("na")]
    [InlineData("-9.0")]
    [InlineData("NONE")]
    public void PlinksMissingCodesHoldInAnyTable(string code)
    {
        files.WriteSamples("table.csv", "sample,y", (row, y) => $"S{row},{(row < 5 ? code : y)}");
        Assert.Equal(75, Rows(files.Fit("train.bed --phenotypes table.csv --target y")));
    }

    [Fact]
    public void AMissingCodeThatCouldBeAValueComesWithItsRemedy()
    {
        files.WriteSamples("table.txt", "FID IID y smokes", (row, _) => $"F{row} S{row} {row % 3} {(row % 2 == 0 ? "NONE" : "DAILY")}");
        const string Options = "train.bed --phenotypes table.txt --target y --ridge 1";
        Assert.Contains("warning: Read NONE as missing in 'smokes', as PLINK 2 does. If it is a category, give --na NA.", files.Fit(Options).Error, StringComparison.Ordinal);
        Assert.Contains("smokes=NONE", Terms(files.Fit($"{Options} --na NA")).Keys);
        files.Fit("table.txt --target y --ridge 1").AssertRefused("'0' marks a missing value", "--quantitative");
        Assert.Equal(80, Rows(files.Fit("table.txt --target y --ridge 1 --quantitative")));
    }

    [Fact]
    public void SamplesAreKnownByFamilyAndIndividual()
    {
        Tool fit = files.Fit("families.bed --phenotypes families.pheno --target y");
        Assert.Equal(80, Rows(fit));
        Assert.Equal(Rs1, Terms(fit)["rs1"], 1e-6);
        Assert.StartsWith("FID,IID,prediction\nF0,1,2.11", files.Run("predict model.json families.bed --ids").Out, StringComparison.Ordinal);
        files.Scratch.Write("alone.txt", "IID y\n1 0.5\n2 1.5\n");
        files.Fit("families.bed --phenotypes alone.txt --target y").AssertRefused("several families", "FID and IID");
    }

    [Fact]
    public void AnotherFamilyIsAnotherSampleUnlessTheTableHasNoFamilies()
    {
        files.WriteSamples("some.txt", "FID IID y", (row, y) => $"{(row < 5 ? "other" : $"F{row}")} S{row} {y}");
        files.WriteSamples("none.txt", "FID IID y", (row, y) => $"0 S{row} {y}");
        files.WriteSamples("all.txt", "FID IID y", (row, y) => $"G{row} S{row} {y}");
        Assert.Equal(75, Rows(files.Fit("train.bed --phenotypes some.txt --target y")));
        Assert.DoesNotContain("warning", files.Fit("train.bed --phenotypes none.txt --target y").Error, StringComparison.Ordinal);
        Assert.Contains("joined by IID alone", files.Fit("train.bed --phenotypes all.txt --target y").Error, StringComparison.Ordinal);
    }

    /// <summary>Sample i has the FID i + 2 and the IID i + 1, so a join on the wrong column moves every phenotype by a row.</summary>
    [Theory]
    [InlineData(null, "{0} {1} {2}", "V3")]
    [InlineData(null, "{0}\t{1} {2}", "V3")]
    [InlineData(null, "0 {1} {2}", "V3")]
    [InlineData(null, "{1} {2}", "V2")]
    [InlineData("kin who y", "{0} {1} {2}", "y")]
    [InlineData("fid,iid,y", "{0},{1},{2}", "y")]
    [InlineData("y;IID;FID", "{2};{1};{0}", "y")]
    [InlineData("#IID\ty", "{1}\t{2}", "y")]
    [InlineData("ID_1 ID_2 y", "{1} {1} {2}", "y")]
    [InlineData("eid,y,family_id", "{1},{2},9{0}0", "y")]
    public void NumberedIdsAreNeitherFeaturesNorMistaken(string? header, string format, string target)
    {
        files.WriteSamples("table.txt", header, (row, y) => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, row + 2, row + 1, y));
        files.WriteSamples("train.fam", null, (row, _) => $"{row + 2} {row + 1} 0 0 1 -9");
        Dictionary<string, double> terms = Terms(files.Fit($"train.bed --phenotypes table.txt --target {target}"));
        Assert.Equal(["rs1", "rs2", "rs3"], terms.Keys);
        Assert.Equal(Rs1, terms["rs1"], 1e-6);
    }

    [Fact]
    public void AColumnThatPairsWithIdsByChanceIsAFeature()
    {
        files.WriteSamples("table.txt", "id sex y", (row, y) => $"{row + 1} {1 + (row % 2)} {y}");
        files.WriteSamples("train.fam", null, (row, _) => $"{row + 1} {row + 1} 0 0 1 -9");
        Tool fit = files.Fit("train.bed --phenotypes table.txt --target y");
        Assert.Equal((80, true), (Rows(fit), Terms(fit).ContainsKey("sex")));
    }

    [Fact]
    public void ATableOfWordsAloneIsReadWithoutAHeader()
    {
        files.WriteSamples("table.txt", null, (row, _) => $"F{row} S{row} {(row % 2 == 0 ? "case" : "control")}");
        Assert.Equal(80, Rows(files.Fit("train.bed --phenotypes table.txt --target V3")));
    }

    [Fact]
    public void AMissingCovariateIsFilledWithAWarning()
    {
        const string Options = "train.bed --phenotypes table.txt --target y";
        files.WriteSamples("table.txt", "FID IID y age", (row, y) => $"F{row} S{row} {y} {(row == 3 ? -9 : 40 + (row % 17))}");
        Assert.Matches("warning: Filled 1 missing cell .*'age'.*--missing fail", files.Fit(Options).Error);
        Assert.DoesNotContain("warning", files.Fit($"{Options} --missing mean").Error, StringComparison.Ordinal);
        Assert.Equal(79, Rows(files.Fit($"{Options} --missing drop")));
        files.Fit($"{Options} --missing fail").AssertRefused("line 5", "'age'");
    }

    [Fact]
    public void EveryColumnThatEntersIsNamed()
    {
        WriteTwoTables();
        Assert.Matches("Took 'other', 'age', 'site', 'PC1', 'PC2', 'PC3', 'PC4', 'T-cell' from the phenotypes.*--covariates", files.Fit("train.bed --phenotypes traits.txt --phenotypes pcs.txt --target y --categorical site --ridge 1").Error);
    }

    [Fact]
    public void CovariatesAreTheOnlyColumnsAndAreNotPenalized()
    {
        WriteTwoTables();
        const string Tables = "fit train.bed --phenotypes traits.txt --phenotypes pcs.txt --target y --penalty lasso --lambda 0.1 --json";
        Tool fit = files.Run($"{Tables} --covariates age,site,PC1-PC3,T-cell --out model.json");
        Assert.Equal(Terms(files.Run($"{Tables} --ignore other,PC4 --keep age,site,PC1,PC2,PC3,T-cell")), Terms(fit));
        Assert.Equal(["rs1", "rs2", "rs3", "age", "site=a", "site=b", "PC1", "PC2", "PC3", "T-cell"], SlopeModel.Load(files.Scratch.PathOf("model.json")).FeatureNames);
        Assert.Equal(78, Rows(fit));
        Assert.Equal(2, Predictions(files.Predict("train.bed --phenotypes pcs.txt --phenotypes traits.txt")).Count(double.IsNaN));
        Assert.Equal(6, files.Run($"{Tables} --covariates PC2-4").Json.GetProperty("features").GetInt32());
        Assert.Equal(3, files.Run($"{Tables} --covariates none").Json.GetProperty("features").GetInt32());
    }

    [Fact]
    public void ADataSetCarriesItsCovariates()
    {
        WriteTwoTables();
        Dataset data = DataFile.Read(files.Scratch.PathOf("train.bed"), new ReadOptions { Phenotypes = files.Scratch.PathOf("traits.txt"), Target = "y", Covariates = ["age"] }).Dataset;
        Assert.Equal(["age"], SlopeRegression.Fit(data, Penalty.Lasso(100)).Terms.Select(term => term.Name));
    }

    [Theory]
    [InlineData("PC3-PC1", "backward")]
    [InlineData("age-PC2", "a range for each table")]
    [InlineData("PC1-PC9", "no column 'PC9'")]
    [InlineData("y", "both --target and one of --covariates")]
    [InlineData("IID", "cannot be used")]
    public void BadCovariatesAreRefused(string list, string words)
    {
        WriteTwoTables();
        files.Fit($"train.bed --phenotypes traits.txt --phenotypes pcs.txt --target y --covariates {list}").AssertRefused(words);
    }

    [Fact]
    public void AColumnInTwoTablesMustAgree()
    {
        WriteTwoTables();
        const string Options = "train.bed --phenotypes traits.txt --phenotypes again.txt --target y --covariates age";
        files.WriteSamples("again.txt", "IID age", (row, _) => $"S{row} {40 + (row % 17)}.0");
        Assert.Equal(4, files.Fit(Options).Json.GetProperty("features").GetInt32());
        files.WriteSamples("again.txt", "IID age", (row, _) => $"S{row} {41 + (row % 17)}");
        files.Fit(Options).AssertRefused("'age' is in both", "'S0' has '40' and '41'");
    }

    [Fact]
    public void ACovariateNeverComesFromTheFamFileInItsPlace()
    {
        Assert.Equal(0, files.Fit("sex.bed --phenotypes sex.pheno --target y --keep sex").ExitCode);
        files.Predict("sex.bed").AssertRefused("'sex'", "--phenotypes", "--no-covariates");
        files.Run("predict v2-variants.json sex.bed").AssertRefused("'sex'", "--phenotypes");
        Assert.Equal(-0.03125, Predictions(files.Predict("sex.bed --phenotypes sex.pheno"))[0], 1e-6);

        files.Scratch.Write("capitals.txt", File.ReadAllText(files.Scratch.PathOf("sex.pheno")).Replace("sex", "SEX", StringComparison.Ordinal));
        Assert.Equal(0, files.Fit("sex.bed --phenotypes capitals.txt --target y --covariates SEX").ExitCode);
        files.Predict("sex.bed").AssertRefused("'SEX'", "--phenotypes");
    }

    [Fact]
    public void TheFamFilesSexNeverComesFromATableInItsPlace()
    {
        files.Scratch.Write("y.txt", string.Concat(files.Fields("sex.pheno").Select(fields => $"{fields[0]} {fields[1]} {fields[3]}\n")));
        files.Scratch.Write("capitals.txt", File.ReadAllText(files.Scratch.PathOf("sex.pheno")).Replace("sex", "SEX", StringComparison.Ordinal));
        Assert.Equal(-10.06, Terms(files.Fit("sex.bed --phenotypes y.txt --target y --covariates SEX"))["SEX"], 0.01);
        Assert.Equal(-0.03125, Predictions(files.Predict("sex.bed --phenotypes capitals.txt"))[0], 1e-6);
    }

    [Fact]
    public void ACovariateInAnotherCodingGetsAWarning()
    {
        Assert.Equal(0, files.Fit("sex.bed --phenotypes sex.pheno --target y --covariates sex").ExitCode);
        files.Scratch.Write("shifted.txt", "FID IID sex\n" + string.Concat(files.Fields("sex.fam").Select(fields => $"{fields[0]} {fields[1]} {fields[4]}\n")));
        Assert.Contains("saw 'sex' as 0 and 1, but this file has 1 and 2", files.Predict("sex.bed --phenotypes shifted.txt").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TheFamFilesResponseSetsTheScaleOfADesign()
    {
        const string Theory = "theory --columns train.bed --signals 1 --explained 0.5 --lambda 1 --ratio 1 --json";
        Assert.Equal(files.Run($"{Theory} --target PHENOTYPE").Json.GetRawText(), files.Run(Theory).Json.GetRawText());
        Assert.NotEqual(files.Run($"{Theory} --ignore PHENOTYPE").Json.GetRawText(), files.Run(Theory).Json.GetRawText());
        Assert.Null(DataFile.ReadColumns(files.Scratch.PathOf("families.bed")).Dataset.Response);
    }

    [Fact]
    public void BimAndFamFilesAreReadAsPlinkReadsThem()
    {
        files.WriteSamples("train.fam", "#FID IID PAT MAT SEX PHENO1", (row, y) => $"F{row} S{row} 0 0 M {y} 7");
        files.Scratch.Write("train.bim", "chr1 rs1 100 A G\nchr1 rs2 200 C T\nchr1 rs3 300 G A\n");
        Assert.Equal(Rs1, Terms(files.Fit("train.bed"))["rs1"], 1e-6);
        Dictionary<string, double> without = Terms(files.Fit("train.bed --ignore rs2"));
        files.Scratch.Write("train.bim", "1 rs1 0 100 A G\n1 rs2 0 -200 C T\n1 rs3 0 300 G A\n");
        Tool fit = files.Fit("train.bed");
        Assert.Equal(without, Terms(fit));
        Assert.Contains("negative position, as PLINK does: 'rs2'", fit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AdviceOnPlinksFilesCanBeFollowed()
    {
        files.Fit("train.bed --target age").AssertRefused("Give other columns with --phenotypes.");
        Tool.Run("fit", files.Scratch.PathOf("train")).AssertRefused("train.bed'");
        File.WriteAllBytes(files.Scratch.PathOf("train.pgen"), [0x6C, 0x1B, 0x10, 3, 0, 0, 0, 80, 0, 0, 0]);
        Tool.Run("fit", files.Scratch.PathOf("train.pgen")).AssertRefused(".pgen file", "--make-bed");
        File.WriteAllBytes(files.Scratch.PathOf("renamed.bed"), [0x6C, 0x1B, 0x20, 3, 0, 0, 0, 80, 0, 0, 0]);
        Tool.Run("fit", files.Scratch.PathOf("renamed.bed")).AssertRefused(".pgen file", "--make-bed");
    }

    private static int Rows(Tool fit) => fit.Json.GetProperty("rows").GetInt32();

    /// <summary>The second lacks two samples.</summary>
    private void WriteTwoTables()
    {
        files.WriteSamples("traits.txt", "FID IID y other age site", (row, y) => $"F{row} S{row} {y} {row * row % 13} {40 + (row % 17)} {"ab"[row % 2]}");
        files.WriteSamples("pcs.txt", "#FID\tIID\tPC1\tPC2\tPC3\tPC4\tT-cell", (row, _) => row is 7 or 9 ? "" : $"F{row}\tS{row}\t{row % 3}\t{row % 5}\t{row % 7}\t{row % 11}\t{row % 19}");
    }
}
