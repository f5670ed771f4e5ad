using System.Reflection;
using Microsoft.FSharp.Core;

namespace Slope.Api.Tests;

/// <summary>A C# caller never meets a type of the core or of FSharp.Core.</summary>
public sealed class FSharpTypeTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    [Theory]
    [MemberData(nameof(Libraries.InCSharp), MemberType = typeof(Libraries))]
    public void NoneShowsInAPublicSurface(string library)
    {
        Type[] types = Assembly.Load(library).GetExportedTypes();
        Assert.NotEmpty(types);
        Assert.Empty(types.SelectMany(Leaks));
    }

    [Fact]
    public void TheSearchFindsEachKindOfLeak() =>
        Assert.Equal(["Leaky", "Leaky.Constrained", "Leaky.Parameter", "Leaky.Protected", "Leaky.get_Nested"], Leaks(typeof(Leaky)).Order(StringComparer.Ordinal));

    private static IEnumerable<string> Leaks(Type type) =>
        type.GetMembers(Declared).Where(member => Mentioned(member).Any(IsFSharp)).Select(member => $"{type.Name}.{member.Name}")
            .Concat(type.GetInterfaces().Append(type.BaseType).Concat(Constraints(type.GetGenericArguments())).Any(IsFSharp) ? [type.Name] : []);

    /// <summary>Properties and events are seen through their accessors.</summary>
    private static IEnumerable<Type> Mentioned(MemberInfo member) => member switch
    {
        FieldInfo field when field.IsPublic || field.IsFamily || field.IsFamilyOrAssembly => [field.FieldType],
        MethodBase method when method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly =>
            method.GetParameters().Select(parameter => parameter.ParameterType)
                .Concat(method is MethodInfo info ? [info.ReturnType, .. Constraints(info.GetGenericArguments())] : []),
        _ => [],
    };

    private static IEnumerable<Type> Constraints(Type[] parameters) => parameters.SelectMany(parameter => parameter.GetGenericParameterConstraints());

    private static bool IsFSharp(Type? type) =>
        type is not null && (type.Assembly.GetName().Name!.Contains("FSharp", StringComparison.Ordinal) || IsFSharp(type.GetElementType()) || type.GenericTypeArguments.Any(IsFSharp));

    private abstract class Leaky : List<Core.Penalty>
    {
        public abstract Dictionary<string, FSharpOption<int>[]> Nested { get; }

        internal abstract Core.Penalty Hidden { get; }

        public abstract void Parameter(out Core.Shape shape);

        public abstract void Constrained<T>()
            where T : IComparable<Core.Shape>;

        protected abstract Core.Fit Protected();
    }
}
