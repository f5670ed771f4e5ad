using System.Reflection;
using Microsoft.FSharp.Core;

namespace Slope.Api.Tests;

/// <summary>One word names one type.</summary>
public sealed class NameTests
{
    private static readonly Assembly Core = typeof(Core.Fit).Assembly;

    [Fact]
    public void NoTwoTypesOfTheCoreShareAName()
    {
        SourceConstructFlags[] kinds = [SourceConstructFlags.RecordType, SourceConstructFlags.SumType, SourceConstructFlags.ObjectType];
        Type[] types = [.. Core.GetTypes().Where(type => kinds.Contains(KindOf(type)) && KindOf(type.DeclaringType) != SourceConstructFlags.SumType)];
        Assert.Contains(types, type => type.Name == "Problem");
        Assert.Empty(types.GroupBy(type => type.Name).Where(same => same.Count() > 1).Select(same => string.Join(" and ", same)));
    }

    /// <summary>F# takes such a name from the namespace that was opened last, so the F# guide lists them.</summary>
    [Fact]
    public void OnlyThreeTypesShareMembersBetweenTheCoreAndTheFacade()
    {
        static IEnumerable<(string Type, string Member)> Paths(Assembly library) =>
            from type in library.GetExportedTypes()
            from member in type.GetMembers(BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly)
            where !member.Name.StartsWith("op_", StringComparison.Ordinal)
            select (type.Name.Replace("Module", "", StringComparison.Ordinal), member.Name);

        IEnumerable<string> shared = Paths(Core).Intersect(Paths(typeof(Dataset).Assembly)).Select(path => path.Type).Distinct();
        Assert.Equal(["Family", "Metric", "Split"], shared.Order(StringComparer.Ordinal));
    }

    private static SourceConstructFlags KindOf(Type? type) =>
        (type?.GetCustomAttribute<CompilationMappingAttribute>(inherit: false)?.SourceConstructFlags ?? SourceConstructFlags.None) & SourceConstructFlags.KindMask;
}
