using System.Text.Json;

namespace Slope.Data;

/// <summary>What pandas says of the columns of a Parquet file that it wrote, beyond their stored types.</summary>
internal sealed class PandasMetadata
{
    private readonly HashSet<string> indices = [];
    private readonly HashSet<string> categoricals = [];
    private readonly HashSet<string> periods = [];

    public PandasMetadata(string? json)
    {
        using var document = JsonDocument.Parse(json ?? "{}");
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
        : indices.Contains(name) || IsUnnamedIndex(name) ? stored with { Aside = ColumnType.Index }
        : categoricals.Contains(name) ? ColumnType.Text
        : periods.Contains(name) ? ColumnType.Time
        : stored;

    private static JsonElement[] Items(JsonDocument document, string key) =>
        document.RootElement.TryGetProperty(key, out JsonElement items) && items.ValueKind == JsonValueKind.Array ? [.. items.EnumerateArray()] : [];

    private static string? Text(JsonElement item, string key) =>
        item.TryGetProperty(key, out JsonElement text) && text.ValueKind == JsonValueKind.String ? text.GetString() : null;
}
