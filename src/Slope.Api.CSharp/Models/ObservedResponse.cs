namespace Slope;

/// <summary>A data set's response, in the terms of a model whose predictions it is to be compared with.</summary>
internal static class ObservedResponse
{
    public static bool HoldsProportions(Dataset data, SlopeModel model) =>
        model is { HasSeveralOutputs: false, ClassLabels: ["0", "1"] or ["1", "0"] } && data.Response?.Any(value => value is > 0 and < 1) == true && ClassCoding.HoldsProportions(data);

    /// <summary>Each row's number, or its class's index among the model's.</summary>
    public static double[] Of(Dataset data, SlopeModel model)
    {
        IReadOnlyList<double> response = data.Response ?? throw new ArgumentException("The data set has no response to compare the predictions with.", nameof(data));
        if (model.LastTime is not null && data.Events is null)
        {
            throw new ArgumentException("The data set has no events to compare a Cox model's risks with.", nameof(data));
        }

        if (!data.ResponseNames.Select(FieldMatcher.Key).SequenceEqual(model.ResponseNames.Select(FieldMatcher.Key)))
        {
            throw new ArgumentException("The data set has other responses than the model.", nameof(data));
        }

        if (model.ClassLabels.Count == 0 && data.ClassLabels is not null)
        {
            throw new ArgumentException("The data set's response holds classes, but the model predicts numbers.", nameof(data));
        }

        IReadOnlyList<string> labels = model.ClassLabels;
        var classes = new LevelFinder(labels);
        double Code(double value, int row) => classes.Find(ClassCoding.LabelOf(data, value)) is var index && (index >= 0 || data.Weights?[row] == 0)
            ? Math.Max(0, index)
            : throw new ArgumentException($"The data set has the class '{ClassCoding.LabelOf(data, value)}', which the model does not know.", nameof(data));
        return labels.Count == 0 ? [.. response] : HoldsProportions(data, model) ? ClassCoding.OfProportions([.. response], labels[1]).Codes : [.. response.Select(Code)];
    }
}
