namespace Slope.ML;

/// <summary>η = bias + weights·x, in ML.NET's single precision.</summary>
internal sealed record LinearPredictor(float[] Weights, float Bias)
{
    /// <summary>An η that gives a class the probability 0, and with which no sum overflows.</summary>
    private const float Impossible = -1e30f;

    /// <summary>That of one class of a multinomial model, or else the only one.</summary>
    public static LinearPredictor Of(SlopeModel model, int classIndex = 0) =>
        new(Array.ConvertAll(model.CoefficientsOf(classIndex), ToSingle), ToSingle(model.Intercepts[classIndex]));

    /// <summary>One for each of the classes, also for those that the model never saw.</summary>
    public static LinearPredictor[] OfClasses(SlopeModel model, IEnumerable<string> classes)
    {
        var absent = new LinearPredictor(new float[model.FeatureNames.Count], Impossible);
        List<string> fitted = [.. model.ClassLabels];
        return [.. classes.Select(name => fitted.IndexOf(name) is >= 0 and int index ? Of(model, index) : absent)];
    }

    private static float ToSingle(double value) =>
        float.IsFinite((float)value) ? (float)value : throw new ArgumentException("A coefficient is too large for ML.NET's single precision. Rescale the features.");
}
