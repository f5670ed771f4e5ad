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
        var tables = new InputTables(reading, text, keepsEmptyRows: policy != MissingPolicy.Fail);
        Table table = tables.Main;
        (ModelInput Input, Column Column)[] matches = new ColumnMatch(reading, model, inputs, tables).Match(table);
        Column[] offsets = model.HasOffset ? [FindOffset(reading, model, tables)] : [];
        Column[] features = [.. matches.Select(match => match.Column)];
        Column[] kept = [.. features, .. offsets];
        if (kept.GroupBy(column => column).FirstOrDefault(same => same.Count() > 1) is { } shared)
        {
            throw reading.Error($"The column {Words.Quote(shared.Key.Name)} would stand for more than one of the model's.");
        }

        Array.ForEach(matches, match => match.Column.Seen = match.Input.Seen);
        Array.ForEach(offsets, offset => offset.Seen = model.Schema.Seen?[^1]);
        Column[] numeric = [.. matches.Where(match => match.Input.Category is null).Select(match => match.Column), .. offsets];
        ReadNumbers(tables, kept, numeric);
        Array.ForEach(matches, match => match.Column.Levels = match.Input.Category is null ? null : new Levels(MostLevels));
        tables.ForEach(features, ColumnScan.ReadLevels);
        tables.ForEach(numeric, (own, columns) => NumericColumns.Finish(own, columns, Array.FindAll(tables.All, column => column.Table == own)));
        Array.ForEach(numeric, column => Units.Check(reading, column));
        int[] dropped = MissingCells.Apply(table, policy, features, offsets);
        Dataset data = Assemble(reading, model, matches, offsets.FirstOrDefault(), table.Rows - dropped.Length, tables.RowNames(dropped));
        reading.Warnings.AddRange(model.FindWarnings(data));
        return new ReadResult(reading, data, tables.Dropped(dropped)) { Samples = tables.Samples };
    }

    /// <summary>Every row is predicted that can be: one is left out only if it lacks needed phenotypes, or is a summary that lacks needed numbers.</summary>
    private static void ReadNumbers(InputTables tables, Column[] kept, Column[] numeric)
    {
        void Read() => tables.ForEach(kept, (own, columns) => ColumnScan.ReadNumbers(own, Array.FindAll(tables.All, column => column.Table == own), columns));
        if (Array.Exists(kept, column => column.Table != tables.Main))
        {
            tables.Join();
        }

        Read();
        if (!tables.IsJoined && (Array.Exists(kept, column => column.MissingCells > 0) || Array.Exists(numeric, column => column.TextCells > 0)))
        {
            SummaryRows.LeaveOut(tables.Main, numeric, null, Read);
        }
    }

    private static Column FindOffset(Reading reading, SlopeModel model, InputTables columns) =>
        reading.Options.Offset is { } given ? columns.Require("--offset", given)
        : (model.OffsetName is { } name ? columns.Find(name) : null)
            ?? throw reading.Error($"The model was fitted with an offset{(model.OffsetName is null ? "" : $", {Words.Quote(model.OffsetName)}")}, which the file lacks. Name its column with --offset.");

    private static Dataset Assemble(Reading reading, SlopeModel model, (ModelInput Input, Column Column)[] matches, Column? offset, int rows, Func<int, string> rowName)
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
        var options = new DatasetOptions { FeatureNames = names.Count > 0 ? names : [model.FeatureNames[0]], Offsets = offset?.Values, OffsetName = offset?.Name, FillMissingWithMeans = true, RowName = rowName };
        return Dataset.FromColumns(values.Count > 0 ? values : [new double[rows]], null, options);
    }
}
