using System.Text.Json.Serialization;
using Slope;

namespace ScoringService;

internal sealed record Description(string? Target, Family Family, IReadOnlyList<string> Columns, IReadOnlyList<Category> Categories);

/// <summary>The members that do not suit the model are null, and are left out of the reply.</summary>
internal sealed record Score(double? Prediction, string? Class, Dictionary<string, double>? Probabilities, Dictionary<string, double>? Responses, IReadOnlyList<string> Warnings);

internal sealed record Refusal(string Error);

/// <summary>Native AOT has no reflection for JSON, so the compiler generates the code that writes each reply.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, UseStringEnumConverter = true)]
[JsonSerializable(typeof(Description))]
[JsonSerializable(typeof(Score[]))]
[JsonSerializable(typeof(Refusal))]
internal sealed partial class Replies : JsonSerializerContext;
