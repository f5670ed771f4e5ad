namespace Slope.Data;

/// <summary>Reads a table for fitting: every column that the options do not claim is a feature, if it can be one.</summary>
internal sealed class TrainingTable
{
    private readonly Reading reading;
    private readonly InputTables tables;
    private readonly Table table;
    private readonly Roles roles;
    private readonly ChosenVariants? variants;

    private TrainingTable(Reading reading, RecordReader text, bool needsTarget)
    {
        this.reading = reading;
        variants = reading.Genotypes is { } genotypes ? new ChosenVariants(reading, genotypes, needsTarget) : null;
        tables = new InputTables(reading, text, keepsEmptyRows: false);
        table = tables.Main;
        roles = new Roles(reading, tables, needsTarget);
        tables.Join(_ => true, Used);
    }

    public static ReadResult Read(Reading reading, RecordReader text) => new TrainingTable(reading, text, needsTarget: true).Read();

    public static ReadResult ReadColumns(Reading reading, RecordReader text) => new TrainingTable(reading, text, needsTarget: false).Read();

    private Column[] Used => [.. roles.Others, .. roles.Features];

    private ReadResult Read()
    {
        ReadNumbers();
        variants?.RequireResponse(roles.Target);
        reading.Note(
            roles.Labels.Where(labels => labels.MissingCells < table.Rows && labels.Table.Reading.Options.RowLabels is null),
            _ => "Took the unnamed first column for row labels, not a feature (ReadOptions.RowLabels = false overrides).");
        LeaveOut(Remarks.Among(roles.Features, roles.Target ?? roles.Features.MinBy(column => column.MissingCells)).Contains, names => $"Left out {names} as remarks beside the table.");
        if (!tables.IsJoined && variants is null)
        {
            SummaryRows.LeaveOut(table, Array.FindAll(Used, column => !roles.Categorical.Contains(column)), roles.Target, ReadNumbers);
        }

        tables.ForEach(Used, SheetDetails.Check);
        tables.ForEach(Used, ReadText);
        if (roles.Target is not null && IsGuessedText(roles.Target) && TextColumns.AreIdentifiers(roles.Target, table.Rows))
        {
            throw roles.Target.Refuse(
                cell => !cell.Has(Traits.Missing),
                $"is {(roles.Target.Has(Traits.Text) ? "not a number" : "stored as text, not as a number")}, and too few rows share a value for the target to be classes (ReadOptions.Categorical overrides).");
        }

        Column? dates = roles.Order is { } order && order.Has(Traits.Text) ? order : null;
        if (dates is not null)
        {
            OrderColumn.ReadDates(dates);
        }

        if (roles.Event is { } events)
        {
            EventColumn.Read(events, reading.Options.EventValue);
        }

        LeaveOutUnusable();
        tables.ForEach(Used, (own, used) => NumericColumns.Finish(own, Array.FindAll(used, column => column.Levels is null && column != dates && column != roles.Event), used));
        if (roles.Weights is { } weights && Array.Exists(weights.Values, weight => weight < 0))
        {
            throw weights.Refuse(cell => cell.Value < 0, "is negative, and a weight cannot be.");
        }

        MissingPolicy policy = reading.Options.Missing ?? (variants is null ? MissingPolicy.Fail : MissingPolicy.Mean);

        // As in PLINK, a genotyped sample need not have a phenotype.
        Column? optional = reading.Options.Missing is null && tables.HasGenotypes ? roles.Target : null;
        int[] dropped = MissingCells.Apply(table, policy, roles.Features, roles.Others, optional);
        return new ReadResult(reading, Assemble(policy, dropped), tables.IsJoined ? tables.Dropped(dropped) : dropped)
        {
            Folds = roles.Fold is { } fold ? Folds(fold) : null,
            Names = tables.Samples,
        };
    }

    private void ReadNumbers() => tables.ForEach(Used, (own, used) => ColumnScan.ReadNumbers(own, [.. roles.Labels.Where(labels => labels.Table == own), .. used], used));

