using Microsoft.Data.Analysis;
using Slope.Data;

namespace Slope.ML;

/// <summary>
/// Data sets from data frames, by the rules for files: text columns become indicators, and null and NaN are missing.
/// A frame that cannot be read without doubt raises an <see cref="InvalidDataException"/> that names the row, from 1, and the column.
/// </summary>
public static class DataFrameExtensions
{
    /// <summary>The frame as a data set that predicts one column from the others.</summary>
    public static Dataset ToDataset(this DataFrame frame, string target) => frame.Read(new ReadOptions { Target = target }).Dataset;

    /// <summary>Reads a frame for fitting, with a notice for each guess. Options about a file's layout play no part.</summary>
    public static ReadResult Read(this DataFrame frame, ReadOptions options, CancellationToken cancellationToken = default) =>
        With(frame, options, TrainingTable.Read, cancellationToken);

    /// <summary>Reads the columns that a model uses, matched by name, for it to predict.</summary>
    public static ReadResult ReadFor(this DataFrame frame, SlopeModel model, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        return With(frame, options, (reading, text) => PredictionTable.Read(reading, text, model), cancellationToken);
    }

    private static ReadResult With(DataFrame frame, ReadOptions? options, Func<Reading, RecordReader, ReadResult> read, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(frame);
        options ??= new ReadOptions();
        options = options with { SkipLines = 0, HeaderRows = 1, SkipFooter = 0, MissingMarkers = options.MissingMarkers ?? [] };
        using var reading = new Reading("The data frame", options, cancellationToken);
        if (frame.Columns.FirstOrDefault(column => column.DataType.IsGenericType) is { } vectors)
        {
            throw reading.Error($"The column '{vectors.Name}' holds vectors. Give each feature a column, or use the ML.NET trainer.");
        }

        // A frame has typed cells under one line of names, as a Parquet file does.
        var rows = new TypedRows(reading, Origin.Parquet);
        for (long row = -1; row < frame.Rows.Count; row++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (DataFrameColumn column in frame.Columns)
            {
                object? cell = row < 0 ? column.Name : column[row];
                rows.Add(cell is float.NaN or double.NaN ? null : cell);
            }

            rows.EndRow();
        }

        return read(reading, new RecordReader(reading, rows.Finish()));
    }
}
