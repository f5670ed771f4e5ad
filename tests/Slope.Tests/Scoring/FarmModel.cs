using System.Text.Json;
using Slope.Tests.Fitting;

namespace Slope.Tests.Scoring;

/// <summary>A model that the tool fitted to the farm's table, with what the tool predicts from it.</summary>
internal sealed class FarmModel : IDisposable
{
    /// <summary>The farm's rows, and then rows with a far-out value, missing values, and levels that are respelled or new.</summary>
    public static readonly string NewRows = Farm.Csv + """
        200,1,1,1,1,1,clay,0,no,0,low,1,0.1,1,1
        ,1,NA,1,1,1,loam,0,no,0,low,1,0.2,1,1
        0.5,1,1,1,1,1,,0,no,0,low,1,0.3,1,1
        0.5,1,1,1,1,1, SAND,0,no,0,low,1,0,2,1
        0.5,1,1,1,1,1,peat,0,no,0,low,1,0,2,1

        """;

    private readonly Scratch scratch = new();

    public FarmModel(string options)
    {
        Tool fitted = Farm.Run("fit", options, "--out", Path);
        Assert.True(fitted.ExitCode == 0, fitted.Error);
        Model = SlopeModel.Load(Path);
    }

    public string Path => scratch.PathOf("model.json");

    public SlopeModel Model { get; }

    public JsonElement Predict(string csv, params string[] more) => Tool.Pipe(csv, ["predict", Path, "-", "--json", .. more]).Json;

    public static double[] Numbers(JsonElement row) => row.ValueKind == JsonValueKind.Array ? [.. row.EnumerateArray().Select(number => number.GetDouble())] : [row.GetDouble()];

    public void Dispose() => scratch.Dispose();
}
