using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Slope;

/// <summary>Writes the members of a JSON object as the serializer's options ask: their names, their enums and their nulls.</summary>
internal sealed class JsonFieldWriter(Utf8JsonWriter writer, JsonSerializerOptions options)
{
    public void Number(string name, double? value)
    {
        if (Begin(name, value is not null))
        {
            writer.WriteNumberValue(value!.Value);
        }
    }

    public void Numbers(string name, IEnumerable<double> values) => Array(name, values, writer.WriteNumberValue);

    public void Objects<T>(string name, IEnumerable<T> items, Action<JsonFieldWriter, T> write) => Array(name, items, item => Object(null, item, write));

    /// <summary>An object, under a name unless it is an item or the root.</summary>
    public void Object<T>(string? name, T? value, Action<JsonFieldWriter, T> write)
    {
        if (name is null || Begin(name, value is not null))
        {
            writer.WriteStartObject();
            write(this, value!);
            writer.WriteEndObject();
        }
    }

    /// <summary>A generated serializer may not know the enum, which then goes by its name.</summary>
    public void Choice<T>(string name, T choice)
        where T : struct, Enum
    {
        Begin(name, hasValue: true);
        if (options.TryGetTypeInfo(typeof(T), out JsonTypeInfo? known))
        {
            JsonSerializer.Serialize(writer, choice, known);
        }
        else
        {
            writer.WriteStringValue(choice.ToString());
        }
    }

    private void Array<T>(string name, IEnumerable<T> items, Action<T> write)
    {
        Begin(name, hasValue: true);
        writer.WriteStartArray();
        foreach (T item in items)
        {
            write(item);
        }

        writer.WriteEndArray();
    }

    /// <summary>Writes a member's name if its value is to follow, and otherwise all that a null member needs.</summary>
    private bool Begin(string name, bool hasValue)
    {
        string spelled = options.PropertyNamingPolicy?.ConvertName(name) ?? name;
        if (hasValue)
        {
            writer.WritePropertyName(spelled);
        }
        else if (options.DefaultIgnoreCondition == JsonIgnoreCondition.Never)
        {
            writer.WriteNull(spelled);
        }

        return hasValue;
    }
}
