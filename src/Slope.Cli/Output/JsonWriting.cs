namespace Slope.Cli;

/// <summary>Writes the members that the commands' JSON is made of, each with its brackets.</summary>
internal static class JsonWriting
{
    /// <summary>A number, or null if there is none or it is not finite.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    /// <summary>Numbers as members of the current object. One that is null is left out.</summary>
    public static void WriteNumbers(this Utf8JsonWriter json, params ReadOnlySpan<(string Key, double? Value)> numbers)
    {
        foreach ((string key, double? value) in numbers)
        {
            if (value is { } number)
            {
                json.WriteNumber(key, number);
            }
        }
    }

    /// <summary>An object of numbers. One that is null or not finite is written as null.</summary>
    public static void WriteObject(this Utf8JsonWriter json, string key, params ReadOnlySpan<(string Key, double? Value)> numbers)
    {
        json.WriteStartObject(key);
        foreach ((string name, double? value) in numbers)
        {
            json.WriteNumberOrNull(name, value);
        }

        json.WriteEndObject();
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeValue)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            writeValue(item);
        }

        json.WriteEndArray();
    }

    /// <summary>An array with an object for each item.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeMembers) => json.WriteArray(key, items, item =>
    {
        json.WriteStartObject();
        writeMembers(item);
        json.WriteEndObject();
    });

    /// <summary>An array of strings, or nothing if they are null.</summary>
    public static void WriteTexts(this Utf8JsonWriter json, string key, IEnumerable<string>? texts)
    {
        if (texts is not null)
        {
            json.WriteArray(key, texts, json.WriteStringValue);
        }
    }
}
