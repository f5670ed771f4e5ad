using System.Text.Json;
using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>What pandas says of the columns of a Parquet file that it wrote, beyond their stored types.</summary>
internal sealed partial class PandasMetadata
{
    private readonly HashSet<string> indices = [];
    private readonly HashSet<string> categoricals = [];
    private readonly HashSet<string> periods = [];

    public PandasMetadata(Reading reading, string? json)
    {
        using JsonDocument document = Parse(reading, json ?? "{}");
        indices.UnionWith(Items(document, "index_columns").Where(index => index.ValueKind == JsonValueKind.String).Select(index => index.ToString()));
        foreach (JsonElement column in Items(document, "columns"))
        {
            string name = Text(column, "field_name") ?? Text(column, "name") ?? "";
            if (Text(column, "pandas_type") == "categorical")
            {
                categoricals.Add(name);
            }
            else if (Text(column, "numpy_type")?.StartsWith("period", StringComparison.Ordinal) == true)
            {
                periods.Add(name);
            }
        }
    }

    public static bool IsUnnamedIndex(string name) => name.StartsWith("__index_level_", StringComparison.Ordinal);

    public ColumnType Refine(string name, ColumnType stored) =>
        stored.Fault is not null ? stored
        : indices.Contains(name) || IsUnnamedIndex(name) ? stored with { LeftOutAs = ColumnType.Index }
        : categoricals.Contains(name) ? ColumnType.Text
        : periods.Contains(name) ? ColumnType.Time
        : stored;

    /// <summary>Python writes NaN and Infinity, which JSON lacks. The columns are whole even if their description is not.</summary>
    private static JsonDocument Parse(Reading reading, string json)
    {
        try
        {
            return JsonDocument.Parse(StringOrNotFinite().Replace(json, token => token.Value[0] == '"' ? token.Value : "null"), new JsonDocumentOptions { MaxDepth = int.MaxValue });
        }
        catch (JsonException)
        {
            reading.Warn("The description of the columns that pandas saved cannot be read, so a named index counts as a feature, and coded categories as numbers (ReadOptions.Ignore and ReadOptions.Categorical override).");
            return JsonDocument.Parse("{}");
        }
    }

    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""|NaN|-?Infinity", RegexOptions.CultureInvariant)]
    private static partial Regex StringOrNotFinite();

    private static JsonElement[] Items(JsonDocument document, string key) =>
        document.RootElement.ValueKind == JsonValueKind.Object && document.RootElement.TryGetProperty(key, out JsonElement items) && items.ValueKind == JsonValueKind.Array ? [.. items.EnumerateArray()] : [];

    private static string? Text(JsonElement item, string key) =>
        item.ValueKind == JsonValueKind.Object && item.TryGetProperty(key, out JsonElement text) && text.ValueKind == JsonValueKind.String ? text.GetString() : null;
}
