using System.Reflection;

namespace Slope.Api.Tests;

/// <summary>Every project under src but the tool, so a new library is checked without being listed here.</summary>
public static class Libraries
{
    public static string TestFolder { get; } = typeof(Libraries).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "ProjectFolder").Value!;

    public static TheoryData<string> All => [.. Projects("*.?sproj")];

    public static TheoryData<string> InCSharp => [.. Projects("*.csproj")];

    private static IEnumerable<string> Projects(string pattern) =>
        Directory.GetDirectories(Path.Combine(TestFolder, "..", "..", "src"))
            .SelectMany(folder => Directory.GetFiles(folder, pattern))
            .Select(project => Path.GetFileNameWithoutExtension(project))
            .Where(name => name != "Slope.Cli");
}
