using System.Text;
using Parquet;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class PropertyTests
{
    [Fact]
    public void ARandomTableInARandomDialectIsReadBackExactly() => Seeded.ForAll(1000, random =>
    {
        var table = new RandomTable(random);
        Exception? failure = Record.Exception(() =>
        {
            Dataset data = Read(table.Save()).Dataset;
            Assert.Equal(table.Response, data.Response);
            Assert.Equal(table.Features.Keys, data.FeatureNames.Order(StringComparer.Ordinal));
            Assert.All(data.FeatureNames.Index(), feature => Assert.Equal(table.Features[feature.Item], data.Column(feature.Index)));
        });
        Assert.True(failure is null, $"{failure?.Message}\n{table.Text.ReplaceLineEndings("\n")}");
    });

    [Fact]
    public void ADamagedTableIsReadOrRefused() => Seeded.ForAll(1500, random =>
        ReadOrRefuse(random.Damage(new RandomTable(random).Save()), Y with { Missing = random.Pick(Enum.GetValues<MissingPolicy>()) }));

    [Fact]
    public void AFewRandomTokensAreReadOrRefusedUnderAnyOptions() => Seeded.ForAll(3000, random =>
    {
        string[] tokens = ["y", "a", "1", "2.5", ",", ",", "\n", "\n", "\r", " ", ";", "\"", "#", "NA", "1:2", "sep=", "---", "Total", "\0"];
        var options = new ReadOptions
        {
            Target = random.Pick("y", "1"),
            Missing = random.Pick(Enum.GetValues<MissingPolicy>()),
            Separator = random.Pick<char?>(null, null, null, ' ', ','),
            SkipLines = random.Pick<int?>(null, null, 1, int.MaxValue),
            HeaderRows = random.Pick<int?>(null, null, null, 0, 1, 2, int.MaxValue),
            RowLabels = random.Pick<bool?>(null, null, true, false),
            Categorical = random.Pick<string[]>([], [], ["2"]),
        };
        ReadOrRefuse(Encoding.UTF8.GetBytes(string.Concat(random.GetItems(tokens, random.Next(20)))), options);
    });

    [Fact]
    public void ADamagedLibsvmFileIsReadOrRefused() => Seeded.ForAll(500, random => ReadOrRefuse(
        random.Damage("1 1:0.5 3:2 # note\n-1 qid:3 2:1e-3\n1 1:7 2:8 4:9\n"u8.ToArray()),
        new ReadOptions { Format = TextFormat.Libsvm, Missing = random.Pick(Enum.GetValues<MissingPolicy>()) }));

    [Fact]
    public void ADamagedWorkbookIsReadRightOrRefused()
    {
        byte[] book = Workbooks.Xlsx(("S", [["y", "a"], [1, 2], [3, 4]]));
        Seeded.ForAll(300, random => Assert.Contains(ReadOrRefuse(random.Damage(book), Y)?.Spelled(), new[] { null, "1 3 | a: 2 4" }));
    }

    [Fact]
    public async Task ADamagedParquetFileIsReadOrRefused()
    {
        byte[][] files = [await Workbooks.Parquet(CompressionMethod.None), await Workbooks.Parquet(CompressionMethod.Snappy)];
        Seeded.ForAll(300, random => ReadOrRefuse(random.Damage(random.Pick(files)), Y with { Missing = MissingPolicy.Drop }));
    }

    /// <summary>Any exception but a refusal that names the file fails the test.</summary>
    private static ReadResult? ReadOrRefuse(byte[] bytes, ReadOptions options)
    {
        try
        {
            ReadResult result = Read(bytes, options);
            Assert.All(result.Dataset.Response!, value => Assert.True(double.IsFinite(value)));
            return result;
        }
        catch (InvalidDataException refusal)
        {
            Assert.StartsWith("data", refusal.Message, StringComparison.Ordinal);
            return null;
        }
    }
}
