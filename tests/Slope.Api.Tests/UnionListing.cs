using System.Reflection;
using Microsoft.FSharp.Reflection;

namespace Slope.Api.Tests;

/// <summary>The cases of F# unions with their fields, which the API generator leaves out as compiler-generated.</summary>
internal static class UnionListing
{
    public static string Of(Assembly library) => string.Concat(
        library.GetExportedTypes()
            .Where(type => FSharpType.IsUnion(type, null) && type.BaseType == typeof(object))
            .OrderBy(type => type.FullName, StringComparer.Ordinal)
            .Select(union => $"union {union.FullName}\n{string.Concat(FSharpType.GetUnionCases(union, null).Select(Case))}"));

    private static string Case(UnionCaseInfo choice) =>
        $"    | {choice.Name}{(choice.GetFields() is [_, ..] fields ? $" of {string.Join(" * ", fields.Select(field => $"{field.Name}: {Name(field.PropertyType)}"))}" : "")}\n";

    private static string Name(Type type) =>
        type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(Name))}>" : type.FullName!;
}
