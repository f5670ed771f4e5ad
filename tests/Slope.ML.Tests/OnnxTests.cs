using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Slope.ML.Tests;

public sealed class OnnxTests : Pipelines
{
    public OnnxTests() =>
        Assert.True(Environment.GetEnvironmentVariable("ORT_DISABLE_TELEMETRY") == "1", "Run with tests/tests.runsettings, or ONNX Runtime would send telemetry.");

    [Theory]
    [MemberData(nameof(Trainers))]
    public void OnnxRuntimeGivesTheSameOutputs(Family family)
    {
        var trained = Train(family);
        AssertSameOutputs(trained, trained.Transform(Data));
        AssertSameOutputs(Reloaded(trained, Data), trained.Transform(Data));
        Rows.AssertClose(Means(trained.LastTransformer.Model), Numbers(Export(trained), family == Family.Binomial ? "Probability" : "Score"), SinglePrecision);
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void ATunedPipelineWithTextExports(Family family)
    {
        var trained = Prepare(family)
            .Append(Ml.Transforms.Categorical.OneHotEncoding("Cities", "City"))
            .Append(Ml.Transforms.Concatenate("Features", "Features", "Cities"))
            .Append(Tuned(family, new TuneOptions { Shape = TwoLevels, Folds = 3 }))
            .Fit(Data);
        AssertSameOutputs(trained, trained.Transform(Data));
    }

    [Fact]
    public void ATweedieModelExports()
    {
        var trained = Prepare(Family.Tweedie).Append(Fixed(Family.Tweedie, options: new FitOptions { Family = Family.Tweedie })).Fit(Data);
        Rows.AssertClose(Means(trained.LastTransformer.Model), Numbers(Export(trained), "Score"), SinglePrecision);
    }

    [Fact]
    public void TwoKeysAndAnAbsentClassExport()
    {
        IDataView twoClasses = Ml.Data.LoadFromEnumerable(Table.Where(row => row.Grade != "fair"));
        foreach (IDataView known in new[] { twoClasses, Data })
        {
            var prepare = Prepare(Family.Multinomial).Fit(known);
            var trained = prepare.Append(Fixed(Family.Multinomial).Fit(prepare.Transform(twoClasses)));
            AssertSameOutputs(trained, trained.Transform(Data));
        }
    }

    [Fact]
    public void PredictedKeysBecomeTextAgain()
    {
        var trained = Prepare(Family.Multinomial).Append(Fixed(Family.Multinomial)).Append(Ml.Transforms.Conversion.MapKeyToValue("PredictedLabel")).Fit(Data);
        Assert.Equal(trained.Transform(Data).GetColumn<string>("PredictedLabel"), Run<string>(Export(trained), "PredictedLabel"));
    }

    private static NamedOnnxValue Input<T>(string name, IEnumerable<T> values)
    {
        T[] column = [.. values];
        return NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(column, [column.Length, 1]));
    }

    private void AssertSameOutputs(ITransformer model, IDataView expected)
    {
        byte[] onnx = Export(model);
        Rows.AssertClose(Values(expected), Numbers(onnx, "Score"), SinglePrecision);
        switch (expected.Schema.GetColumnOrNull("PredictedLabel")?.Type)
        {
            case BooleanDataViewType:
                Rows.AssertClose(Values(expected, "Probability"), Numbers(onnx, "Probability"), SinglePrecision);
                Assert.Equal(expected.GetColumn<bool>("PredictedLabel"), Run<bool>(onnx, "PredictedLabel"));
                break;
            case KeyDataViewType:
                Assert.Equal(expected.GetColumn<uint>("PredictedLabel"), Run<uint>(onnx, "PredictedLabel"));
                break;
        }
    }

    private byte[] Export(ITransformer model)
    {
        using var stream = new MemoryStream();
        Ml.Model.ConvertToOnnx(model, Data, stream);
        return stream.ToArray();
    }

    private IEnumerable<double> Numbers(byte[] onnx, string column) => Run<float>(onnx, column).Select(value => (double)value);

    /// <summary>The graph has an input for each column of the data, and calls the output of a column "column.output".</summary>
    private T[] Run<T>(byte[] onnx, string column)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_ERROR };
        using var session = new InferenceSession(onnx, options);
        IDataView data = Data;
        NamedOnnxValue[] inputs = [.. data.Schema.Select(input => input.Type switch
        {
            TextDataViewType => Input(input.Name, data.GetColumn<string>(input)),
            BooleanDataViewType => Input(input.Name, data.GetColumn<bool>(input)),
            _ => Input(input.Name, data.GetColumn<float>(input)),
        })];
        using var outputs = session.Run(inputs, [column + ".output"]);
        return [.. outputs[0].AsEnumerable<T>()];
    }
}
