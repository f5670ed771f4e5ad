namespace Slope;

/// <summary>Matches new data to a model's features.</summary>
internal static class Predictions
{
    public static double[][] Means(SlopeModel model, Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (model.HasOffset != (data.Offsets is not null))
        {
            throw new ArgumentException(model.HasOffset ? "The model was fitted with offsets, so the rows need theirs." : "The rows have offsets, but the model was fitted without any.", nameof(data));
        }

        return Core.FitModule.means(Linear(model, data, data.Offsets), model.Fit).OrThrow();
    }

    /// <summary>The linear predictors, one output after another.</summary>
    public static double[] Linear(SlopeModel model, Dataset data, IReadOnlyList<double>? offsets)
    {
        FSharpFunc<int, int> columnOf = FuncConvert.FromFunc(ColumnOf(model, data));
        double[] linear = Core.FitModule.linearFilled(data.Matrix, columnOf, offsets.ToArrayOption(), model.Fit);
        if (model.FarSlopes is { } slopes)
        {
            Core.Fitting.FarValues.apply(data.Matrix, columnOf, Extrapolation.Limits(model, slopes), model.Fit, linear);
        }

        return linear;
    }

    public static Func<int, int> ColumnOf(SlopeModel model, Dataset data)
    {
        FeatureNames names = model.Schema.Names;
        string? absent = data.Names.AreGiven ? model.Support.Select(feature => names[feature]).FirstOrDefault(name => data.Names.Find(name) is null) : null;
        if (data.Names.AreGiven && absent is null)
        {
            return feature => data.Names.Find(names[feature])!.Value;
        }

        if (absent is not null && names.AreGiven)
        {
            throw new ArgumentException($"The model uses the feature '{absent}', which the data lacks.", nameof(data));
        }

        return data.Features == names.Count
            ? feature => feature
            : throw new ArgumentException($"The model has {names.Count} features, but the rows have {data.Features}.", nameof(data));
    }
}
