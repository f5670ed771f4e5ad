using System.Diagnostics.CodeAnalysis;
using Slope.Core;

namespace Slope;

/// <summary>
/// Rows of features, with a response to fit or without one to predict. The factories that take columns share the
/// caller's arrays, which must then stay unchanged; the others copy. Large columns of mostly zeros, genotypes or
/// small counts are copied into a narrower storage.
/// </summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Dataset
{
    private Core.Data? data;

    internal Dataset(Matrix matrix, IReadOnlyList<double>? response, DatasetOptions? options)
    {
        options ??= new DatasetOptions();
        Matrix = matrix = matrix.Compact;
        Names = new FeatureNames(matrix.Columns, options.FeatureNames);
        (Responses, ResponseNames) = SeveralResponses(response, options);
        response ??= options.Responses?[0];
        TargetName = options.TargetName ?? (Responses.Count > 0 ? string.Join(", ", ResponseNames) : options.ResponseNames?[0]);
        OffsetName = options.OffsetName;
        MissingMarkers = options.MissingMarkers?.ToArray();
        (Notations, OffsetNotation) = (options.Notations, options.OffsetNotation);
        FillsMissingWithMeans = options.FillMissingWithMeans;
        Categories = [.. options.Categories?.Select(category => category with { Levels = [.. category.Levels] }) ?? []];
        Covariates = [.. options.Covariates ?? []];
        ClassLabels = options.ClassLabels is { } labels ? [.. labels] : null;
        Weights = options.Weights is { } weights ? [.. weights] : null;
        Offsets = options.Offsets is { } offsets ? [.. DataModule.perRow("offsets", Rows, [.. offsets]).OrThrow()] : null;
        Order = options.Order is { } order ? [.. order] : null;
        Events = options.Events is { } events ? [.. events] : null;
        Entries = options.Entries is { } entries ? [.. entries] : null;
        Strata = options.Strata is not { } strata ? null
            : strata.Count == Rows && !strata.Contains(null) ? [.. strata]
            : throw new ArgumentException($"Each of the {Rows} rows needs a stratum, but {strata.Count(stratum => stratum is not null)} are given.", nameof(options));
        (EventName, StrataName) = (options.EventName, options.StrataName);
        RowName = options.RowName ?? (row => FormattableString.Invariant($"row {row} (counted from 0)"));
        if (response is null)
        {
            DataModule.incompleteColumns(NotFinite, FillsMissingWithMeans, matrix).OrThrow();
            return;
        }

        Response = [.. response];
        data = DataModule.build(NotFinite, FillsMissingWithMeans, matrix, [.. response]).OrThrow();
        data = Names.AreGiven ? DataModule.withColumnNames(column => Names[column], data) : data;
        data = DataModule.withRowNames(RowName, options.EventName is { } column ? $" in '{column}'" : "", data);
        data = Events is null ? data : DataModule.withEvents([.. Events], data).OrThrow();
        data = Entries is null ? data : DataModule.withEntries([.. Entries], data).OrThrow();
        data = Strata is null ? data : DataModule.withStrata(Numbered(Strata), data).OrThrow();
        data = Responses.Skip(1).Aggregate(data, (sofar, values) => DataModule.addResponse([.. values], sofar).OrThrow());
        data = Weights is null ? data : DataModule.withWeights([.. Weights], data).OrThrow();
        data = Offsets is null ? data : DataModule.withOffsets([.. Offsets], data).OrThrow();
        data = Order is null ? data : DataModule.withOrder([.. Order], data).OrThrow();
    }

    /// <summary>The number of rows, n.</summary>
    public int Rows => Matrix.Rows;

    /// <summary>The number of features, p.</summary>
    public int Features => Matrix.Columns;

    /// <summary>The name of each feature.</summary>
    public IReadOnlyList<string> FeatureNames => Names;

    /// <summary>The response, or the first of several. It is null for rows that are only to be predicted, and for summary statistics.</summary>
    public IReadOnlyList<double>? Response { get; }

    /// <summary>All of the responses if there are several, and otherwise none.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Responses { get; }

    /// <summary>The name of each of <see cref="Responses"/>.</summary>
    public IReadOnlyList<string> ResponseNames { get; }

    /// <summary>If the data set holds summary statistics: how they stand to their panel, whose rows these are.</summary>
    public SummaryStatistics? Statistics { get; internal set; }

    /// <inheritdoc cref="DatasetOptions.TargetName"/>
    public string? TargetName { get; }

    /// <inheritdoc cref="DatasetOptions.Weights"/>
    public IReadOnlyList<double>? Weights { get; }

    /// <inheritdoc cref="DatasetOptions.Offsets"/>
    public IReadOnlyList<double>? Offsets { get; }

    /// <inheritdoc cref="DatasetOptions.Order"/>
    public IReadOnlyList<double>? Order { get; }

    /// <inheritdoc cref="DatasetOptions.Events"/>
    public IReadOnlyList<bool>? Events { get; }

    /// <inheritdoc cref="DatasetOptions.Entries"/>
    public IReadOnlyList<double>? Entries { get; }

    /// <inheritdoc cref="DatasetOptions.Strata"/>
    public IReadOnlyList<string>? Strata { get; }

    /// <inheritdoc cref="DatasetOptions.ClassLabels"/>
    public IReadOnlyList<string>? ClassLabels { get; }

    /// <inheritdoc cref="DatasetOptions.Categories"/>
    public IReadOnlyList<Category> Categories { get; }

    /// <inheritdoc cref="DatasetOptions.Covariates"/>
    public IReadOnlyList<string> Covariates { get; }

    internal string? OffsetName { get; }

    internal string? EventName { get; }

    internal string? StrataName { get; }

    /// <summary>For a validation cohort that was matched to a panel by its alleles: each of the panel's features' column here or −1, and its sign.</summary>
    internal (FeatureNames Panel, int[] Columns, double[] Signs)? Alignment { get; set; }

    internal Func<int, string> RowName { get; }

    internal bool FillsMissingWithMeans { get; }

    internal string[]? MissingMarkers { get; }

    internal Notation[]? Notations { get; }

    internal Notation OffsetNotation { get; }

    internal Matrix Matrix { get; }

    internal FeatureNames Names { get; }

    internal Core.Data Value => data ?? throw new ArgumentException("The data set has no response to fit.");

    internal string Printed => ToString();

    /// <summary>What describes the features, apart from any response.</summary>
    private DatasetOptions FeatureOptions => new() { FeatureNames = Names.AreGiven ? Names : null, Categories = Categories, Notations = Notations, MissingMarkers = MissingMarkers, RowName = RowName, FillMissingWithMeans = FillsMissingWithMeans };

    private string ResponseValues =>
        ClassLabels is not null ? $"in the classes {Summary.firstFew(ClassLabels)}" : $"from {Printing.Number(Response!.DefaultIfEmpty().Min())} to {Printing.Number(Response!.DefaultIfEmpty().Max())}";

    private IEnumerable<string> Extras =>
        new (string Name, object? Values)[] { ("weights", Weights), ("offsets", Offsets), ("events", Events), ("times of entry", Entries), ("strata", Strata), ("an order", Order) }.Where(extra => extra.Values is not null).Select(extra => extra.Name);

    /// <summary>From rows[row, feature].</summary>
    public static Dataset FromRows(double[,] rows, IReadOnlyList<double>? response, DatasetOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new(MatrixModule.ofArray2D(rows), response, options);
    }

    /// <summary>From an array for each row.</summary>
    public static Dataset FromRows(IReadOnlyList<double[]> rows, IReadOnlyList<double>? response, DatasetOptions? options = null) =>
        new(MatrixModule.ofRows(WithoutNulls(rows, nameof(rows))).OrThrow(), response, options);

    /// <summary>
    /// From objects, whose public properties and fields are the columns. Numbers and bools are features, and strings and enums are categories. A null
    /// feature takes the mean of the fitted rows, here and in new rows. The objects may also be JSON objects or dictionaries.
    /// </summary>
    /// <param name="objects">The rows.</param>
    /// <param name="target">The property to predict, or several with commas between them. A string, an enum or a bool holds classes.</param>
    /// <param name="options">Properties to leave out, or that have another role.</param>
    public static Dataset FromObjects<[DynamicallyAccessedMembers(RecordType.Members)] T>(IEnumerable<T> objects, string target, ObjectOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(objects);
        ArgumentNullException.ThrowIfNull(target);
        object[] rows = [.. objects.Select(row => (object?)row ?? throw new ArgumentException("One of the objects is null.", nameof(objects)))];
        return rows.Length == 0
            ? throw new ArgumentException("There are no objects.", nameof(objects))
            : ObjectDataset.Of(new RecordTable(rows, new RecordType(typeof(T))), rows.Length, target, options ?? new ObjectOptions());
    }

    /// <summary>From an array for each feature.</summary>
    public static Dataset FromColumns(IReadOnlyList<double[]> columns, IReadOnlyList<double>? response, DatasetOptions? options = null)
    {
        double[][] arrays = WithoutNulls(columns, nameof(columns));
        return new(MatrixModule.ofColumns(arrays.FirstOrDefault()?.Length ?? response?.Count ?? 0, arrays).OrThrow(), response, options);
    }

    /// <summary>From one array that holds the columns end to end.</summary>
    public static Dataset FromColumnMajor(int rows, double[] values, IReadOnlyList<double>? response, DatasetOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(MatrixModule.ofColumnMajor(rows, values).OrThrow(), response, options);
    }

    /// <summary>
    /// From compressed columns: feature j has the entries from columnStarts[j] up to columnStarts[j + 1], with their
    /// row indices rising from 0. Centring and scaling are implicit, so memory follows the nonzeros.
    /// </summary>
    public static Dataset FromSparseColumns(int rows, int[] columnStarts, int[] rowIndices, double[] values, IReadOnlyList<double>? response, DatasetOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(columnStarts);
        ArgumentNullException.ThrowIfNull(rowIndices);
        ArgumentNullException.ThrowIfNull(values);
        return new(MatrixModule.ofSparseColumns(rows, columnStarts, rowIndices, values).OrThrow(), response, options);
    }

    /// <summary>
    /// Summary statistics, which are fitted by least squares as a response of variance 1. A feature's correlation with that is z/√(z² + n − 2).
    /// If the panel is not the study's own rows, its correlations are regularized, and features that contradict it are left out.
    /// </summary>
    /// <param name="panel">Rows of the same features, which give their correlations and their units. Any response plays no part.</param>
    /// <param name="zScores">For each of the panel's features, the t statistic z of a regression on that feature alone.</param>
    /// <param name="sampleSizes">For each feature, the number of rows n in that regression.</param>
    /// <param name="shrinkage">The share by which to shrink the panel's correlations, from 0 to 1. Null estimates it.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core. It never changes a result.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Dataset FromStatistics(Dataset panel, IReadOnlyList<double> zScores, IReadOnlyList<double> sampleSizes, double? shrinkage = null, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(panel);
        ArgumentNullException.ThrowIfNull(zScores);
        ArgumentNullException.ThrowIfNull(sampleSizes);
        if (panel.Weights is not null)
        {
            throw new ArgumentException("A panel takes no weights.", nameof(panel));
        }

        var joined = new Dataset(panel.Matrix, null, panel.FeatureOptions);
        Core.Data rows = new Dataset(panel.Matrix, new double[panel.Rows], panel.FeatureOptions).Value;
        Core.SummaryStatistics found = SummaryStatisticsModule.ofPanel(Interop.ToControl(threads, cancellationToken), shrinkage.ToOption(), [.. zScores], [.. sampleSizes], rows).OrThrow();
        (joined.data, joined.Statistics) = (found.Data, new SummaryStatistics(found, panel.Names));
        return joined;
    }

    /// <summary>A copy of one feature's values.</summary>
    public double[] Column(int feature) => Matrix.Column(feature);

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Lines(
    [
        $"{Printing.Count(Rows, "row")} of {Printing.Count(Features, "feature")}: {Summary.firstFew(Names)}",
        Statistics is not null ? Statistics.ToString() : Response is null ? "No response" : Responses.Count > 0 ? $"Responses: {Summary.firstFew(ResponseNames)}" : $"Response: {TargetName ?? "unnamed"}, {ResponseValues}",
        .. Extras.Any() ? [$"With {string.Join(", ", Extras)}"] : Array.Empty<string>(),
    ]);

    /// <summary>These rows in the core's terms, with the indicators of each categorical column marked.</summary>
    internal Core.Data WithLevels(Core.Data rows) => DataModule.withCategories([.. Categories.Select(IndicatorsOf)], rows).OrThrow();

    /// <summary>The features that are a category's indicators, in the order of its levels.</summary>
    internal int[] IndicatorsOf(Category category) => [.. category.Levels.Select(level => Names.Find(category.Indicator(level))).OfType<int>()];

    /// <summary>Some of the features, with no response.</summary>
    internal Dataset Pick(int[] features) => new(
        features.SequenceEqual(Enumerable.Range(0, Features)) ? Matrix : MatrixModule.pick(features, Matrix),
        null,
        FeatureOptions with { FeatureNames = Array.ConvertAll(features, feature => Names[feature]), Notations = Notations is null ? null : Array.ConvertAll(features, feature => Notations[feature]) });

    private string NotFinite(int row, int column, double value) =>
        $"The features must be finite, but {(Names.AreGiven ? $"'{Names[column]}' in {RowName(row)}" : $"row {row}, column {column} (counted from 0)")} is {Printing.Number(value)}."
        + (double.IsNaN(value) ? $" If NaN marks a missing value, set {nameof(DatasetOptions)}.{nameof(DatasetOptions.FillMissingWithMeans)}." : "");

    private static (IReadOnlyList<double>[] Values, string[] Names) SeveralResponses(IReadOnlyList<double>? response, DatasetOptions options)
    {
        double[][] values = options.Responses is null ? [] : WithoutNulls(options.Responses, nameof(options));
        string[] names = [.. options.ResponseNames ?? values.Select((_, index) => FormattableString.Invariant($"y{index + 1}"))];
        return options.Responses is not null && (response is not null || values.Length == 0 || (values.Length > 1 && options.ClassLabels is not null))
            ? throw new ArgumentException("Responses takes the place of the one response, which must then be null. It needs one response or more, and several must be numbers.", nameof(options))
            : names.Contains(null) || names.Distinct().Count() != values.Length || names.Length != values.Length || options.ResponseNames is []
            ? throw new ArgumentException($"Each of the {values.Length} responses needs a name of its own.", nameof(options))
            : values.Length > 1 ? (Array.ConvertAll(values, IReadOnlyList<double> (one) => [.. one]), names) : ([], []);
    }

    /// <summary>Each label's place among the distinct ones, in ordinal order.</summary>
    private static int[] Numbered(IReadOnlyList<string> labels)
    {
        string[] distinct = [.. labels.Distinct().Order(StringComparer.Ordinal)];
        return [.. labels.Select(label => Array.BinarySearch(distinct, label, StringComparer.Ordinal))];
    }

    private static double[][] WithoutNulls(IReadOnlyList<double[]> arrays, string argument)
    {
        ArgumentNullException.ThrowIfNull(arrays, argument);
        return arrays.Contains(null) ? throw new ArgumentException($"One of the {argument} is null.", argument) : [.. arrays];
    }
}
