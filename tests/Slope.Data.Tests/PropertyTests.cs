using System.Runtime.CompilerServices;
using System.Text;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

public class PropertyTests
{
    [Fact]
    public void ARandomTableInARandomDialectIsReadBackExactly() => ForAllTables(1000, (table, _) => Read(table.Save()));

    [Fact]
    public void ARandomWorkbookIsReadBackExactly() => ForAllTables(200, (table, _) => Read(Workbooks.Xlsx(("Sheet1", table.TypedRows()))));

    [Fact]
    public void ARandomParquetFileIsReadBackExactly() => ForAllTables(200, (table, random) => Read(ParquetWriting.Of(table.TypedRows(), random)));

    [Fact]
    public void ARandomTransposedTableIsJoinedToItsShuffledPhenotypesExactly() => ForAllTables(400, (table, _) =>
    {
        (byte[] features, byte[] phenotypes) = table.SaveTransposed();
        using var file = new TemporaryFile(phenotypes);
        return Read(features, Y with { Transpose = true, Phenotypes = file.Path });
    });

    [Fact]
    public void ARandomLibsvmFileIsReadBackExactly() => Seeded.ForAll(200, random =>
    {
        int first = random.Next(2);
        double[][] rows = [.. Enumerable.Range(0, random.Next(2, 20)).Select(row => Enumerable.Range(0, 7).Select(_ => row > 0 && random.Chance(2) ? 0 : Math.ScaleB(random.NextDouble() - 0.5, random.Next(-60, 60))).ToArray())];
        string Line(double[] row) => string.Join(
            random.Pick(" ", "\t", "  "),
            row[1..].Index().Where(cell => cell.Item != 0).OrderBy(_ => random.Next()).Select(cell => FormattableString.Invariant($"{cell.Index + first}:{cell.Item}")).Prepend(FormattableString.Invariant($"{row[0]}")));
        Dataset data = Read(string.Join(random.Pick("\n", "\r\n"), rows.Select(Line)), new ReadOptions()).Dataset;
        Assert.All(Enumerable.Range(0, 7), column => Assert.Equal(rows.Select(row => row[column]), column == 0 ? data.Response : data.Column(column - 1)));
    });

    [Fact]
    public void ADamagedTableIsReadOrRefused() => Seeded.ForAll(1500, random =>
        ReadOrRefuse(random.Damage(new RandomTable(random).Save()), Y with { Missing = random.Pick(Enum.GetValues<MissingPolicy>()) }));

    [Fact]
    public void DamagedGenesAndPhenotypesAreReadOrRefused() => Seeded.ForAll(500, random =>
    {
        (byte[] features, byte[] phenotypes) = new RandomTable(random).SaveTransposed();
        bool damagesFeatures = random.Chance(2);
        using var file = new TemporaryFile(damagesFeatures ? phenotypes : random.Damage(phenotypes));
        ReadOrRefuse(damagesFeatures ? random.Damage(features) : features, Y with { Transpose = true, Phenotypes = file.Path, Missing = random.Pick(Enum.GetValues<MissingPolicy>()) });
    });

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
            Transpose = random.Chance(3),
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
    public void ADamagedParquetFileIsReadOrRefused()
    {
        byte[][] files = [ParquetTests.Bytes("pyarrow-v1-none"), ParquetTests.Bytes("pyarrow-v2-delta"), ParquetTests.Bytes("pandas")];
        Seeded.ForAll(300, random => ReadOrRefuse(random.Damage(random.Pick(files)), Y with { Missing = MissingPolicy.Mean }));
    }

    private static void ForAllTables(int cases, Func<RandomTable, Random, ReadResult> saveAndRead, [CallerMemberName] string name = "") => Seeded.ForAll(cases, name: name, property: random =>
    {
        var table = new RandomTable(random);
        Exception? failure = Record.Exception(() =>
        {
            Dataset data = saveAndRead(table, random).Dataset;
            Assert.Equal(table.Response, data.Response);
            Assert.Equal(table.Features.Keys, data.FeatureNames.Order(StringComparer.Ordinal));
            Assert.All(data.FeatureNames.Index(), feature => Assert.Equal(table.Features[feature.Item], data.Column(feature.Index)));
        });
        Assert.True(failure is null, $"{failure?.Message}\n{table.Text.ReplaceLineEndings("\n")}");
    });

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
            Assert.Contains([options.Phenotypes ?? "data", "data"], name => refusal.Message.StartsWith(name, StringComparison.Ordinal));
            return null;
        }
    }
}
