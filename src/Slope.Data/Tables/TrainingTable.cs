namespace Slope.Data;

/// <summary>Reads a table for fitting: every column that the options do not claim is a feature, if it can be one.</summary>
internal sealed class TrainingTable
{
    private readonly Reading reading;
    private readonly Table table;
    private readonly Roles roles;

    private TrainingTable(Reading reading, RecordReader text)
    {
        this.reading = reading;
        table = new Table(reading, text, reading.Options.Target is { } target ? [target] : []);
        roles = new Roles(reading, table);
    }

    public static ReadResult Read(Reading reading, RecordReader text) => new TrainingTable(reading, text).Read();

    private ReadResult Read()
    {
        Column[] used = [.. roles.Others, .. roles.Features];
        ColumnScan.ReadNumbers(reading, table, roles.Labels is { } labels ? [labels, .. used] : used, used);
        if (roles.Labels?.MissingCells < table.Rows && reading.Options.RowLabels is null)
        {
            reading.Note("Took the unnamed first column for row labels, not a feature (--row-labels no overrides).");
        }

        ReadText(used);
        if (IsGuessedText(roles.Target) && TextColumns.AreIdentifiers(roles.Target, table.Rows))
        {
            throw table.Refuse(roles.Target, cell => cell.Has(Traits.Text), "is not a number, and too few rows share a value for the target to be classes (--categorical overrides).");
        }

        Column? dates = roles.Order is { } order && order.Has(Traits.Text) ? order : null;
        if (dates is not null)
        {
            OrderColumn.ReadDates(reading, table, dates);
        }

        LeaveOutUnusable();
        NumericColumns.Finish(reading, table, [.. roles.Others.Concat(roles.Features).Where(column => column.Levels is null && column != dates)], used);
        if (roles.Weights is { } weights && Array.Exists(weights.Values, weight => weight < 0))
        {
            throw table.Refuse(weights, cell => cell.Value < 0, "is negative, and a weight cannot be.");
        }

        MissingPolicy policy = reading.Options.Missing ?? MissingPolicy.Fail;
        int[] dropped = MissingCells.Apply(reading, table, policy, roles.Features, roles.Others);
        return new ReadResult(Assemble(policy, dropped), reading.Notices, dropped, roles.Fold is { } fold ? Folds(fold) : null);
    }

    private bool MayHaveManyLevels(Column column) => roles.Categorical.Contains(column) || column == roles.Fold || column == roles.Target;

    private void ReadText(Column[] used)
    {
        Column[] texts = Array.FindAll(used, column => (column.Has(Traits.Text) || roles.Categorical.Contains(column)) && column != roles.Weights && column != roles.Offset && column != roles.Order);
        foreach (Column column in texts)
        {
            column.Levels = new Levels(MayHaveManyLevels(column) ? Limits.Levels : TextColumns.MostLevels);
        }

        ColumnScan.ReadLevels(reading, table, texts);
        foreach (Column column in texts)
        {
            if (!roles.Categorical.Contains(column))
            {
                TextColumns.RefuseStrayWords(reading, table, column);
            }

            if (column.Levels!.Overflowed && MayHaveManyLevels(column))
            {
                throw reading.Error($"The column {Words.Quote(column.Name)} is past the limit of {Words.Number(Limits.Levels)} different values for categories.");
            }
        }
    }

    private void LeaveOutUnusable()
    {
        roles.Features.RemoveAll(column => column.IsUnnamed && column.MissingCells == table.Rows);
        LeaveOut(column => column.MissingCells == table.Rows, names => $"Left out {names}, in which every cell is missing.");
        LeaveOut(column => IsGuessedText(column) && TextColumns.AreDates(column), names => $"Left out {names} as dates or times (--categorical overrides).");
        LeaveOut(
            column => IsGuessedText(column) && TextColumns.AreIdentifiers(column, table.Rows),
            names => $"Left out {names} as identifiers or free text, with too many different values for categories (--categorical overrides).");
        if (roles.Features.Count == 0)
        {
            throw reading.Error($"There is no column to use as a feature, beside the target {Words.Quote(roles.Target.Name)}. {string.Join(" ", reading.Notices)}".TrimEnd());
        }

        reading.Note(roles.Features.Where(IsGuessedText), names => $"Read {names} as categories, with an indicator for each level (--ignore overrides).");
        reading.Note(roles.Features.Where(column => column.IsUnnamed && table.HasHeader), names => $"Named the columns that have no name {names} (--ignore leaves them out).");
        reading.Note(
            roles.Features.Where(column => column.Levels is null && TextColumns.MayIdentify(column)),
            names => $"Kept {names} as numbers, although they may be identifiers or dates (--ignore or --categorical overrides).");
    }

    private bool IsGuessedText(Column column) => column.Levels is not null && !roles.Categorical.Contains(column);

    private void LeaveOut(Predicate<Column> unusable, Func<string, string> notice)
    {
        reading.Note(roles.Features.FindAll(unusable), notice);
        roles.Features.RemoveAll(unusable);
    }

    private Dataset Assemble(MissingPolicy policy, int[] dropped)
    {
        long width = 0;
        roles.Features.ForEach(column => width += column.Levels?.Texts.Count ?? 1);
        Limits.CheckTable(reading, roles.Target.Values.Length, width);
        (List<string> names, List<double[]> values, List<Category> categories) = ([], [], []);
        foreach (Column column in roles.Features)
        {
            if (column.Levels is null)
            {
                names.Add(column.Name);
                values.Add(column.Values);
                continue;
            }

            categories.Add(AddIndicators(column, names, values));
        }

        var options = new DatasetOptions
        {
            FeatureNames = names,
            TargetName = roles.Target.Name,
            Weights = roles.Weights?.Values,
            Offsets = roles.Offset?.Values,
            OffsetName = roles.Offset?.Name,
            Order = roles.Order?.Values,
            RowName = RowNames(reading.Origin, table.Lines, dropped),
            MissingMarkers = reading.Options.MissingMarkers,
            ClassLabels = roles.Target.Levels?.Sort(roles.Target.Values),
            Categories = categories,
            FillMissingWithMeans = policy == MissingPolicy.Mean,
        };
        return Storage.Of(values, roles.Target.Values, options);
    }

    /// <summary>Static, so that the data set does not hold on to the reader.</summary>
    private static Func<int, string> RowNames(Origin origin, int[] lines, int[] dropped) => row =>
    {
        int position = MissingCells.PositionOf(row, dropped);
        return origin switch
        {
            Origin.Text => $"row {position + 1} (line {lines[position]})",
            Origin.Workbook => $"row {lines[position]} of the sheet",
            _ => $"row {position + 1}",
        };
    };

    private Category AddIndicators(Column column, List<string> names, List<double[]> values)
    {
        string[] levels = column.Levels!.Sort(column.Values);
        for (int level = 0; level < levels.Length; level++)
        {
            names.Add($"{column.Name}={levels[level]}");
            values.Add(Levels.Indicator(column.Values, level));
        }

        if (levels.GroupBy(level => level, StringComparer.OrdinalIgnoreCase).FirstOrDefault(alike => alike.Count() > 1) is { } alike)
        {
            reading.Note($"Kept {Words.List(alike)} as different levels of {Words.Quote(column.Name)}, although they differ only in letter case.");
        }

        column.Values = [];
        return new Category(column.Name, levels);
    }

    private static int[] Folds(Column column)
    {
        double[] values = column.Values;
        column.Levels?.Sort(values);
        double[] distinct = [.. values.Distinct().Order()];
        return Array.ConvertAll(values, value => Array.BinarySearch(distinct, value));
    }
}
