namespace Slope.Data;

/// <summary>Reads from a LIBSVM file the features that a model uses. Indices count from 1, unless the model's own counted from 0.</summary>
internal static class PredictionLibsvm
{
    public static ReadResult Read(Reading reading, RecordReader text, SlopeModel model)
    {
        if (model.HasOffset)
        {
            throw reading.Error("The model was fitted with an offset, which a LIBSVM file cannot hold.");
        }

        int first = model.FeatureNames[0] == "0" ? 0 : 1;
        if (model.Schema.Names.AreGiven && first == 1)
        {
            reading.Note($"Took the indices for the model's features in order, with 1 for {Words.Quote(model.FeatureNames[0])}.");
        }

        // A model that is only an intercept uses no feature, but a data set needs one.
        IReadOnlyList<int> features = model.Support.Count > 0 ? model.Support : [0];
        Dictionary<int, int> columns = features.Index().ToDictionary(feature => feature.Item + first, feature => feature.Index);
        var sparse = new SparseRows(reading, new LibsvmLines(reading, text), index => columns.GetValueOrDefault(index, -1), needsLabels: false);
        if (sparse.LeastIndex < first)
        {
            throw reading.Error("The file's indices count from 0, but the model's count from 1. Save both files the same way.");
        }

        if (sparse.GreatestIndex - first >= model.FeatureNames.Count)
        {
            reading.Note($"Passed over the indices above {model.FeatureNames.Count - 1 + first}, which the model has not seen.");
        }

        (int[] starts, int[] rows, double[] values) = sparse.Compress(0, features.Count, _ => { });
        var options = new DatasetOptions { FeatureNames = [.. features.Select(feature => model.FeatureNames[feature])], RowName = LibsvmFile.RowNames(sparse.Dropped) };
        var data = Dataset.FromSparseColumns(sparse.Rows, starts, rows, values, null, options);
        reading.Warnings.AddRange(model.FindWarnings(data));
        return new ReadResult(reading, data, sparse.Dropped);
    }
}
