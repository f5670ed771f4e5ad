using System.Text.Json.Serialization;
using Slope;

namespace Exercise;

internal enum Ward
{
    [JsonStringEnumMemberName("N/1")]
    North,
    South,
    East,
}

internal sealed record Patient(double? Age, float Dose, Ward Ward, string Smoker, double Cost, bool Relapsed)
{
    public static Patient Draw(Random random)
    {
        (double age, float dose, var ward) = (random.Next(20, 80), random.NextSingle(), (Ward)random.Next(3));
        double cost = 1 + (0.05 * age) + (2 * dose) + (int)ward + random.NextDouble();
        return new(random.Next(20) == 0 ? null : age, dose, ward, random.Next(2) == 0 ? "yes" : "no", cost, cost + (3 * random.NextDouble()) > 7.5);
    }
}

[JsonSerializable(typeof(TuneOptions))]
[JsonSerializable(typeof(PlanOptions))]
[JsonSerializable(typeof(PlanGoal))]
[JsonSerializable(typeof(DesignGoal))]
internal sealed partial class Generated : JsonSerializerContext;
