using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Slope.Data;

namespace Slope.Tests;

public partial class OptionsJsonTests
{
    private static readonly Penalty[] Penalties =
    [
        Penalty.Lasso(0.1),
        Penalty.TwoLevel(0.3, 0.1, Split.Top(5)).WithRidge(0.01),
        Penalty.TwoLevel(0.7, 0.1, Split.Fraction(0.3)),
        Penalty.Bh(1, 0.2),
        Penalty.Gaussian(1, 0.2, 50),
        Penalty.Gaussian(1),
        Penalty.Uniform(2),
        Penalty.Oscar(1, 0.5, 0.1),
        Penalty.Levels(1, [(1, Split.Top(2)), (0.5, Split.Fraction(0.1))], 0.2),
        Penalty.Custom(1, [3, 2, 1]),
    ];

    private static readonly JsonSerializerOptions[] Styles =
    [
        JsonSerializerOptions.Default,
        JsonSerializerOptions.Web,
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) } },
    ];

    public static TheoryData<Type> AllOptions => [.. new[] { typeof(FitOptions), typeof(ReadOptions), typeof(Slope.Reports.Report) }.SelectMany(type => type.Assembly.GetExportedTypes()).Where(type => type.Name.EndsWith("Options", StringComparison.Ordinal) && type != typeof(DatasetOptions))];

    [Theory]
    [MemberData(nameof(AllOptions))]
    public void OptionsComeBackEqualWithEverySettingChanged(Type type)
    {
        object options = Activator.CreateInstance(type)!;
        AssertComesBack(options);
        foreach (PropertyInfo setting in type.GetProperties().Where(setting => setting.CanWrite))
        {
            setting.SetValue(options, Another(setting.PropertyType, setting.GetValue(options)));
        }

        Assert.NotEqual(Activator.CreateInstance(type), options);
        AssertComesBack(options);
    }

    [Fact]
    public void PenaltiesAndGoalsComeBackEqual() =>
        Assert.All([.. Penalties, DesignGoal.LeastMse, DesignGoal.Tpp(0.7), DesignGoal.Fdp(0.1), PlanGoal.Discoveries(3), PlanGoal.Power(0.8), (object)PlanGoal.Explained(0.4)], AssertComesBack);

    [Fact]
    public void PriorsComeBackWithTheirQuantiles() => Assert.All([Prior.Constant(2), Prior.Uniform(1, 2), Prior.Normal(1, 3), Prior.Atoms((-1, 0.25), (4, 0.75))], prior =>
    {
        Prior back = JsonSerializer.Deserialize<PlanOptions>(JsonSerializer.Serialize(new PlanOptions { Prior = prior }))!.Prior!;
        Assert.Equal((prior.Quantile(0.2), prior.Quantile(0.9)), (back.Quantile(0.2), back.Quantile(0.9)));
    });

    [Fact]
    public void AGeneratedSerializerNeedsNoConverterOfItsOwn()
    {
        var options = new TuneOptions { Shape = Penalties[8], Splits = [Split.Top(3)], Keep = ["age"], Intercept = false };
        Assert.Equal(options, JsonSerializer.Deserialize(JsonSerializer.Serialize(options, Generated.Default.TuneOptions), Generated.Default.TuneOptions));
    }

    [Fact]
    public void SettingsThatAreLeftOutKeepTheirDefaults()
    {
        var expected = new TuneOptions { Folds = 10, Shape = Penalty.TwoLevel(1, 0.5, Split.Top(3)) };
        const string Json = """{"Folds":10,"Shape":{"kind":"two-level","lambda":1,"ratio":0.5,"split":{"count":3}}}""";
        Assert.Equal(expected, JsonSerializer.Deserialize<TuneOptions>(Json));
    }

    [Fact]
    public void APenaltyIsWrittenAsItsProperties() =>
        Assert.Equal("""{"Kind":1,"Lambda":0.1,"Ratio":1,"Split":null,"Q":null,"Ridge":0}""", JsonSerializer.Serialize(Penalty.Lasso(0.1)));

    [Theory]
    [InlineData("""{"Kind":"Lasso","Lambda":-1}""", "not negative")]
    [InlineData("""{"Kind":"Lasso","Lambda":1,"Rigde":1}""", "'Rigde' is not one of its settings")]
    [InlineData("""{"Kind":"TwoLevel","Lambda":1,"Ratio":0.5}""", "lacks Split")]
    [InlineData("""{"Kind":"Net","Lambda":1}""", "Kind must be one of")]
    [InlineData("[]", "not a valid Penalty")]
    public void ABadPenaltyIsRefused(string json, string fault) =>
        Assert.Contains(fault, Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Penalty>(json)).Message, StringComparison.Ordinal);

    [Fact]
    public void ADataSetIsNotDroppedSilently() =>
        Assert.Throws<NotSupportedException>(() => JsonSerializer.Serialize(new TuneOptions { Validation = Dataset.FromRows(new double[1, 1], null) }));

    private static void AssertComesBack(object value) =>
        Assert.All(Styles, style => Assert.Equal(value, JsonSerializer.Deserialize(JsonSerializer.Serialize(value, style), value.GetType(), style)));

    /// <summary>A value other than the default. A setting of a new type fails here until it has one.</summary>
    private static object? Another(Type type, object? usual)
    {
        object[] values =
        [
            !Equals(usual, true), 1251, 0.37, "text", ';', System.Text.Encoding.Latin1, Penalties[1], Penalties, new RandomDesign { Rho = 0.2 },
            new[] { "a", "b" }, new[] { 0.1, 0.2 }, new[] { 1, 2 }, new[] { Split.Top(2), Split.Fraction(0.5) },
            new Dictionary<string, double> { ["b"] = 2, ["a"] = 1 }, new Dictionary<string, string> { ["a"] = "g" },
        ];
        type = Nullable.GetUnderlyingType(type) ?? type;
        return type == typeof(Dataset) || type == typeof(Prior) ? null : type.IsEnum ? Enum.GetValues(type).GetValue(1) : values.First(type.IsInstanceOfType);
    }

    [JsonSerializable(typeof(TuneOptions))]
    private sealed partial class Generated : JsonSerializerContext;
}
