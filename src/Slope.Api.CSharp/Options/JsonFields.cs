using System.Text.Json;

namespace Slope;

/// <summary>Reads the members of a JSON object under any naming policy, and refuses one that nothing reads.</summary>
internal sealed class JsonFields(JsonElement json)
{
    private readonly Dictionary<string, JsonProperty> unread = json.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null).ToDictionary(member => Key(member.Name));

    public T ReadAll<T>(Func<JsonFields, T> read)
    {
        T value = read(this);
        return unread.Count == 0 ? value : throw new ArgumentException($"'{Printing.Plain(unread.Values.First().Name)}' is not one of its settings.");
    }

    public double? OptionalNumber(string name) => Take(name)?.GetDouble();

    public int? OptionalWhole(string name) => Take(name)?.GetInt32();

    public double Number(string name) => Require(name).GetDouble();

    public double[] Numbers(string name) => [.. Require(name).EnumerateArray().Select(number => number.GetDouble())];

    public T Object<T>(string name, Func<JsonFields, T> read) => new JsonFields(Require(name)).ReadAll(read);

    public T[] Objects<T>(string name, Func<JsonFields, T> read) => [.. Require(name).EnumerateArray().Select(item => new JsonFields(item).ReadAll(read))];

    /// <summary>A value of an enum, by its number or by its name under any naming policy.</summary>
    public T Choice<T>(string name)
        where T : struct, Enum
    {
        string given = Key(Require(name).ToString());
        return Array.FindAll(Enum.GetValues<T>(), choice => given == Key(choice.ToString()) || given == choice.ToString("D")) is [var only] ? only
            : throw new ArgumentException($"{name} must be one of {string.Join(", ", Enum.GetNames<T>())}.");
    }

    public bool Has(string name) => unread.ContainsKey(Key(name));

    private JsonElement? Take(string name) => unread.Remove(Key(name), out JsonProperty member) ? member.Value : null;

    private JsonElement Require(string name) => Take(name) ?? throw new ArgumentException($"It lacks {name}.");

    private static string Key(string name) => string.Concat(name.Where(letter => letter is not ('_' or '-'))).ToUpperInvariant();
}
