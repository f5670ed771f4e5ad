using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.Statistics;
using Slope.Tests.Fitting;

namespace Slope.Tests.Files;

/// <summary>Association files that PLINK 1.9 and 2 wrote for a small cohort, which is also the panel.</summary>
public class AssociationTests
{
    private static readonly string Second = Path.Combine(AppContext.BaseDirectory, "Files", "Plink", "second");

    [Theory]
    [InlineData("glm.linear", 1e-4)]
    [InlineData("assoc.linear", 5e-3)]
    [InlineData("qassoc", 5e-3)]
    public void PlinksStatisticsGiveTheFitOfTheRows(string ending, double tolerance) => AssertFitsAsRows($"{Second}.{ending}", tolerance);

    [Fact]
    public void TheCatalogsFormatIsMatchedByItsAlleles()
    {
        string[][] lines = [.. File.ReadLines($"{Second}.glm.linear").Select(line => line.Split('\t'))];
        string Line(string[] cells, int row)
        {
            string Cell(string name) => cells[Array.IndexOf(lines[0], name)];
            string other = Cell("A1") == Cell("REF") ? Cell("ALT") : Cell("REF");
            string effect = row % 2 == 0 ? $"{Cell("A1")}\t{other}\t{Cell("BETA")}" : $"{other}\t{Cell("A1")}\t-{Cell("BETA")}".Replace("--", "", StringComparison.Ordinal);
            return $"{Cell("#CHROM")}\t{Cell("POS")}\t{effect}\t{Cell("SE")}\tNA\t{Cell("P")}\t{Cell("ID")}\t{Cell("OBS_CT")}\n";
        }

        using var scratch = new Scratch();
        string header = "chromosome\tbase_pair_location\teffect_allele\tother_allele\tbeta\tstandard_error\teffect_allele_frequency\tp_value\trsid\tn\n";
        AssertFitsAsRows(scratch.Write("study.tsv", header + string.Concat(lines[1..].Reverse().Select(Line))), 1e-4);
    }

    [Fact]
    public void TheModelScoresAndExportsAlsoFromTheSavedFile()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Tool.Run("fit", $"{Second}.glm.linear", "--ld", $"{Second}.bed", "--lambda", "0.2", "--ratio", "0.5", "--top", "3", "--out", scratch.PathOf("new.json"), "--report", scratch.PathOf("report.html")).ExitCode);
        double[] Scores(string model) => [.. Tool.Run("predict", model, $"{Second}.bed", "--json").Json.GetProperty("predictions").EnumerateArray().Select(value => value.GetDouble())];
        Assert.Equal(Scores(Clinic.Saved("v3-statistics")), Scores(scratch.PathOf("new.json")), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.InRange(Correlation.Pearson(Scores(scratch.PathOf("new.json")), Phenotypes()), 0.4, 1);
        Assert.StartsWith("ID A1 BETA\nsnp_", Tool.Run("export", scratch.PathOf("new.json"), "--to", "plink").Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("feature,z\nsnp_1,2\n", "--sample-size")]
    [InlineData("feature,n\nsnp_1,200\n", "z")]
    [InlineData("feature,z,n\nother,2,200\n", "panel")]
    public void StatisticsThatLackSomethingAreRefused(string text, string word)
    {
        using var scratch = new Scratch();
        Tool.Run("fit", scratch.Write("study.csv", text), "--ld", $"{Second}.bed").AssertRefused(word);
    }

    private static double[] Phenotypes() => [.. File.ReadLines($"{Second}.fam").Select(line => Clinic.Number(line.Split(' ', '\t')[5]))];

    /// <summary>The statistics' response has variance 1, so λ and the coefficients differ from the rows' by its deviation.</summary>
    private static void AssertFitsAsRows(string statistics, double tolerance)
    {
        double deviation = Phenotypes().PopulationStandardDeviation();
        JsonElement Fit(double lambda, params string[] data) =>
            Tool.Run(["fit", .. data, "--lambda", lambda.ToString(CultureInfo.InvariantCulture), "--ratio", "0.5", "--top", "3", "--tolerance", "1e-10", "--json"]).Json;
        (JsonElement expected, JsonElement found) = (Fit(0.2 * deviation, $"{Second}.bed"), Fit(0.2, statistics, "--ld", $"{Second}.bed"));
        Assert.True(found.GetProperty("ld").GetProperty("ownRows").GetBoolean());
        Assert.NotEmpty(expected.GetProperty("coefficients").EnumerateObject());
        Assert.All(expected.GetProperty("coefficients").EnumerateObject(), term => Assert.Equal(term.Value.GetDouble() / deviation, found.GetProperty("coefficients").GetProperty(term.Name).GetDouble(), tolerance));
    }
}
