using System.Reflection;
using PublicApiGenerator;

namespace Slope.Api.Tests;

/// <summary>What is public stays for good, so each change to it must also be made in a checked-in listing.</summary>
public sealed class ListingTests
{
    private const string Rewrite = "SLOPE_UPDATE_API";

    private static readonly ApiGeneratorOptions Options = new()
    {
        IncludeAssemblyAttributes = false,
        DenyNamespacePrefixes = [],
        ExcludeAttributes =
        [
            "Microsoft.FSharp.Core.CompilationArgumentCountsAttribute",
            "Microsoft.FSharp.Core.CompilationMappingAttribute",
            "Microsoft.FSharp.Core.StructuredFormatDisplayAttribute",
            "System.Diagnostics.CodeAnalysis.DynamicDependencyAttribute",
            "System.Diagnostics.DebuggerDisplayAttribute",
            "System.Diagnostics.DebuggerTypeProxyAttribute",
        ],
    };

    [Theory]
    [MemberData(nameof(Libraries.All), MemberType = typeof(Libraries))]
    public void ThePublicApiIsTheListedOne(string library)
    {
        string path = Path.Combine(Libraries.TestFolder, "Listings", $"{library}.txt");
        string api = Assembly.Load(library).GeneratePublicApi(Options).ReplaceLineEndings("\n").TrimEnd() + "\n" + UnionListing.Of(Assembly.Load(library));
        if (Environment.GetEnvironmentVariable(Rewrite) == "1")
        {
            File.WriteAllText(path, api);
        }

        string listed = File.Exists(path) ? File.ReadAllText(path).ReplaceLineEndings("\n") : "";
        Assert.True(api == listed, $"The public API of {library} is not the listed one. If that is meant, run the tests with {Rewrite}=1 and review the diff.\n{Lines("+", api, listed)}{Lines("-", listed, api)}");
    }

    private static string Lines(string mark, string text, string without) =>
        string.Concat(text.Split('\n').Except(without.Split('\n')).Take(20).Select(line => $"{mark} {line.Trim()}\n"));
}
