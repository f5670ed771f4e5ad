namespace Slope.Data;

/// <summary>Reads from a table the columns that a model uses, and treats each as it was treated for fitting.</summary>
internal static class PredictionTable
{
    /// <summary>Room for unseen levels beside the most that a model can know.</summary>
    private const int MostLevels = 100 * Limits.Levels;

    public static ReadResult Read(Reading reading, RecordReader text, SlopeModel model)
    {
        if (model.FeatureNames.Count > Limits.Columns)
        {
            throw reading.Error($"The model has {Words.Count(model.FeatureNames.Count, "feature")}, which is past the limit for a table. Give it a LIBSVM file.");
        }

        List<ModelInput> inputs = ModelInput.Of(model);
        MissingPolicy policy = reading.Options.Missing ?? (model.FillsMissingWithMeans ? MissingPolicy.Mean : MissingPolicy.Fail);
        var table = new Table(reading, text, inputs.Select(input => input.Name).ToHashSet(), keepsEmptyRows: policy != MissingPolicy.Fail);
        var columns = new ColumnSet(reading, table);
        (ModelInput Input, Column Column)[] matches = new ColumnMatch(reading, model, inputs, columns).Match(table);
        Column[] offsets = model.HasOffset ? [FindOffset(reading, model, columns)] : [];
        Column[] features = [.. matches.Select(match => match.Column)];
        Column[] kept = [.. features, .. offsets];
        if (kept.GroupBy(column => column).FirstOrDefault(same => same.Count() > 1) is { } shared)
        {
            throw reading.Error($"The column {Words.Quote(shared.Key.Name)} would stand for more than one of the model's.");
        }

        ColumnScan.ReadNumbers(reading, table, columns.All, kept);
        Array.ForEach(matches, match => match.Column.Levels = match.Input.Category is null ? null : new Levels(MostLevels));
        ColumnScan.ReadLevels(reading, table, features);
        NumericColumns.Finish(reading, table, Array.FindAll(kept, column => column.Levels is null), columns.All);
        int[] dropped = MissingCells.Apply(reading, table, policy, features, offsets);
        return new ReadResult(Assemble(reading, model, matches, offsets.FirstOrDefault(), table.Rows - dropped.Length), reading.Notices, dropped);
    }

    private static Column FindOffset(Reading reading, SlopeModel model, ColumnSet columns) =>
        reading.Options.Offset is { } given ? columns.Require("--offset", given)
        : (model.OffsetName is { } name ? columns.Find(name) : null)
            ?? throw reading.Error($"The model was fitted with an offset{(model.OffsetName is null ? "" : $", {Words.Quote(model.OffsetName)}")}, which the file lacks. Name its column with --offset.");

    private static Dataset Assemble(Reading reading, SlopeModel model, (ModelInput Input, Column Column)[] matches, Column? offset, int rows)
    {
        Limits.CheckTable(reading, rows, model.Support.Count);
        (List<string> names, List<double[]> values) = ([], []);
        foreach ((ModelInput input, Column column) in matches)
        {
            if (input.Category is { } category)
            {
                KnownLevels.Translate(reading, column, category);
            }

            names.AddRange(input.Used.Select(used => used.Feature));
            values.AddRange(input.Used.Select(used => input.Category is null ? column.Values : Levels.Indicator(column.Values, used.Level)));
        }

        // A model that is only an intercept uses no column, but the data set needs one to have rows.
        var options = new DatasetOptions { FeatureNames = names.Count > 0 ? names : [model.FeatureNames[0]], Offsets = offset?.Values, OffsetName = offset?.Name, FillMissingWithMeans = true };
        return Dataset.FromColumns(values.Count > 0 ? values : [new double[rows]], null, options);
    }
}
