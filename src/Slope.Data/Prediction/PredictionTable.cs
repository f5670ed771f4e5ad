namespace Slope.Data;

/// <summary>Reads from a table the columns that a model uses, and treats each as it was treated for fitting.</summary>
internal static class PredictionTable
{
    /// <summary>Room for unseen levels beside the most that a model can know.</summary>
    private const int MostLevels = 100 * Limits.Levels;

    public static ReadResult Read(Reading reading, RecordReader text, SlopeModel model)
    {
        if (model.FeatureNames.Count > Limits.Columns && reading.Genotypes is null)
        {
            throw reading.Error($"The model has {Printing.Count(model.FeatureNames.Count, "feature")}, which is past the limit for a table. Give it a LIBSVM file.");
        }

        List<ModelInput> inputs = ModelInput.Of(model);
        MissingPolicy policy = reading.Options.Missing ?? (model.FillsMissingWithMeans ? MissingPolicy.Mean : MissingPolicy.Fail);
        var tables = new InputTables(reading, text, keepsEmptyRows: policy != MissingPolicy.Fail);
        Table table = tables.Main;
        CohortGenotypes? genotypes = tables.HasGenotypes ? MatchVariants(reading, model, inputs, tables) : null;
        Column[] calls = reading.Genotypes is null ? [.. genotypes?.Places.Select(place => tables.Data.All[place]) ?? []] : [];
        (ModelInput Input, Column Column)[] matches = new ColumnMatch(reading, model, inputs, tables).Match(table);
        Column[] offsets = model.HasOffset ? [FindOffset(reading, model, tables)] : [];
        Column[] features = [.. matches.Select(match => match.Column)];
        Column[] strata = FindStrata(reading, model, tables) is { } found ? [found] : [];
        Column[] kept = [.. calls, .. features, .. offsets, .. strata];
        if (kept.GroupBy(column => column).FirstOrDefault(same => same.Count() > 1) is { } shared)
        {
            throw reading.Error($"The column {Words.Quote(shared.Key.Name)} would stand for more than one of the model's.");
        }

        Array.ForEach(matches, match => match.Column.Seen = match.Input.Category is null ? match.Input.Seen : null);
        Array.ForEach(offsets, offset => offset.Seen = model.Schema.Seen?[^1]);
        Column[] numeric = [.. calls, .. matches.Where(match => match.Input.Category is null).Select(match => match.Column), .. offsets];
        ReadNumbers(tables, kept, numeric);
        tables.ForEach(kept, SheetDetails.Check);
        Array.ForEach(matches, match => match.Column.Levels = match.Input.Category is null ? null : new Levels(MostLevels));
        Array.ForEach(strata, column => column.Levels = new Levels(MostLevels));
        tables.ForEach([.. features, .. strata], ColumnScan.ReadLevels);
        tables.ForEach(numeric, (own, columns) => NumericColumns.Finish(own, columns, Array.FindAll(tables.All, column => column.Table == own)));
        Array.ForEach(numeric, column => Units.Check(reading, column));
        int[] dropped = MissingCells.Apply(table, policy, [.. calls, .. features], offsets);
        int rows = table.Rows - dropped.Length;
        var builder = new DatasetBuilder(rows, model.Support.Count)
        {
            Genotypes = genotypes is not null && reading.Genotypes is { } bed ? bed.Pack(rows, genotypes.Counts(rows, bed.Reader(tables.Dropped(dropped)))) : null,
        };
        if (genotypes is not null && reading.Genotypes is null)
        {
            foreach (double[] counts in genotypes.Counts(rows, place => tables.Data.All[place].Values))
            {
                builder.Add(counts);
            }
        }

        VariantCoverage? coverage = genotypes?.Report(tables.RowNames(dropped));
        List<string> names = [.. genotypes?.Names ?? [], .. AddFeatures(reading, builder, matches, rows)];
        if (names.Count == 0)
        {
            // A model that is only an intercept uses no column, but the data set needs one to have rows.
            names.Add(model.FeatureNames[0]);
            builder.Add(new double[rows]);
        }

        Column? offset = offsets.FirstOrDefault();
        Dataset data = builder.Build(null, new DatasetOptions { FeatureNames = names, Offsets = offset?.Values, OffsetName = offset?.Name, Strata = strata is [var column] ? KnownLevels.Strata(column, model.Strata, dropped) : null, FillMissingWithMeans = true, RowName = tables.RowNames(dropped) });
        reading.Warnings.AddRange(model.FindWarnings(data));
        return new ReadResult(reading, data, tables.Dropped(dropped)) { Names = tables.Samples, Variants = coverage };
    }

