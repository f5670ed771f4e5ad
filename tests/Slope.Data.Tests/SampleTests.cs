using System.Text;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

/// <summary>Tables with genes in rows, and their join to phenotypes.</summary>
public class SampleTests
{
    private const string Genes = "gene\ts1\ts2\ts3\nTP53\t1\t2\t3\nMYC\t4\t5\t7\n";
    private const string Joined = "10 20 30 | TP53: 1 2 3 | MYC: 4 5 7";

    private const string Series =
        "!Series_title\t\"Tumours, by grade\"\n\n!Sample_title\t\"a\"\t\"b\"\t\"c\"\n!Sample_geo_accession\t\"GSM1\"\t\"GSM2\"\t\"GSM3\"\n"
        + "!Sample_characteristics_ch1\t\"y: 10\"\t\"tissue: lung\"\t\"y: 30\"\n!Sample_characteristics_ch1\t\"tissue: skin\"\t\"y: 20\"\t\"tissue: lung\"\n"
        + "!series_matrix_table_begin\n\"ID_REF\"\t\"GSM1\"\t\"GSM2\"\t\"GSM3\"\n\"TP53\"\t1\t2\t3\n\"MYC\"\t4\t5\t7\n!series_matrix_table_end\n";

    private static readonly ReadOptions Transposed = Y with { Transpose = true };

    [Theory]
    [InlineData("sample,y\ns3,30\ns1,10\ns2,20\n")]
    [InlineData("y;name\n20;s2\n30;s3\n10;s1\n")]
    [InlineData("\"\",\"id\",\"y\"\n\"1\",\"s3\",30\n\"2\",\"s2\",20\n\"3\",\"s1\",10\n")]
    [InlineData("y\ns2\t20\ns1\t10\ns3\t30\n")]
    [InlineData("sample,y\nS3,30\nS1,10\nS2,20\n")]
    public void TheJoinIsByName(string phenotypes) => Assert.Equal(Joined, Join(Genes, phenotypes).Spelled());

    [Theory]
    [InlineData("s1\ts2\ts3\nTP53\t1\t2\t3\nMYC\t4\t5\t7\n")]
    [InlineData("#1.2\n2\t3\nName\tDescription\ts1\ts2\ts3\nTP53\ttumour protein\t1\t2\t3\nMYC\tan oncogene\t4\t5\t7\n")]
    [InlineData("# lab 7\n# made in 2024\ngene s1 s2 s3\nTP53 1 2 3\nMYC 4 5 7\n")]
    [InlineData(";s1;s2;s3;\r\nTP53;1,0;2,0;3,0;\r\nMYC;4,0;5,0;7,0;\r\n")]
    [InlineData("gene,s1,s2,s3\n,TPM,TPM,TPM\nTP53,1,2,3\nMYC,4,5,7\n")]
    public void ExpressionTablesAreReadAsToolsWriteThem(string genes) => Assert.Equal(Joined, Join(genes, "sample,y\ns3,30\ns1,10\ns2,20\n").Spelled());

    [Theory]
    [InlineData("s1,s2,s3,gene\n1.5,2,3,A\n0.5,5,7,B\n2.5,1,1,C\n", "A B C")]
    [InlineData("s1,s2,s3\n1.5,2,3\n0.5,5,7\n2.5,1,1\n", "V1 V2 V3")]
    [InlineData("gene,s1,s2,s3\n,1.5,2,3\n,0.5,5,7\n,2.5,1,1\n", "V1 V2 V3")]
    [InlineData("nm,s1,s2,s3\n900.5,1.5,2,3\n901,0.5,5,7\n901.5,2.5,1,1\n", "900.5 901 901.5")]
    [InlineData("gene,s1,s2,s3\nA,1.5,2,3\nB,10.25,15.5,7.75\nC,22.5,1.25,31\nSumme,34.25,18.75,41.75\n", "A B C")]
    public void NoSampleIsTakenForNamesAndNoTotalForAGene(string genes, string names)
    {
        Dataset data = Join(genes, "sample,y\ns3,30\ns1,10\ns2,20\n").Dataset;
        Assert.Equal(names.Split(), data.FeatureNames);
        Assert.Equal([1.5, 2, 3], data.Column(0));
    }

    [Fact]
    public void NumbersCanNameSamplesAndGenes() =>
        Assert.Equal("10 20 30 | 7157: 1 2 3 | 4609: 4 5 7", Join("id,101,102,103\n7157,1,2,3\n4609,4,5,7\n", "id,y\n103,30\n101,10\n102,20\n").Spelled());

    [Fact]
    public void TheResponseCanBeARow() => Assert.Equal(Joined, Read(Genes + "y\t10\t20\t30\n", Transposed).Spelled());

