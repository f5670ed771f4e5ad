using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Slope;

/// <summary>
/// Lets System.Text.Json read and write penalties, splits, priors and goals. Those types name it themselves, so it needs no registering.
/// It is public because generated serializers must be able to create it.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SlopeJsonConverter : JsonConverterFactory
{
    private static readonly Dictionary<Type, JsonConverter> Converters = new()
    {
        [typeof(Penalty)] = new Converter<Penalty>(JsonForms.ReadPenalty, JsonForms.Write),
        [typeof(Split)] = new Converter<Split>(JsonForms.ReadSplit, JsonForms.Write),
        [typeof(Prior)] = new Converter<Prior>(JsonForms.ReadPrior, JsonForms.Write),
        [typeof(DesignGoal)] = new Converter<DesignGoal>(JsonForms.ReadDesignGoal, JsonForms.Write),
        [typeof(PlanGoal)] = new Converter<PlanGoal>(JsonForms.ReadPlanGoal, JsonForms.Write),
        [typeof(Dataset)] = new Converter<Dataset>(_ => throw HoldsRows(), (_, _) => throw HoldsRows()),
    };

    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => Converters.ContainsKey(typeToConvert);

    /// <inheritdoc/>
    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) => Converters[typeToConvert];

    private static NotSupportedException HoldsRows() => new("A data set cannot go into JSON with the options. Leave TuneOptions.Validation or PlanOptions.Reference null, and set it after reading.");

    private sealed class Converter<T>(Func<JsonFields, T> read, Action<JsonFieldWriter, T> write) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return new JsonFields(JsonElement.ParseValue(ref reader)).ReadAll(read);
            }
            catch (Exception failure) when (failure is ArgumentException or InvalidOperationException or FormatException)
            {
                throw new JsonException($"The JSON is not a valid {typeof(T).Name}. {failure.Message}", failure);
            }
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => new JsonFieldWriter(writer, options).Object(null, value, write);
    }
}
