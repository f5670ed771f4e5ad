using System.Text.Json;
using static Slope.Data.Tests.Files;

namespace Slope.Data.Tests;

/// <summary>Files from other writers. Parquet/make.py says how each was written.</summary>
public class ParquetTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Parquet");
    private static readonly Dictionary<string, JsonElement[]> Given = JsonSerializer.Deserialize<Dictionary<string, JsonElement[]>>(File.ReadAllText(Path.Combine(Folder, "cells.json")))!;
    private static readonly string[] Few = ["y", "bool", "int32", "int64", "float32", "float64", "decimal17", "string"];
    private static readonly ReadOptions WithMeans = Y with { Missing = MissingPolicy.Mean };

    public static TheoryData<string> EncodingsAndCodecs =>
    [
        "polars-lz4", "pyarrow-checksums", "nested",
        .. from page in "v1 v2".Split() from way in "plain delta split none gzip brotli lz4 zstd".Split() select $"pyarrow-{page}-{way}",
    ];

    public static byte[] Bytes(string name) => File.ReadAllBytes(Path.Combine(Folder, $"{name}.parquet"));

    [Theory]
    [InlineData("pyarrow-v1")]
    [InlineData("pyarrow-v2")]
    [InlineData("polars", "uuid")]
    [InlineData("duckdb-v1", "float16")]
    public void EveryTypeGivesTheCellsThatTheWriterWasGiven(string file, params string[] absent) => AssertCells(Bytes(file), [.. Given.Keys.Except(absent)]);

    [Theory]
    [MemberData(nameof(EncodingsAndCodecs))]
    public void EveryEncodingAndCodecGivesThoseCells(string file) => AssertCells(Bytes(file), Few);

    [Fact]
    public void SoDoSparksTimestamps() => AssertCells(Bytes("pyarrow-int96"), ["y", "timestamp_us", "timestamp_ns"]);

    /// <summary>DuckDB writes 33-bit deltas between the least and the greatest integer, which pyarrow cannot read either.</summary>
    [Fact]
    public void AColumnThatCannotBeReadIsNamedAndCanBeIgnored()
    {
        AssertRefused(() => Read(Bytes("duckdb-v2"), WithMeans), "'int32' cannot be read", "ReadOptions.Ignore");
        AssertCells(Bytes("duckdb-v2"), [.. Given.Keys.Except(["float16", "int32"])], ignored: "int32");
    }

    [Fact]
    public void AChangedBitFailsItsPagesChecksum()
    {
        byte[] bytes = Bytes("pyarrow-checksums");
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(Given["float64"][0].GetDouble()))] ^= 1;
        AssertRefused(() => Read(bytes, WithMeans), "'float64'", "checksum");
        AssertCells(bytes, [.. Few.Except(["float64"])], ignored: "float64");
    }

    [Fact]
    public void DatesTimesAndNestedColumnsAreNoFeatures()
    {
        ReadResult result = Read(Bytes("pyarrow-v2"), WithMeans);
        Assert.DoesNotContain(result.Dataset.FeatureNames, IsTime);
        result.AssertNoted("'date'", "dates or times");
        Read(Bytes("nested"), WithMeans).AssertNoted("'list', 'struct'", "nested");
        AssertRefused(() => Read(Bytes("nested"), WithMeans with { Target = "list" }), "'list'", "lists or records");
    }

    [Fact]
    public void WhatPandasSaysOfItsColumnsIsBelieved()
    {
        Assert.Equal("1.5 2.5 4 3 | dose=10: 1 0 1 0 | dose=20: 0 1 0 1 | count: 3 NaN 5 1", Read(Bytes("pandas"), WithMeans).Spelled());
        Assert.EndsWith("patient: 7 9 12 30", Read(Bytes("pandas"), WithMeans with { RowLabels = false }).Spelled(), StringComparison.Ordinal);
        AssertRefused(() => Read(Bytes("pandas")), "row 2, column 4 ('count')", "ReadOptions.Missing");
    }

    private static bool IsTime(string name) => name.StartsWith("time", StringComparison.Ordinal) || name.StartsWith("date", StringComparison.Ordinal);

    /// <summary>Times are asked for as categories, to see their cells. Strings must be categories unasked.</summary>
    private static void AssertCells(byte[] file, string[] columns, params string[] ignored)
    {
        Dataset data = Read(file, WithMeans with { Categorical = Array.FindAll(columns, IsTime), Ignore = ignored }).Dataset;
        Dictionary<string, double[]> expected = [];
        foreach (string name in columns)
        {
            double[] Values(Func<JsonElement, double> value) => Array.ConvertAll(Given[name], cell => cell.ValueKind == JsonValueKind.Null ? double.NaN : value(cell));
            if (Given[name][0].ValueKind == JsonValueKind.Number)
            {
                expected[name] = Values(cell => cell.GetDouble());
                continue;
            }

            foreach (string level in Given[name].Select(cell => cell.GetString()).OfType<string>())
            {
                expected[$"{name}={level}"] = Values(cell => cell.ValueEquals(level) ? 1 : 0);
            }
        }

        Assert.Equal(expected.Keys.Order(), data.FeatureNames.Append("y").Order());
        Assert.Equal(expected["y"], data.Response);
        Assert.All(data.FeatureNames.Index(), feature => Assert.Equal(expected[feature.Item], data.Column(feature.Index)));
    }
}