    [Fact]
    public void DataWithSamplesInRowsIsJoinedToo() =>
        Assert.Equal(Joined, Join("sample,TP53,MYC\ns1,1,4\ns2,2,5\ns3,3,7\n", "sample,y\ns3,30\ns1,10\ns2,20\n", Y).Spelled());

    [Fact]
    public void CovariatesAndWeightsComeFromThePhenotypes()
    {
        ReadResult result = Join(Genes, "sample,y,sex,w\ns3,30,f,3\ns1,10,m,1\ns2,20,f,2\n", Transposed with { Weights = "w" });
        Assert.Equal(Joined + " | sex=f: 0 1 1 | sex=m: 1 0 0", result.Spelled());
        Assert.Equal([1, 2, 3], result.Dataset.Weights);
        result.AssertNoted("'sex'", "from the phenotypes");
    }

    [Fact]
    public void SamplesInOnlyOneTableAreReported()
    {
        ReadResult result = Join(Genes, "sample,y\ns3,30\ns9,90\ns1,10\n");
        Assert.Equal("10 30 | TP53: 1 3 | MYC: 4 7", result.Spelled());
        Assert.Equal([1], result.DroppedRows);
        result.AssertNoted("only data has", "'s2'");
        result.AssertNoted("only", "'s9'");
    }

    [Theory]
    [InlineData("gene,s1,s1,s3\nA,1,2,3\nB,4,5,7\n", "sample,y\ns1,10\ns3,30\n", "'s1' more than once")]
    [InlineData(Genes, "sample,y\ns1,10\ns2,20\ns2,21\ns3,30\n", "'s2' more than once")]
    [InlineData(Genes, "sample,y\nt1,10\nt2,20\nt3,30\n", "never by position")]
    [InlineData(Genes, "y\n10\n20\n30\n", "never by position")]
    [InlineData(Genes, "tumour,normal,y\ns1,s2,10\ns2,s3,20\ns3,s1,30\n", "ReadOptions.SampleColumn")]
    [InlineData("gene,s1,s2,s3\nA,1,2,3\nB,4,five,7\n", "sample,y\ns1,10\ns2,20\ns3,30\n", "line 3 ('B'), sample 's2'")]
    [InlineData(Genes, "sample,y\ns3,30\ns2,\ns1,10\n", "line 3, column 2 ('y')")]
    public void ADoubtfulJoinIsRefused(string genes, string phenotypes, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => Join(genes, phenotypes)).Message, StringComparison.Ordinal);

    [Fact]
    public void TheSampleColumnSettlesADoubt() =>
        Assert.StartsWith("30 10 20 |", Join(Genes, "tumour,normal,y\ns1,s2,10\ns2,s3,20\ns3,s1,30\n", Transposed with { SampleColumn = "normal" }).Spelled(), StringComparison.Ordinal);

    [Fact]
    public void ATableThatIsNotTransposedGetsThatAdvice() => AssertRefused(() => Read(Genes + "y\t10\t20\t30\n"), "ReadOptions.Transpose");

    [Fact]
    public void ASeriesMatrixIsReadAsItIsDownloaded()
    {
        Assert.Equal(Joined, Read(Gzip(Encoding.UTF8.GetBytes(Series)), Transposed).Spelled());
        Assert.Equal(["lung", "skin"], Read(Series, Transposed with { Target = "tissue" }).Dataset.ClassLabels);
        Assert.StartsWith("1 2 3 | TP53", Join(Series, "gsm,y\nGSM3,3\nGSM1,1\nGSM2,2\n").Spelled(), StringComparison.Ordinal);
        AssertRefused(() => Read(Series[..Series.LastIndexOf("\"MYC", StringComparison.Ordinal)], Transposed), "cut short");
    }

    [Fact]
    public void NewSamplesArePredictedInTheirOwnOrder()
    {
        SlopeModel model = SlopeRegression.Fit(Join(Genes, "sample,y\ns3,30\ns1,10\ns2,20\n").Dataset, Penalty.Lasso(1e-6));
        ReadResult fresh = DataFile.ReadFor(model, new MemoryStream("gene,n2,n1\nMYC,5,4\nEGFR,0,0\nTP53,2.5,1\n"u8.ToArray()), new ReadOptions { Transpose = true });
        Assert.Equal(["n2", "n1"], fresh.Samples);
        Assert.Equal([25, 10], model.Predict(fresh.Dataset), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    private static ReadResult Join(string data, string phenotypes, ReadOptions? options = null)
    {
        using var file = new TemporaryFile(phenotypes);
        return Read(data, (options ?? Transposed) with { Phenotypes = file.Path });
    }
}
