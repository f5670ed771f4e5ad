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
    private readonly Core.Data? data;

    internal Dataset(Matrix matrix, IReadOnlyList<double>? response, DatasetOptions? options)
    {
        options ??= new DatasetOptions();
        Matrix = matrix = matrix.Compact;
        Names = new FeatureNames(matrix.Columns, options.FeatureNames);
        TargetName = options.TargetName;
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
        EventName = options.EventName;
        RowName = options.RowName ?? (row => FormattableString.Invariant($"row {row} (counted from 0)"));
        if (response is null)
        {
            DataModule.incompleteColumns(FillsMissingWithMeans, matrix).OrThrow();
            return;
        }

        Response = [.. response];
        data = (FillsMissingWithMeans ? DataModule.createWithMissing(matrix, [.. response]) : DataModule.create(matrix, [.. response])).OrThrow();
        data = Names.AreGiven ? DataModule.withColumnNames(column => Names[column], data) : data;
        data = DataModule.withRowNames(RowName, options.EventName is { } column ? $" in '{column}'" : "", data);
        data = Events is null ? data : DataModule.withEvents([.. Events], data).OrThrow();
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

    /// <summary>The response, or null if the rows are only to be predicted.</summary>
    public IReadOnlyList<double>? Response { get; }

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

    /// <inheritdoc cref="DatasetOptions.ClassLabels"/>
    public IReadOnlyList<string>? ClassLabels { get; }

    /// <inheritdoc cref="DatasetOptions.Categories"/>
    public IReadOnlyList<Category> Categories { get; }

    /// <inheritdoc cref="DatasetOptions.Covariates"/>
    public IReadOnlyList<string> Covariates { get; }

    internal string? OffsetName { get; }

    internal string? EventName { get; }

    internal Func<int, string> RowName { get; }

    internal bool FillsMissingWithMeans { get; }

    internal string[]? MissingMarkers { get; }

    internal Notation[]? Notations { get; }

    internal Notation OffsetNotation { get; }

    internal Matrix Matrix { get; }

    internal FeatureNames Names { get; }

    internal Core.Data Value => data ?? throw new ArgumentException("The data set has no response to fit.");

    internal string Printed => ToString();

    private string ResponseValues =>
        ClassLabels is not null ? $"in the classes {Summary.firstFew(ClassLabels)}" : $"from {Printing.Number(Response!.DefaultIfEmpty().Min())} to {Printing.Number(Response!.DefaultIfEmpty().Max())}";

    private IEnumerable<string> Extras =>
        new (string Name, object? Values)[] { ("weights", Weights), ("offsets", Offsets), ("events", Events), ("an order", Order) }.Where(extra => extra.Values is not null).Select(extra => extra.Name);

    /// <summary>From rows[row, feature].</summary>
    public static Dataset FromRows(double[,] rows, IReadOnlyList<double>? response, DatasetOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new(MatrixModule.ofArray2D(rows), response, options);
    }

    /// <summary>From an array for each row.</summary>
    public static Dataset FromRows(IReadOnlyList<double[]> rows, IReadOnlyList<double>? response, DatasetOptions? options = null) =>
        new(MatrixModule.ofRows(WithoutNulls(rows, nameof(rows))).OrThrow(), response, options);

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

    /// <summary>A copy of one feature's values.</summary>
    public double[] Column(int feature) => Matrix.Column(feature);

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Lines(
    [
        $"{Printing.Count(Rows, "row")} of {Printing.Count(Features, "feature")}: {Summary.firstFew(Names)}",
        Response is null ? "No response" : $"Response: {TargetName ?? "unnamed"}, {ResponseValues}",
        .. Extras.Any() ? [$"With {string.Join(", ", Extras)}"] : Array.Empty<string>(),
    ]);

    /// <summary>These rows in the core's terms, with the indicators of each categorical column marked.</summary>
    internal Core.Data WithLevels(Core.Data rows) => DataModule.withCategories([.. Categories.Select(IndicatorsOf)], rows).OrThrow();

    /// <summary>The features that are a category's indicators, in the order of its levels.</summary>
    internal int[] IndicatorsOf(Category category) => [.. category.Levels.Select(level => Names.Find(category.Indicator(level))).OfType<int>()];

    private static double[][] WithoutNulls(IReadOnlyList<double[]> arrays, string argument)
    {
        ArgumentNullException.ThrowIfNull(arrays, argument);
        return arrays.Contains(null) ? throw new ArgumentException($"One of the {argument} is null.", argument) : [.. arrays];
    }
}
