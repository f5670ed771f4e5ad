using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace Slope.Api.Tests;

/// <summary>A library's message names its own option, and never a flag of the tool. These tests read every string literal of the built libraries.</summary>
public sealed partial class MessageTests
{
    [Theory]
    [MemberData(nameof(Libraries.All), MemberType = typeof(Libraries))]
    public void NoLibraryNamesAFlag(string library) =>
        Assert.Empty(Literals(Assembly.Load(library)).SelectMany(Flags));

    [Theory]
    [InlineData("Give --missing drop.", "--missing")]
    [InlineData("(--header-rows 1 overrides)", "--header-rows")]
    [InlineData("Convert it with: plink2 --bcf FILE --make-bed, and give --transpose.", "--transpose")]
    [InlineData("Mend that with plink --flip. Or give --ignore.", "--ignore")]
    public void TheSearchFindsFlagsButNotThoseOfPlink(string message, string flag) => Assert.Equal([flag], Flags(message));

    [Fact]
    public void EachOptionThatAMessageNamesExists()
    {
        Assembly[] libraries = [.. Libraries.All.Select<object[], Assembly>(row => Assembly.Load((string)row[0]))];
        IEnumerable<string> options = libraries.SelectMany(library => library.GetExportedTypes()).SelectMany(type => type.GetProperties(), (type, property) => $"{type.Name}.{property.Name}");
        string[] named = [.. libraries.SelectMany(Literals).SelectMany(text => Option().Matches(text)).Select(match => match.Value)];

        Assert.Contains("ReadOptions.Target", named);
        Assert.Empty(named.Except(options));
    }

    private static IEnumerable<string> Flags(string text) => Flag().Matches(PlinkCommand().Replace(text, "")).Select(match => match.Value);

    private static IEnumerable<string> Literals(Assembly library)
    {
        using var image = new PEReader(File.OpenRead(library.Location));
        MetadataReader metadata = image.GetMetadataReader();
        for (UserStringHandle next = metadata.GetNextHandle(MetadataTokens.UserStringHandle(0)); !next.IsNil; next = metadata.GetNextHandle(next))
        {
            yield return metadata.GetUserString(next);
        }
    }

    [GeneratedRegex(@"(?<![\w-])--[a-z][a-z-]*")]
    private static partial Regex Flag();

    /// <summary>A command of PLINK's runs to the end of its clause.</summary>
    [GeneratedRegex(@"\bplink2? --.*?(, |\. |$)")]
    private static partial Regex PlinkCommand();

    [GeneratedRegex(@"\b[A-Z][a-z]+Options\.[A-Z]\w+")]
    private static partial Regex Option();
}