    private bool MayHaveManyLevels(Column column) => roles.Categorical.Contains(column) || column == roles.Fold || column == roles.Target;

    private bool IsText(Column column) => column.Type.Kind == CellKind.Text || (column.Type.Kind == CellKind.Guessed && column.Has(Traits.Text)) || roles.Categorical.Contains(column);

    private void ReadText(Table own, Column[] used)
    {
        Column[] texts = Array.FindAll(used, column => IsText(column) && !roles.HasNoLevels(column));
        foreach (Column column in texts)
        {
            column.Levels = new Levels(MayHaveManyLevels(column) ? Limits.Levels : TextColumns.MostLevels);
        }

        ColumnScan.ReadLevels(own, texts);
        foreach (Column column in texts)
        {
            if (!roles.Categorical.Contains(column) && column.Type.Kind != CellKind.Text)
            {
                TextColumns.RefuseStrayWords(column);
            }

            if (column.Levels!.Overflowed && MayHaveManyLevels(column))
            {
                throw own.Reading.Error($"The column {Words.Quote(column.Name)} is past the limit of {Printing.Whole(Limits.Levels)} different values for categories.");
            }
        }
    }

    private void LeaveOutUnusable()
    {
        roles.Features.RemoveAll(column => column.IsUnnamed && column.MissingCells == table.Rows);
        LeaveOut(column => column.MissingCells == table.Rows, names => $"Left out {names}, in which every cell is missing.");
        LeaveOut(column => IsGuessedText(column) && TextColumns.AreDates(column), names => $"Left out {names} as dates or times (ReadOptions.Categorical overrides).");
        LeaveOut(
            column => IsGuessedText(column) && !column.Has(Traits.Text) && TextColumns.AreIdentifiers(column, table.Rows),
            names => $"Left out {names}, which the file stores as text, with too many different values for categories. If they are measurements, save them as numbers.");
        LeaveOut(
            column => IsGuessedText(column) && TextColumns.AreIdentifiers(column, table.Rows),
            names => $"Left out {names} as identifiers or free text, with too many different values for categories (ReadOptions.Categorical overrides).");
        LeaveOut(
            column => column.Table.Reading.IsBesideGenotypes && column.Levels is null && roles.Covariates is null && TextColumns.AreNumberedIdentifiers(column),
            names => $"Left out {names} as identifiers (ReadOptions.Covariates overrides).");
        if (roles.Features.Count == 0 && variants is null)
        {
            throw reading.Error($"There is no column to use as a feature{(roles.Target is null ? "" : $", beside the target {Words.Quote(roles.Target.Name)}")}. {string.Join(" ", reading.Notices)}".TrimEnd());
        }

        AnnouncePhenotypes();
        reading.Note(roles.Features.Where(IsGuessedText), names => $"Read {names} as categories, with an indicator for each level (ReadOptions.Ignore overrides).");
        reading.Note(roles.Features.Where(column => column.IsUnnamed && column.Table.HasHeader), names => $"Named the columns that have no name {names} (ReadOptions.Ignore leaves them out).");
        reading.Note(
            roles.Features.Where(column => column.Levels is null && TextColumns.MayIdentify(column)),
            names => $"Kept {names} as numbers, although they may be identifiers or dates (ReadOptions.Ignore or ReadOptions.Categorical overrides).");
    }

    /// <summary>Every one is named, however many there are, because a second outcome among them would spoil a score.</summary>
    private void AnnouncePhenotypes()
    {
        if (roles.Covariates?.Except(roles.Features).FirstOrDefault() is { } lost)
        {
            throw reading.Error($"The covariate {Words.Quote(lost.Name)} cannot be used. {reading.Notices.LastOrDefault(notice => notice.Contains(Words.Quote(lost.Name), StringComparison.Ordinal))}".TrimEnd());
        }

        if (Words.All((roles.Covariates ?? roles.Features.Where(roles.IsPhenotype)).Select(column => column.Name)) is [_, ..] names)
        {
            reading.Note(
                roles.Covariates is not null ? $"Took {names} as covariates, which are not penalized."
                : $"Took {names} from the phenotypes as features too. Name the ones that belong in the model with ReadOptions.Covariates, which leaves them unpenalized, or set ReadOptions.Covariates = [].");
        }
    }

