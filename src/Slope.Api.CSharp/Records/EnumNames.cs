using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json.Serialization;

namespace Slope;

/// <summary>The level that an enum's member stands for: the name that JSON has for it, or else its own.</summary>
internal static class EnumNames
{
    private static readonly ConcurrentDictionary<Enum, string> Known = new();

    public static string Of(Enum member) => Enum.IsDefined(member.GetType(), member) ? Known.GetOrAdd(member, Declared) : member.ToString();

    public static IEnumerable<string> All(Type type) => Enum.GetValuesAsUnderlyingType(type).Cast<object>().Select(value => Of((Enum)Enum.ToObject(type, value)));

    private static string Declared(Enum member) => member.GetType().GetField(member.ToString())?.GetCustomAttribute<JsonStringEnumMemberNameAttribute>()?.Name ?? member.ToString();
}
