using System.Text.Json;
using Slope.Data;

namespace Slope.Tests;

/// <summary>
/// PLINK 1.9 wrote the files in Files/Plink: 71 simulated samples at 60 variants, the same as a table (--recode A), and the
/// same with every variant's alleles exchanged (--a1-allele).
/// </summary>
public sealed class GenotypeTests : IDisposable
{
    private static readonly string[] Penalty = ["--lambda", "0.1", "--ratio", "0.5", "--top", "5", "--tolerance", "1e-12"];
    private static readonly string[] RawOptions = ["--target", "PHENOTYPE", "--ignore", "SEX", "--missing", "mean"];
    private readonly Scratch scratch = new();

    public GenotypeTests()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Files", "Plink")))
        {
            File.Copy(file, scratch.PathOf(Path.GetFileName(file)));
        }
    }

    private string Bed => scratch.PathOf("cohort.bed");

    private string Raw => scratch.PathOf("cohort.raw");

    private string Model => scratch.PathOf("model.json");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheGenotypesAreThoseOfPlinksOwnTable()
    {
        Dataset packed = DataFile.Read(Bed).Dataset;
        Dataset table = DataFile.Read(Raw, new ReadOptions { Target = "PHENOTYPE", Ignore = ["SEX"], Missing = MissingPolicy.Mean }).Dataset;
        Assert.Equal(table.FeatureNames.Select(name => name[..^2]), packed.FeatureNames);
        Assert.Equal(table.Response, packed.Response);
        Assert.All(Enumerable.Range(0, 60), variant => Assert.Equal(table.Column(variant), packed.Column(variant)));
        Assert.Contains(double.NaN, packed.Column(0).Concat(packed.Column(1)));
    }

    [Fact]
    public void FitsAndTuningEqualThoseOfTheTable()
    {
        AssertClose(Predicted(["fit", Raw, .. RawOptions, .. Penalty], Raw), Predicted(["fit", Bed, .. Penalty], Bed), 1e-7);
        AssertClose(Predicted(["fit", Raw, .. RawOptions], Raw), Predicted(["fit", Bed], Bed), 1e-3);
    }

    [Theory]
    [InlineData("path BED --steps 5")]
    [InlineData("select BED --check --runs 2")]
    [InlineData("fit BED --fdr 0.1 --iterations 32")]
    [InlineData("fit BED --lambda 0.1 --ratio 1 --inference --iterations 32 --keep snp_1 --ignore snp_2")]
    [InlineData("theory --columns BED --epsilon 0.1 --sigma 1 --prior constant:5 --lambda 2 --ratio 1")]
    public void EveryCommandTakesIt(string command) =>
        Assert.Equal(JsonValueKind.Object, Tool.Run([.. command.Split(' ').Select(word => word == "BED" ? Bed : word), "--json"]).Json.ValueKind);

    [Fact]
    public void PhenotypesAreJoinedByIndividualAndSamplesWithoutOneAreLeftOut()
    {
        string[][] family = [.. File.ReadLines(scratch.PathOf("cohort.fam")).Select(line => line.Split(' '))];
        IEnumerable<string> rows = family.Index().Where(row => row.Index % 9 != 2).Reverse().Select(row => $"f {row.Item[1]} {(row.Index == 5 ? "-9" : row.Item[5])} {row.Index % 7} {"xy"[row.Index % 2]}");
        string[] join = ["--phenotypes", scratch.Write("traits.txt", string.Join('\n', rows.Prepend("FID IID height age site")))];
        double[] table = Predicted(["fit", Raw, .. join, "--target", "height", "--ignore", "SEX", "--missing", "mean", "--keep", "age", .. Penalty], Raw, join);
        AssertClose(table, Predicted(["fit", Bed, .. join, "--target", "height", "--keep", "age", .. Penalty], Bed, join), 1e-7);
        Assert.Equal(63, table.Length);
    }

    [Fact]
    public void SwappedAllelesAreMendedAlsoForAModelOfTheTable()
    {
        string swapped = scratch.PathOf("swapped.bed");
        AssertClose(Predicted(["fit", Raw, .. RawOptions, .. Penalty], Raw), Predictions(swapped), 1e-12);
        AssertClose(Predicted(["fit", Bed, .. Penalty], Bed), Predictions(swapped), 1e-12);
        Assert.Contains("other allele", Tool.Run("predict", Model, swapped).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void VariantsAreMatchedByIdAndNotByPlace()
    {
        double[] expected = Predicted(["fit", Bed, .. Penalty], Bed);
        Edit("bim", lines => lines.Reverse());
        byte[] bytes = File.ReadAllBytes(Bed);
        File.WriteAllBytes(scratch.PathOf("copy"), [.. bytes[..3], .. bytes[3..].Chunk(18).Reverse().SelectMany(calls => calls)]);
        File.Move(scratch.PathOf("copy"), scratch.PathOf("new.bed"));
        Array.ForEach(["bim", "fam"], extension => File.Copy(scratch.PathOf($"cohort.{extension}"), scratch.PathOf($"new.{extension}")));
        Assert.Equal(expected, Predictions(scratch.PathOf("new.bed")));
    }

    [Fact]
    public void OtherAllelesOrAbsentVariantsAreRefused()
    {
        Predicted(["fit", Bed, .. Penalty], Bed);
        Edit("bim", lines => lines.Select(line => $"{line[..^3]}AA\tCC"));
        Tool.Run("predict", Model, Bed).AssertRefused("alleles", "'AA/CC'");
        Edit("bim", lines => lines.Select(line => line.Replace("qtl", "rs", StringComparison.Ordinal)));
        Edit("bim", lines => lines.Select(line => line.Replace("snp", "ss", StringComparison.Ordinal)));
        Tool.Run("predict", Model, Bed).AssertRefused("uses the variants", "lacks");
    }

    [Theory]
    [InlineData("bim", -1, "59 variants")]
    [InlineData("bim", 1, "61 variants")]
    [InlineData("fam", -4, "67 samples")]
    [InlineData("fam", -1, "more samples than the 70")]
    [InlineData("fam", 1, "fewer samples than the 72")]
    [InlineData("fam", -71, "empty")]
    public void ACompanionOfTheWrongLengthIsRefused(string extension, int change, string words)
    {
        Edit(extension, lines => change < 0 ? lines.SkipLast(-change) : lines.Append(lines.First()));
        Tool.Run("fit", Bed).AssertRefused($"cohort.{extension}", words);
    }

    [Theory]
    [InlineData(0, 0, "too short")]
    [InlineData(500, 1, "has 500")]
    [InlineData(1083, 0, "sample by sample")]
    [InlineData(1083, 7, "magic bytes")]
    public void ADamagedFileIsRefused(int length, byte mode, string words)
    {
        byte[] bytes = File.ReadAllBytes(Bed);
        bytes[2] = mode;
        File.WriteAllBytes(Bed, bytes[..length]);
        Tool.Run("fit", Bed).AssertRefused("cohort.bed", words);
    }

    [Fact]
    public void FaultsOfTheCompanionsAreNamed()
    {
        Tool.Run("fit", Bed, "--out", scratch.PathOf("cohort.fam")).AssertRefused("cohort.fam");
        Edit("fam", lines => lines.Select(line => $"{line[..line.LastIndexOf(' ')]} -9"));
        Tool.Run("fit", Bed).AssertRefused("No sample has a phenotype", "--phenotypes");
        Edit("bim", lines => lines.Prepend("1 rs1 0 5 A"));
        Tool.Run("fit", Bed).AssertRefused("cohort.bim, line 1", "6 fields");
        File.Delete(scratch.PathOf("cohort.bim"));
        Tool.Run("fit", Bed).AssertRefused("cohort.bim", "beside it");
    }

    [Fact]
    public void CompanionsInCapitalsAreNotOverwritten()
    {
        Array.ForEach(["bed", "bim", "fam"], extension => File.Copy(scratch.PathOf($"cohort.{extension}"), scratch.PathOf($"UPPER.{extension.ToUpperInvariant()}")));
        Tool.Run("fit", scratch.PathOf("UPPER.BED"), "--out", scratch.PathOf("UPPER.FAM")).AssertRefused("UPPER.FAM");
    }

    [Fact]
    public void ATableThatIsNamedLikeABedFileIsStillATable() =>
        Assert.Equal(["x"], DataFile.Read(scratch.Write("intervals.bed", "y,x\n1,2\n3,5\n"), new ReadOptions { Target = "y" }).Dataset.FeatureNames);

    private static void AssertClose(double[] expected, double[] actual, double tolerance)
    {
        Assert.True(expected.Max() - expected.Min() > 0.5);
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);
    }

    private void Edit(string extension, Func<IEnumerable<string>, IEnumerable<string>> change) =>
        File.WriteAllLines(scratch.PathOf($"cohort.{extension}"), [.. change(File.ReadAllLines(scratch.PathOf($"cohort.{extension}")))]);

    private double[] Predicted(string[] fit, string rows, params string[] options)
    {
        Assert.True(Tool.Run([.. fit, "--out", Model, "--json"]).Json.GetProperty("converged").GetBoolean());
        return Predictions(rows, options);
    }

    private double[] Predictions(string rows, params string[] options) =>
        [.. Tool.Run(["predict", Model, rows, .. options, "--json"]).Json.GetProperty("predictions").EnumerateArray().Where(value => value.ValueKind == JsonValueKind.Number).Select(value => value.GetDouble())];
}
