namespace Slope.Data.Tests;

public sealed class GroupsTests : IDisposable
{
    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Theory]
    [InlineData("a,one\nb,one\nc,2\n")]
    [InlineData("\uFEFFFeature;Group\r\na;one\r\n\r\nb;one\r\nc;2")]
    [InlineData("gene\tgroup\n# by pathway\na\tone\nb\tone\nc\t2\na\tone\n")]
    [InlineData("a one\nb one\nc 2\n")]
    public void EachFeatureGetsItsGroup(string text) =>
        Assert.Equal(new Dictionary<string, string> { ["a"] = "one", ["b"] = "one", ["c"] = "2" }, Read(text));

    [Theory]
    [InlineData("a,one\na,two\n", "line 2: 'a' is in both 'one' and 'two'")]
    [InlineData("a,one\nb\nc,one\n", "line 2: This row has 1 cell")]
    [InlineData("a,one\nb,\n", "line 2: The group of 'b' is empty")]
    [InlineData("feature,group\n", "no groups")]
    [InlineData("", "no groups")]
    public void BadRowsAreRefused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => Read(text)).Message, StringComparison.Ordinal);

    private IReadOnlyDictionary<string, string> Read(string text)
    {
        File.WriteAllText(path, text);
        return DataFile.ReadGroups(path);
    }
}
