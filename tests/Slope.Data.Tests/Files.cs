using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Slope.Data.Tests;

/// <summary>Files made in memory, and data sets spelled out so that a test can compare them at a glance.</summary>
internal static class Files
{
    public static readonly ReadOptions Y = new() { Target = "y" };

    public static ReadResult Read(string text, ReadOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static ReadResult Read(byte[] bytes, ReadOptions? options = null) => DataFile.Read(new MemoryStream(bytes), options ?? Y, "data");

    /// <summary>Like "1 2 | a: 3 4 | b: 5 6": the response, if there is one, and each feature.</summary>
    public static string Spelled(this ReadResult result)
    {
        Dataset data = result.Dataset;
        IEnumerable<string> features = data.FeatureNames.Select((name, j) => $"{name}: {Numbers(data.Column(j))}");
        return string.Join(" | ", data.Response is null ? features : features.Prepend(Numbers(data.Response)));
    }

    public static void AssertNoted(this ReadResult result, params string[] words) =>
        Assert.Contains(result.Notices, notice => words.All(word => notice.Contains(word, StringComparison.Ordinal)));

    public static void AssertRefused(Func<object> read, params string[] words)
    {
        string message = Assert.Throws<InvalidDataException>(read).Message;
        Assert.StartsWith("data", message, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, string Text)[] files)
    {
        var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in files)
            {
                ZipArchiveEntry file = archive.CreateEntry(name);
                file.LastWriteTime = new DateTime(2020, 1, 1);
                using Stream entry = file.Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return packed.ToArray();
    }

    private static string Numbers(IEnumerable<double> values) => string.Join(' ', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
}
