using System.Text;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class FormatTests
{
    private const string Text = "y,Größe\n1,2\n3,4\n";
    private const string Clean = "1 3 | Größe: 2 4";

    private static readonly byte[] Book = Workbooks.Xlsx(
        ("Empty", []),
        ("Trial", [["Spring trial"], [], [null, "y", "a", "c", "b", "day"], [null, 1.234, "2,5", "u\n\"v\"", true, new DateTime(2024, 1, 2)], [null, 0.1, 1.234, "w", false, new DateTime(2024, 1, 3)]]),
        ("Second Run", [["y", "a"], [1, 2], [3, "#DIV/0!"], [5, 6]]));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("latin1", false)]
    public void EncodingsAreRecognized(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        ReadResult result = Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)]);
        Assert.Equal(Clean, result.Spelled());
        Assert.Equal(marked ? 0 : 1, result.Notices.Count(notice => notice.Contains("ReadOptions.Encoding", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(1251, "Рост")]
    [InlineData(932, "ポイント表")]
    public void OtherCodePagesAreReadOnRequest(int page, string name)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
        AssertRefused(() => Read(encoding.GetBytes($"y,{name}\n1,2\n"), new ReadOptions { Target = name }), "Windows-1252", "ReadOptions.Encoding");
        Assert.Equal($"1 3 | {name}: 2 4", Read(encoding.GetBytes($"y|{name}\n1|2\n3|4\n"), Y with { Encoding = encoding }).Spelled());
    }

    [Fact]
    public void OneStrayByteLeavesTheRestAsUtf8() =>
        Assert.Equal("1 3 | Größe é: 2 4", Read([.. "y,Größe "u8, 0xE9, .. "\n1,2\n3,"u8, 0x80, .. "4\n"u8]).Spelled());

    [Fact]
    public void AWrongEncodingIsRefused() => AssertRefused(() => Read(Encoding.Latin1.GetBytes(Text), Y with { Encoding = Encoding.UTF8 }), "not valid utf-8", "F6");

    [Fact]
    public void SeparateAccentsAreJoined() =>
        Assert.Equal(["Zürich ệ й ガ 한"], Read("y,Zu\u0308rich e\u0323\u0302 и\u0306 カ\u3099 \u1112\u1161\u11AB\n1,2\n").Dataset.FeatureNames);

    [Fact]
    public void PackedFilesAreUnpacked()
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Text);
        Assert.Equal(Clean, Read(Gzip(bytes)).Spelled());
        Assert.Equal(Clean, Read([.. Gzip(bytes[..13]), .. Gzip(bytes[13..])]).Spelled());
        Assert.Equal(Clean, Read(Zip(("data.csv", Text))).Spelled());
        AssertRefused(() => Read(Zip(("a.csv", Text), ("b.csv", Text))), "'a.csv', 'b.csv'");
    }

    [Fact]
    public void GzipThatIsCutAnywhereIsRefused()
    {
        byte[] packed = Gzip(Encoding.UTF8.GetBytes(Text + string.Concat(Enumerable.Range(0, 40).Select(i => $"{i},{i * i}\n"))));
        Assert.All(Enumerable.Range(2, packed.Length - 2), length => AssertRefused(() => Read(packed[..length]), "cut short"));
    }

    [Fact]
    public void AStreamIsReadFromWhereItStandsAndLeftOpen()
    {
        var stream = new MemoryStream(Encoding.UTF8.GetBytes("9,9\n" + Text)) { Position = 4 };
        Assert.Equal(Clean, DataFile.Read(stream, Y).Spelled());
        Assert.True(stream.CanRead);
    }

    [Fact]
    public void AWorkbookGoesThroughTheSameGuesses()
    {
        ReadResult result = Read(Book, Y with { Categorical = ["c"], Ignore = ["a"] });
        Assert.Equal("1.234 0.1 | c=u \"v\": 1 0 | c=w: 0 1 | b: 1 0", result.Spelled());
        result.AssertNoted("'Trial'", "'Second Run'", "ReadOptions.Sheet");
        result.AssertNoted("2 rows above");
        result.AssertNoted("'day'", "dates");
    }

    [Fact]
    public void AWorkbooksNumbersAreNeverTakenForThousands()
    {
        AssertRefused(() => Read(Book), "row 4, column 3 ('a')", "'2,5'");
        Assert.Equal("1.234 2 | a: 2.5 1234", Read(Workbooks.Xlsx(("S", [["y", "a"], [1.234, "2,5"], [2, "1.234"]])), Y with { DecimalMark = DecimalMark.Comma }).Spelled());
    }

    [Theory]
    [InlineData("second run")]
    [InlineData("3")]
    public void ASheetIsChosenByNameOrPosition(string sheet)
    {
        AssertRefused(() => Read(Book, Y with { Sheet = sheet }), "row 3, column 2 ('a')");
        Assert.Equal("1 5 | a: 2 6", Read(Book, Y with { Sheet = sheet, Missing = MissingPolicy.Drop }).Spelled());
    }

    [Fact]
    public void AWrongSheetIsRefused()
    {
        AssertRefused(() => Read(Book, Y with { Sheet = "Third" }), "'Third'", "'Trial'");
        AssertRefused(() => Read(Text, Y with { Sheet = "Trial" }), "ReadOptions.Sheet");
    }

    [Fact]
    public void ACoverSheetIsPassedOver()
    {
        ReadResult result = Read(Workbooks.Xlsx(("About", [["Spring trial"], ["y", "the yield"], ["a", "the dose"]]), ("Data", [["y", "a"], [1, 2], [3, 4]])));
        Assert.Equal("1 3 | a: 2 4", result.Spelled());
        result.AssertNoted("'Data'", "ReadOptions.Sheet");
    }

    [Theory]
    [InlineData("y,a,,\n1,2,,\n3,4,,checked by Ann\n5,7,,\n6,9,,\n")]
    [InlineData("y,a,\n1,2,\n3,4,checked by Ann\n5,7,\n6,9,\n")]
    [InlineData("y,a,,Remarks\n1,2,,\n3,4,,wet day\n5,7,,\n6,9,,\n")]
    [InlineData("y,a,,,\n1,2,,mean,3.75\n3,4,,,\n5,7,,,\n6,9,,,\n")]
    [InlineData(",,y,a\nsee the log,,1,2\n,,3,4\n,,5,7\n,,6,9\n")]
    public void RemarksBesideATableAreLeftOut(string text)
    {
        object?[][] cells = [.. text.TrimEnd().Split('\n').Select(line => line.Split(',').Select(cell => cell == "" ? null : int.TryParse(cell, out int number) ? number : (object)cell).ToArray())];
        Assert.All([Read(text), Read(Workbooks.Xlsx(("S", cells)))], result => Assert.Equal("1 3 5 6 | a: 2 4 7 9", result.Spelled()));
    }

    [Fact]
    public void ANamedColumnWithFewValuesIsNoRemark() => AssertRefused(() => Read("y,a,b\n1,2,\n3,4,8\n5,7,\n6,9,\n"), "('b')", "ReadOptions.Missing");

    [Theory]
    [InlineData("ARROW1\0\0\xFF\xFF", "Feather", "read_feather")]
    [InlineData("<stata_dta><header><release>118", "Stata", "read_stata")]
    [InlineData("r\x02\x01\0\x03\0", "Stata", "read_stata")]
    [InlineData("$FL2@(#) IBM SPSS STATISTICS", "SPSS", "read_spss")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\xC2\xEA\x81\x60", "SAS", "read_sas")]
    [InlineData("X\n\0\0\0\x03\0\x04", "RDS", "readRDS")]
    [InlineData("RDX3\nX\n\0\0\0\x03", "RData", "load")]
    [InlineData("\x89HDF\r\n\x1A\n", "HDF5", "read_hdf")]
    [InlineData("SQLite format 3\0", "SQLite", "sqlite3")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 5\n", "Matrix Market", "mmread")]
    [InlineData("% y, and more\n\n@RELATION r\n@attribute y real\n@data\n1\n", "ARFF", "read.arff")]
    [InlineData("[{\"y\": 1, \"a\": 2}]", "JSON", "read_json")]
    [InlineData("##fileformat=VCFv4.2\n", "VCF", "plink")]
    public void OtherFormatsAreRefusedByNameWithAWayToConvertThem(string start, string name, string way)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(start);
        AssertRefused(() => Read(bytes), name, way);
        AssertRefused(() => Read(Gzip(bytes)), name, way);
    }

    [Fact]
    public void ATableWhoseFirstNameIsPar1IsNotParquet() => Assert.Equal("2 | PAR1: 1", Read("PAR1\ty\n1\t2\n").Spelled());
}