    private bool IsGuessedText(Column column) => column.Levels is not null && !roles.Categorical.Contains(column);

    private void LeaveOut(Predicate<Column> unusable, Func<string, string> notice)
    {
        reading.Note(roles.Features.FindAll(unusable), notice);
        roles.Features.RemoveAll(unusable);
    }

    private Dataset Assemble(MissingPolicy policy, int[] dropped)
    {
        int rows = table.Rows - dropped.Length;
        long width = roles.Features.Sum(column => (long)(column.Levels?.Texts.Count ?? 1));
        Limits.CheckIndicators(reading, rows, roles.Features.Select(column => (column, column.Levels?.Texts.Count ?? 1)));
        var builder = new DatasetBuilder(rows, width) { Genotypes = variants?.Map(tables.Dropped(dropped)) };
        List<string> names = [.. variants?.All.Select(variant => variant.Name) ?? []];
        List<Notation> notations = [.. variants?.All.Select(variant => new Notation(null, null, variant.Variant)) ?? []];
        List<Category> categories = [];
        foreach (Column column in roles.Features)
        {
            if (column.Levels is null)
            {
                notations.Add(column.Notation);
                names.Add(column.Name);
                builder.Add(column.Values);
                continue;
            }

            var category = new Category(column.Name, SortLevels(column));
            categories.Add(category);
            notations.AddRange(Enumerable.Repeat(new Notation(null, null, IsFromFam: PlinkTable.IsFromFam(column)), category.Levels.Count));
            names.AddRange(category.Levels.Select(category.Indicator));
            builder.AddIndicators(column.Values, Enumerable.Range(0, category.Levels.Count));
            column.Values = [];
        }

        var options = new DatasetOptions
        {
            FeatureNames = names,
            Responses = roles.Targets.Length == 0 ? null : Array.ConvertAll(roles.Targets, target => target.Values),
            ResponseNames = roles.Targets.Length == 0 ? null : Array.ConvertAll(roles.Targets, target => target.Name),
            Entries = roles.Entry?.Values,
            Strata = roles.Strata is { } strata && SortLevels(strata) is var levels ? Array.ConvertAll(strata.Values, level => levels[(int)level]) : null,
            StrataName = roles.Strata?.Name,
            Events = roles.Event?.Values.Select(status => status == 1).ToArray(),
            EventName = roles.Event?.Name,
            Weights = roles.Weights?.Values,
            Offsets = roles.Offset?.Values,
            OffsetName = roles.Offset?.Name,
            Order = roles.Order?.Values,
            RowName = tables.RowNames(dropped),
            Notations = [.. notations],
            OffsetNotation = roles.Offset?.Notation ?? default,
            MissingMarkers = reading.Options.MissingMarkers,
            ClassLabels = roles.Target?.Levels is null ? null : SortLevels(roles.Target),
            Categories = categories,
            Covariates = roles.Covariates?.Select(column => column.Name).ToArray(),
            FillMissingWithMeans = policy == MissingPolicy.Mean || variants is not null,
        };
        return builder.Build(null, options);
    }

    private string[] SortLevels(Column column)
    {
        string[] levels = column.Levels!.Sort(column.Values);
        if (levels.GroupBy(Spelling.LevelKey).FirstOrDefault(alike => alike.Count() > 1) is { } alike)
        {
            reading.Note($"Kept {Words.List(alike)} as different levels of {Words.Quote(column.Name)}, although they differ only in letter case, a full stop or the width of their letters.");
        }

        return levels;
    }

    private static int[] Folds(Column column)
    {
        double[] values = column.Values;
        column.Levels?.Sort(values);
        double[] distinct = [.. values.Distinct().Order()];
        return Array.ConvertAll(values, value => Array.BinarySearch(distinct, value));
    }
}
