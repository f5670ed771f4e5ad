using System.Text.Json;
using Slope.Data;

namespace Slope.Tests.Fitting;

public class ModelFileTests
{
    private static readonly string Saved = Path.Combine(AppContext.BaseDirectory, "Fitting", "Saved");

    /// <summary>Each was saved by the options beside it, with the predictions that it made then. Never write these files again.</summary>
    public static TheoryData<string, string> Kinds => new()
    {
        { "v1-gaussian", "--target yield --lambda 0.2 --ratio 0.3 --top 2 --missing mean --na -999" },
        { "v1-relaxed", "--target yield --lambda 0.2 --ratio 0.3 --split 0.25 --relax --non-negative --keep b" },
        { "v1-binomial", "--target sick --lambda 0.03 --penalty bh --q 0.2 --weights plots" },
        { "v1-poisson", "--target pests --family poisson --lambda 0.1 --penalty levels --levels 1@1,0.6@0.3,0.2 --offset area" },
        { "v1-multinomial", "--target grade --lambda 0.01 --penalty oscar --theta 1,0.2" },
        { "v1-custom", "--target yield --lambda 0.02 --penalty custom --sequence 9,8,7,6,5,4,3,2,1 --no-intercept --no-standardize" },
        { "v1-gaussian-shape", "--target yield --fdr 0.1" },
        { "v1-uniform", "--target yield --lambda 0.2 --penalty uniform" },
        { "v1-lasso", "--target yield --lambda 0.2 --penalty lasso" },
        { "v2-poisson", "--target pests --family poisson --lambda 0.1 --ratio 0.5 --top 2 --offset area" },
        { "v2-cox", "--target pests --event ended --lambda 0.1 --ratio 0.5 --top 2 --ridge 0.2" },
        { "v2-tweedie", "--target pests --family tweedie --power 1.3 --lambda 0.1 --penalty lasso" },
        { "v2-blend", "--target yield --rule blend --lambda 0.1 --ratio 0.5,1 --top 2" },
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AReleasedFileOpensWholeAndPredictsAsItDid(string name, string options)
    {
        using var scratch = new Scratch();
        string file = Path.Combine(Saved, $"{name}.json");
        SlopeModel model = SlopeModel.Load(file);
        model.Save(scratch.PathOf("again.json"));
        Assert.Equal(File.ReadAllText(file), File.ReadAllText(scratch.PathOf("again.json")));

        double[] then = JsonSerializer.Deserialize<Dictionary<string, double[]>>(File.ReadAllText(Path.Combine(Saved, "predictions.json")))![name];
        Assert.Equal(then, Predictions(file).Take(then.Length), (a, b) => Math.Abs(a - b) < 1e-12);

        Assert.Equal(model.Objective, Farm.Run("fit", $"{options} --json --out", scratch.PathOf("new.json")).Json.GetProperty("objective").GetDouble(), 2e-6 * model.Objective);
        Assert.Equal(model.Penalty.WithLambda(1), SlopeModel.Load(scratch.PathOf("new.json")).Penalty.WithLambda(1));
    }

    [Fact]
    public void AReleasedFileRemembersHowItsNumbersWereWritten()
    {
        Tool run = Tool.Pipe("price;dose\n1.200;20 %\n2.400;20 %\n", "predict", Path.Combine(Saved, "v2-notation.json"), "-", "--json");
        Assert.Equal([1.4, 2.6], run.Json.GetProperty("predictions").EnumerateArray().Select(value => value.GetDouble()), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Contains("as percentages", Tool.Pipe("price;dose\n1.200;20\n", "predict", Path.Combine(Saved, "v2-notation.json"), "-").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ASparseGroupedModelWithNumberedFeaturesOpens()
    {
        SlopeModel model = SlopeModel.Load(Path.Combine(Saved, "v1-sparse-groups.json"));
        Assert.Equal(["1", "2", "3"], model.FeatureNames);
        Assert.Equal(model.Intercept + (2 * model.Coefficients[1]), model.Predict(new double[,] { { 0, 2, 0 } })[0], 1e-15);
        Assert.Equal([0, 1, 2], model.Support);
    }

    [Fact]
    public void ALoadedModelPredictsTheSameBits()
    {
        using var scratch = new Scratch();
        SlopeModel model = SlopeRegression.Tune(Dataset.FromRows(Farm.X, Farm.Y)).Model;
        model.Save(scratch.PathOf("model.json"));
        Assert.Equal(model.Predict(Farm.X), SlopeModel.Load(scratch.PathOf("model.json")).Predict(Farm.X));
    }

    [Fact]
    public void TheModelRemembersWhatMarksAMissingCell()
    {
        using var scratch = new Scratch();
        SlopeModel model = SlopeModel.Load(Path.Combine(Saved, "v1-gaussian.json"));
        double[] predictions = model.Predict(DataFile.ReadFor(model, scratch.Write("new.csv", "a,b,c,d,e,f,soil\n-999,1,1,1,1,1,clay\n,1,1,1,1,1,clay\n5,1,1,1,1,1,clay\n")).Dataset);
        Assert.Equal(predictions[1], predictions[0]);
        Assert.NotEqual(predictions[2], predictions[0]);
    }

    [Fact]
    public void ALaterVersionIsRefusedAsSuch()
    {
        using var scratch = new Scratch();
        string later = scratch.Write("later.json", File.ReadAllText(Path.Combine(Saved, "v1-lasso.json")).Replace("\"version\": 1", "\"version\": 4", StringComparison.Ordinal));
        Assert.Contains("Update Slope", Assert.Throws<InvalidDataException>(() => SlopeModel.Load(later)).Message);
    }

    private static IEnumerable<double> Predictions(string model) =>
        Tool.Pipe(Farm.Csv, "predict", model, "-", "--json").Json.GetProperty("predictions").EnumerateArray()
            .SelectMany(row => row.ValueKind == JsonValueKind.Array ? row.EnumerateArray().ToArray() : [row])
            .Select(value => value.GetDouble());
}
