using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Slope;

/// <summary>Reads the named fields of a JSON object, of a dictionary, or of an object's public properties.</summary>
internal sealed class RecordType<T>
{
    private readonly PropertyInfo[] properties;

    private RecordType(PropertyInfo[]? properties)
    {
        this.properties = properties ?? [];
        Names = properties?.Select(property => property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? property.Name).ToArray();
    }

    /// <summary>The names of the properties, or null if each record has its own names.</summary>
    public string[]? Names { get; }

    public static RecordType<T> Create([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] Type type) => new(
        type == typeof(JsonElement) || type.IsAssignableTo(typeof(IEnumerable<KeyValuePair<string, object?>>)) || type.IsAssignableTo(typeof(IDictionary)) ? null
        : [.. type.GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0).DistinctBy(property => property.Name)]);

    /// <summary>The value of the property at an index of <see cref="Names"/>.</summary>
    public Field Property(T record, int index) => Field.Of(properties[index].GetValue(record, BindingFlags.DoNotWrapExceptions, null, null, null));

    /// <summary>The name that the property at an index of <see cref="Names"/> has in code.</summary>
    public string PropertyName(int index) => properties[index].Name;

    public IEnumerable<(string Name, Field Value)> Fields(T record) => record switch
    {
        null => throw new ArgumentNullException(nameof(record)),
        _ when Names is not null => Names.Select((name, index) => (name, Property(record, index))),
        JsonElement { ValueKind: JsonValueKind.Object } json => json.EnumerateObject().Select(field => (JsonText.Read(() => field.Name), Field.Of(field.Value))),
        JsonElement json => throw new ArgumentException($"A record must be a JSON object, not {json.ValueKind.ToString().ToLowerInvariant()}.", nameof(record)),
        IEnumerable<KeyValuePair<string, object?>> entries => entries.Select(entry => (entry.Key, Field.Of(entry.Value))),
        _ => ((IDictionary)record).Keys.Cast<object>().Select(key => (key.ToString() ?? "", Field.Of(((IDictionary)record)[key]))),
    };
}
