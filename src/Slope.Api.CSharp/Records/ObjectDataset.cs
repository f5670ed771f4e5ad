namespace Slope;

/// <summary>Makes a data set of records, with the features and the order of levels that a file of the same rows would give.</summary>
internal static class ObjectDataset
{
    /// <summary>Beyond this many levels, texts are refused if they look like numbers or identifiers.</summary>
    private const int FewLevels = 20;

    private const string Ignore = $"{nameof(ObjectOptions)}.{nameof(ObjectOptions.Ignore)}";
    private const string Categorical = $"{nameof(ObjectOptions)}.{nameof(ObjectOptions.Categorical)}";

    public static Dataset Of(RecordTable table, int rows, string target, ObjectOptions options)
    {
        HashSet<int> categorical = [.. options.Categorical.Select(name => table.Find(name, Categorical))];
        HashSet<int> ignored = [.. options.Ignore.Select(name => table.Find(name, Ignore))];
        HashSet<int> claimed = [];
        RecordColumn Claim(string name, string option) =>
            table.Find(name, option) is var index && claimed.Add(index) ? table.Column(index) : throw new ArgumentException($"{option} names '{name}', which already has another role.");
        RecordColumn? Role(string? name, string option) => name is null ? null : Claim(name, $"{nameof(ObjectOptions)}.{option}");

        RecordColumn[] targets = [.. (table.Names.Contains(target) ? [target] : target.Split(',', StringSplitOptions.TrimEntries)).Select(name => Claim(name, "The target"))];
        bool hasClasses = targets is [var only] && (categorical.Overlaps(claimed) || only.Values.Any(value => value.Kind is FieldKind.Text or FieldKind.Boolean));
        (string[]? classes, double[]? classOfRow) = hasClasses ? Levels(Complete(targets[0])) : (null, null);
        (RecordColumn? weights, RecordColumn? offsets) = (Role(options.Weights, nameof(options.Weights)), Role(options.Offset, nameof(options.Offset)));
        (RecordColumn? events, RecordColumn? strata, RecordColumn? entries) = (Role(options.Event, nameof(options.Event)), Role(options.Strata, nameof(options.Strata)), Role(options.Entry, nameof(options.Entry)));

        (RecordColumn Column, (string[] Names, double[] OfRow)? Levels)[] features =
        [
            .. from index in Enumerable.Range(0, table.Names.Length).Except(claimed).Except(ignored)
               let column = table.Column(index)
               select (column, FeatureLevels(column, categorical.Contains(index))),
        ];
        var builder = new DatasetBuilder(rows, features.Length > 0 ? features.Sum(feature => (long)(feature.Levels?.Names.Length ?? 1)) : throw new ArgumentException("The objects have no public property to use as a feature."));
        (List<string> names, List<Category> categories) = ([], []);
        foreach ((RecordColumn column, (string[] Names, double[] OfRow)? levels) in features)
        {
            if (levels is var (texts, levelOfRow))
            {
                categories.Add(new Category(column.Name, texts));
                names.AddRange(texts.Select(categories[^1].Indicator));
                builder.AddIndicators(levelOfRow, Enumerable.Range(0, texts.Length));
            }
            else
            {
                names.Add(column.Name);
                builder.Add(Array.ConvertAll(column.Values, value => value.Number));
            }
        }

        return builder.Build(null, new DatasetOptions
        {
            FeatureNames = names,
            Categories = categories,
            Responses = classOfRow is null ? Array.ConvertAll(targets, Numbers) : [classOfRow],
            ResponseNames = Array.ConvertAll(targets, column => column.Name),
            ClassLabels = classes,
            Weights = weights is null ? null : Numbers(weights),
            Offsets = offsets is null ? null : Numbers(offsets),
            OffsetName = offsets?.Name,
            Events = events is null ? null : Array.ConvertAll(Numbers(Require(events, value => value.Number is 0 or 1, "An event must be true or false, or 1 or 0.")), status => status == 1),
            EventName = events?.Name,
            Strata = strata is null ? null : Array.ConvertAll(Complete(strata).Values, value => value.Level),
            StrataName = strata?.Name,
            Entries = entries is null ? null : Numbers(entries),
            FillMissingWithMeans = true,
        });
    }

    /// <summary>Null for a column of numbers.</summary>
    private static (string[] Names, double[] OfRow)? FeatureLevels(RecordColumn column, bool isCategorical)
    {
        Require(column, value => value.Kind != FieldKind.Unusable, $"A feature is a finite number, a bool, a string or an enum. To leave it out, list it in {Ignore}.");
        if (isCategorical || !column.Values.Any(value => value.Kind == FieldKind.Text))
        {
            return isCategorical ? Levels(column) : null;
        }

        Require(column, value => value.Kind == FieldKind.Text || !IsPresent(value), $"Other rows have text there. If these are all levels, list it in {Categorical}.");
        (string[] Names, double[] OfRow) levels = Levels(column);
        string? doubt = levels.Names.Length <= FewLevels ? null
            : column.Values.Where(IsPresent).All(value => value.ToNumber() is not null) ? "are all numbers. Make it a number"
            : levels.Names.Length * 2 > column.Values.Count(IsPresent) ? $"may be identifiers. List it in {Ignore}"
            : null;
        return doubt is null ? levels : throw new ArgumentException($"'{column.Name}' has {levels.Names.Length} different texts, which {doubt}, or list it in {Categorical} if they are levels.");
    }

    /// <summary>The levels in ordinal order, and each row's index among them, or NaN.</summary>
    private static (string[] Names, double[] OfRow) Levels(RecordColumn column)
    {
        string[] names = [.. column.Values.Where(IsPresent).Select(value => value.Level).Distinct().Order(StringComparer.Ordinal)];
        return (names, Array.ConvertAll(column.Values, value => IsPresent(value) ? Array.BinarySearch(names, value.Level, StringComparer.Ordinal) : double.NaN));
    }

    private static double[] Numbers(RecordColumn column) =>
        Array.ConvertAll(Require(Complete(column), value => value.Kind != FieldKind.Text, "It must be a number.").Values, value => value.Number);

    private static RecordColumn Complete(RecordColumn column) =>
        Require(column, value => IsPresent(value) && value.Kind != FieldKind.Unusable, "It is not a feature, so every row needs a value. Leave such rows out.");

    private static bool IsPresent(Field value) => value.Kind != FieldKind.Missing;

    private static RecordColumn Require(RecordColumn column, Func<Field, bool> isValid, string rule) =>
        Array.FindIndex(column.Values, value => !isValid(value)) is >= 0 and var row
            ? throw new ArgumentException(FormattableString.Invariant($"'{column.Name}' is {column.Values[row]} in row {row} (counted from 0). {rule}"))
            : column;
}
