using Microsoft.Data.Analysis;
using Slope.Data;

namespace Slope.ML;

/// <summary>
/// Data sets from data frames, by the rules for files: columns of strings become indicators whatever they spell, and null and NaN are missing.
/// A frame that cannot be read without doubt raises an <see cref="InvalidDataException"/> that names the row, from 1, and the column.
/// </summary>
public static class DataFrameExtensions
{
    /// <summary>The frame as a data set that predicts one column from the others.</summary>
    public static Dataset ToDataset(this DataFrame frame, string target) => frame.Read(new ReadOptions { Target = target }).Dataset;

    /// <summary>Reads a frame for fitting, with a notice for each guess. Options about a file's layout play no part.</summary>
    public static ReadResult Read(this DataFrame frame, ReadOptions options, CancellationToken cancellationToken = default) =>
        With(frame, options, null, TrainingTable.Read, cancellationToken);

    /// <summary>Reads the columns that a model uses, matched by name, for it to predict.</summary>
    public static ReadResult ReadFor(this DataFrame frame, SlopeModel model, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        return With(frame, options, model, (reading, text) => PredictionTable.Read(reading, text, model), cancellationToken);
    }

    private static ReadResult With(DataFrame frame, ReadOptions? options, SlopeModel? model, Func<Reading, RecordReader, ReadResult> read, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(frame);
        options ??= new ReadOptions();
        using var reading = new Reading("The data frame", options, model, cancellationToken);

        // A frame has typed cells under one line of names, as a Parquet file does.
        var rows = new TypedRows(reading, Origin.Parquet);
        reading.BelieveTypes([.. frame.Columns.Select(column => TypeOf(column.DataType))]);
        for (long row = -1; row < frame.Rows.Count; row++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (DataFrameColumn column in frame.Columns)
            {
                object? cell = row < 0 ? column.Name : column.DataType.IsGenericType ? null : column[row];
                rows.Add(cell is TimeSpan duration ? duration.TotalSeconds : cell);
            }

            rows.EndRow();
        }

        return read(reading, new RecordReader(reading, rows.Finish()));
    }

    private static ColumnType TypeOf(Type type) =>
        type.IsGenericType ? new ColumnType(CellKind.Guessed, Fault: "it holds vectors. Give each feature a column, or use the ML.NET trainer")
        : type == typeof(TimeSpan) ? ColumnType.Duration
        : type == typeof(DateTime) || type == typeof(DateTimeOffset) || type == typeof(DateOnly) || type == typeof(TimeOnly) ? ColumnType.Time
        : (type.IsPrimitive && type != typeof(char)) || type == typeof(decimal) || type == typeof(Half) ? ColumnType.Number
        : ColumnType.Text;
}