    /// <summary>Takes the variants out of the inputs. A feature that is not surely one is left to a table that has its name.</summary>
    private static CohortGenotypes? MatchVariants(Reading reading, SlopeModel model, List<ModelInput> inputs, InputTables tables)
    {
        ModelVariant[] wanted = [.. ModelVariant.Among(model, inputs).Where(variant => variant.IsCertain || tables.Find(variant.Input.Name, column => column.Table != tables.Main) is null)];
        VariantMatch[] matches = Array.FindAll(
            VariantMatcher.Match(reading, reading.Genotypes?.Variants ?? Variants.OfRaw(tables.Data), wanted),
            match => match.Sources.Length > 0 || match.Wanted.IsCertain || (match.Wanted.IsLikely && tables.Find(match.Name) is null));
        HashSet<ModelInput> variants = [.. matches.Select(match => match.Wanted.Input)];
        inputs.RemoveAll(variants.Contains);
        return matches.Length > 0 ? new CohortGenotypes(reading, model, matches) : null;
    }

    /// <summary>Every row is predicted that can be: one is left out only if it lacks needed phenotypes, or is a summary that lacks needed numbers.</summary>
    private static void ReadNumbers(InputTables tables, Column[] kept, Column[] numeric)
    {
        void Read() => tables.ForEach(kept, (own, columns) => ColumnScan.ReadNumbers(own, Array.FindAll(tables.All, column => column.Table == own), columns));
        tables.Join(own => tables.Supplies(own, kept), kept);
        Read();
        if (!tables.IsJoined && !tables.HasGenotypes && (Array.Exists(kept, column => column.MissingCells > 0) || Array.Exists(numeric, column => column.TextCells > 0)))
        {
            SummaryRows.LeaveOut(tables.Main, numeric, null, Read);
        }
    }

    private static Column FindOffset(Reading reading, SlopeModel model, InputTables columns) =>
        reading.Options.Offset is { } given ? columns.Require("ReadOptions.Offset", given)
        : (model.OffsetName is { } name ? columns.Find(name) : null)
            ?? throw reading.Error($"The model was fitted with an offset{(model.OffsetName is null ? "" : $", {Words.Quote(model.OffsetName)}")}, which the file lacks. Name its column with ReadOptions.Offset.");

    /// <summary>Only survival curves need the strata, so a file may lack them.</summary>
    private static Column? FindStrata(Reading reading, SlopeModel model, InputTables columns) =>
        model.Strata.Count == 0 ? null : reading.Options.Strata is { } given ? columns.Require("ReadOptions.Strata", given) : model.Schema.StrataName is { } name ? columns.Find(name) : null;

    /// <summary>Returns the names of the features that it added.</summary>
    private static IEnumerable<string> AddFeatures(Reading reading, DatasetBuilder builder, (ModelInput Input, Column Column)[] matches, int rows)
    {
        foreach ((ModelInput input, Column column) in matches.Where(match => match.Input.Category is not null))
        {
            KnownLevels.Translate(reading, column, input.Category!);
        }

        Limits.CheckIndicators(reading, rows, matches.Select(match => (match.Column, match.Input.Used.Count)));
        foreach ((ModelInput input, Column column) in matches)
        {
            if (input.Category is null)
            {
                builder.Add(column.Values);
            }
            else
            {
                builder.AddIndicators(column.Values, input.Used.Select(used => used.Level));
            }
        }

        return matches.SelectMany(match => match.Input.Used).Select(used => used.Feature);
    }
}
