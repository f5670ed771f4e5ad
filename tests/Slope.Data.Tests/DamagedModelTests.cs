using System.Text;
using System.Text.Json.Nodes;

namespace Slope.Data.Tests;

/// <summary>A damaged model file is refused, or else gives a model that can be saved and applied.</summary>
public class DamagedModelTests
{
    private const string Rows = "y,n,k,a,city,o\n1.5,1,u,1,Oslo,0\n4,0,v,2,Bern,1\n2,3,w,3,Oslo,0\n9,2,u,4,Bern,1\n7,9,v,5,Bern,0\n8,4,w,7,Oslo,1\n";

    private static readonly string[] OddValues = ["null", "-1", "0", "1", "2147483647", "1e308", "-1e308", "1e999", "0.5", "\"\"", "\"a\"", "\"city\"", "\"\\ud800\"", "true", "[]", "[null]", "[0]", "{}"];

    private static readonly byte[][] Models =
    [
        Saved(new ReadOptions { Target = "y", Offset = "o" }, Family.Gaussian, Penalty.TwoLevel(0.1, 0.05, Split.Top(1))),
        Saved(new ReadOptions { Target = "n" }, Family.Poisson, Penalty.Bh(0.05, 0.1)),
        Saved(new ReadOptions { Target = "city" }, Family.Binomial, Penalty.Lasso(0.05)),
        Saved(new ReadOptions { Target = "k" }, Family.Multinomial, Penalty.Lasso(0.05)),
    ];

    [Fact]
    public void DamagedBytes() => Seeded.ForAll(500, random => UseOrRefuse(random.Damage(random.Pick(Models))));

    [Fact]
    public void OddValuesInWellFormedJson() => Seeded.ForAll(1000, random =>
    {
        JsonNode root = JsonNode.Parse(random.Pick(Models))!;
        random.Pick([.. Descendants(root)]).ReplaceWith("here");
        UseOrRefuse(Encoding.UTF8.GetBytes(root.ToJsonString().Replace("\"here\"", random.Pick(OddValues), StringComparison.Ordinal)));
    });

    [Fact]
    public void AFileThatIsCutAnywhereIsRefused() =>
        Assert.All(Enumerable.Range(0, Models[0].Length - 1), length => Assert.Throws<InvalidDataException>(() => SlopeModel.Load(new MemoryStream(Models[0], 0, length))));

    [Fact]
    public void ADataFileInAModelsPlaceIsRefusedUnread()
    {
        var data = new MemoryStream(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(Rows, 10_000))));
        Assert.Contains("not a JSON object", Assert.Throws<InvalidDataException>(() => SlopeModel.Load(data)).Message, StringComparison.Ordinal);
        Assert.InRange(data.Position, 0, data.Length / 10);
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (node is JsonObject members ? members.Select(member => member.Value) : node as JsonArray ?? []).OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));

    private static byte[] Saved(ReadOptions options, Family family, Penalty penalty)
    {
        var file = new MemoryStream();
        SlopeRegression.Fit(Files.Read(Rows, options).Dataset, penalty, new FitOptions { Family = family }).Save(file);
        return file.ToArray();
    }

    private static void UseOrRefuse(byte[] file)
    {
        Exception? failure = Record.Exception(() =>
        {
            var model = SlopeModel.Load(new MemoryStream(file));
            model.Save(Stream.Null);
            Dataset rows = DataFile.ReadFor(model, new MemoryStream(Encoding.UTF8.GetBytes(Rows))).Dataset;
            IEnumerable<double> predicted = model.ClassLabels.Count > 0 ? model.PredictProbabilities(rows).SelectMany(row => row) : model.Predict(rows);
            Assert.All(predicted, value => Assert.True(double.IsFinite(value)));
        });
        bool overflows = failure is ArgumentException && failure.Message.Contains("overflows", StringComparison.Ordinal);
        Assert.True(failure is null or InvalidDataException || overflows, $"{failure}\n{Encoding.UTF8.GetString(file)}");
    }
}
