using System.Globalization;
using System.Text.Json;

namespace Slope.Tests.Tuning;

/// <summary>The order of tied features, the smaller model, and the verdict on the model that was chosen.</summary>
public sealed class ReadableAnswerTests
{
    [Fact]
    public void TiedFeaturesAreListedByTheirGradientsWhateverTheFilesOrder()
    {
        string[] Listed(bool reversed) =>
            [.. Run(Table(1, 40, 30, 8, 0.5, reversed), "--lambda 1 --ratio 0.05 --top 1 --tolerance 1e-12 --all").Out.Split('\n').Where(line => line.StartsWith("  x", StringComparison.Ordinal)).Select(line => line.Split(' ')[2])];
        Assert.Equal(Listed(reversed: false), Listed(reversed: true));

        Tool run = Run(Table(1, 40, 30, 8, 0.5), "--lambda 1 --ratio 0.05 --top 1 --json");
        double[] gradients = [.. run.Json.GetProperty("sharedGroups")[0].GetProperty("gradients").EnumerateArray().Select(value => value.GetDouble())];
        Assert.True(gradients.Length > 3);
        Assert.Equal(gradients.OrderDescending(), gradients);

        // At the optimum, the gradients of a group at the top add up to its levels: λ₁, and λ₂ for each other member.
        Assert.Equal(1 + (0.05 * (gradients.Length - 1)), gradients.Sum(), 1e-5);
    }

    [Fact]
    public void AMuchSmallerModelIsShownWithOptionsThatFitIt()
    {
        HashSet<bool> kinds = [];
        for (int seed = 1; seed <= 12; seed++)
        {
            string table = Table(seed, 50, 80, 6, 0.7);
            JsonElement fit = Run(table, "--json").Json;
            JsonElement validation = fit.GetProperty("validation");
            if (validation.TryGetProperty("smaller", out JsonElement smaller))
            {
                string options = smaller.GetProperty("options").GetString()!;
                Assert.Equal(Names(smaller), Names(Run(table, $"{options} --json").Json));
                Assert.InRange(2 * Names(smaller).Length, 2, Names(fit).Length);
                Assert.Contains($"Options that fit it: {options}", Run(table, "").Out, StringComparison.Ordinal);
                kinds.Add(options == "--rule one-se");
            }
            else
            {
                Assert.False(validation.GetProperty("againstNull").GetString() == "better" && validation.GetProperty("againstLasso").GetString() == "within-noise"
                    && Names(fit).Length > 10 && 2 * validation.GetProperty("lassoFeatures").GetInt32() <= Names(fit).Length);
            }
        }

        Assert.Equal(2, kinds.Count);
    }

    [Fact]
    public void TheVerdictIsOnTheModelThatTheRuleChose()
    {
        string[] openings =
        [
            .. from seed in Enumerable.Range(1, 30)
               let table = Table(seed, 60, 10, 1, 0.75)
               where Run(table, "--penalty lasso --json").Json.GetProperty("validation").GetProperty("againstNull").GetString() == "better"
               let chosen = Run(table, "--penalty lasso --rule one-se --json").Json.GetProperty("validation")
               where chosen.GetProperty("heldOutExplained").GetDouble() is > 0.01 and < 0.15
               select Run(table, "--penalty lasso --rule one-se").Out.Split('\n')[0],
        ];

        // With 60 rows and 10 features, the bound asks for 16% of the variance.
        Assert.NotEmpty(openings);
        Assert.All(openings, line => Assert.StartsWith("This model does not beat the intercept beyond the noise, though", line, StringComparison.Ordinal));
    }

    private static string[] Names(JsonElement fit) => [.. fit.GetProperty("coefficients").EnumerateObject().Select(term => term.Name)];

    private static Tool Run(string table, string options) => Tool.Pipe(table, ["fit", "-", "--target", "y", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    /// <summary>Independent normal columns, of which the first few have one effect, beside noise of variance 1.</summary>
    private static string Table(int seed, int rows, int features, int signals, double effect, bool reversed = false)
    {
        var random = new Random(seed);
        string Line(string first, IEnumerable<string> cells) => $"{first},{string.Join(',', reversed ? cells.Reverse() : cells)}\n";
        double Normal() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
        string Row(double[] x) => Line(((effect * x.Take(signals).Sum()) + Normal()).ToString("F4", CultureInfo.InvariantCulture), x.Select(value => value.ToString("F4", CultureInfo.InvariantCulture)));
        return Line("y", Enumerable.Range(0, features).Select(column => $"x{column}")) + string.Concat(Enumerable.Range(0, rows).Select(_ => Row([.. Enumerable.Range(0, features).Select(_ => Normal())])));
    }
}
