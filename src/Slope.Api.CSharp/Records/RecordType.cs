using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Slope;

/// <summary>Reads the named fields of a JSON object, of a dictionary, or of an object's public properties and fields.</summary>
internal sealed class RecordType
{
    /// <summary>What trimming must keep of a type of records.</summary>
    public const DynamicallyAccessedMemberTypes Members = DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.Interfaces;

    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;

    private readonly MemberInfo[] members = [];

    public RecordType([DynamicallyAccessedMembers(Members)] Type type)
    {
        if (type == typeof(JsonElement) || type.IsAssignableTo(typeof(JsonNode)) || type.IsAssignableTo(typeof(IEnumerable<KeyValuePair<string, object?>>)) || type.IsAssignableTo(typeof(IDictionary)))
        {
            return;
        }

        // Reflection omits the properties that an interface inherits, and trimming would remove them.
        if (type.IsInterface && type.GetInterfaces().Length > 0)
        {
            throw new ArgumentException($"The interface {type.Name} extends others, whose properties cannot be read through it. Use the objects' own type.");
        }

        IEnumerable<MemberInfo> properties = type.GetProperties(Public).Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0);
        members = [.. properties.Concat(type.GetFields(Public)).DistinctBy(member => member.Name)];
        Names = Array.ConvertAll(members, member => member.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? member.Name);
    }

    /// <summary>The names of the members, or null if each record has its own names. The methods that take an index mean one into these.</summary>
    public string[]? Names { get; }

    public Field ValueOf(object record, int index) =>
        Field.Of(members[index] is PropertyInfo property ? property.GetValue(record, BindingFlags.DoNotWrapExceptions, null, null, null) : ((FieldInfo)members[index]).GetValue(record));

    /// <summary>A member's type, apart from being nullable.</summary>
    public Type TypeOf(int index)
    {
        Type declared = members[index] is PropertyInfo property ? property.PropertyType : ((FieldInfo)members[index]).FieldType;
        return Nullable.GetUnderlyingType(declared) ?? declared;
    }

    public string NameInCode(int index) => members[index].Name;

    /// <summary>The fields of a record that has its own names.</summary>
    public static IEnumerable<(string Name, Field Value)> Entries(object record) => record switch
    {
        JsonElement { ValueKind: JsonValueKind.Object } json => json.EnumerateObject().Select(field => (JsonText.Read(() => field.Name), Field.Of(field.Value))),
        JsonElement json => throw new ArgumentException($"A record must be a JSON object, not {json.ValueKind.ToString().ToLowerInvariant()}."),
        JsonNode node => Entries(JsonElement.Parse(node.ToJsonString())),
        IEnumerable<KeyValuePair<string, object?>> entries => entries.Select(entry => (entry.Key, Field.Of(entry.Value))),
        _ => ((IDictionary)record).Keys.Cast<object>().Select(key => (key.ToString() ?? "", Field.Of(((IDictionary)record)[key]))),
    };
}
