namespace Slope.Data;

/// <summary>
/// Reads delimited text, LIBSVM, Excel and Parquet files, plain or packed, and PLINK's .bed files. A file that cannot be read without doubt raises an
/// <see cref="InvalidDataException"/> that names the file, the line and the column.
/// </summary>
public static class DataFile
{
    private const string StreamName = "input";

    /// <summary>Reads a file for fitting. With <see cref="ReadOptions.Panel"/>, it holds summary statistics.</summary>
    public static ReadResult Read(string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        With(path, null, options, null, ForFitting, cancellationToken);

    /// <summary>Reads the rest of a stream for fitting, and leaves it open. The name is what messages call it.</summary>
    public static ReadResult Read(Stream stream, ReadOptions? options = null, string name = StreamName, CancellationToken cancellationToken = default) =>
        With(name, stream ?? throw new ArgumentNullException(nameof(stream)), options, null, ForFitting, cancellationToken);

    /// <summary>Reads a file's features for <see cref="GivenColumns"/>. It is as for fitting, but needs no target. A .bed file has that of its .fam file, if any.</summary>
    public static ReadResult ReadColumns(string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        With(path, null, options, null, ForColumns, cancellationToken);

    /// <summary>Reads the features in the rest of a stream, and leaves it open. The name is what messages call it.</summary>
    public static ReadResult ReadColumns(Stream stream, ReadOptions? options = null, string name = StreamName, CancellationToken cancellationToken = default) =>
        With(name, stream ?? throw new ArgumentNullException(nameof(stream)), options, null, ForColumns, cancellationToken);

    /// <summary>
    /// Reads the columns that a model uses, matched by name, for it to predict. Of the options that choose columns, only
    /// <see cref="ReadOptions.Offset"/> applies, and by default it is the model's. Variants are matched by ID or position, and by alleles.
    /// </summary>
    public static ReadResult ReadFor(SlopeModel model, string path, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        With(path, null, options, Scored(model, options), ForPredicting, cancellationToken);

    /// <summary>Reads the rest of a stream for a model to predict, and leaves it open. The name is what messages call it.</summary>
    public static ReadResult ReadFor(SlopeModel model, Stream stream, ReadOptions? options = null, string name = StreamName, CancellationToken cancellationToken = default) =>
        With(name, stream ?? throw new ArgumentNullException(nameof(stream)), options, Scored(model, options), ForPredicting, cancellationToken);

    /// <summary>Reads a cohort for <see cref="TuneOptions.Validation"/>. It is as for fitting, and its variants are matched to those of the statistics by their alleles.</summary>
    public static ReadResult ReadValidation(Dataset statistics, string path, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(statistics);
        return With(path, null, options, null, (reading, text) => ValidationFile.Align(reading, statistics, ForFitting(reading, text)), cancellationToken);
    }

    /// <summary>Reads each feature's group from a table of two columns, which may be headed "feature" and "group".</summary>
    public static IReadOnlyDictionary<string, string> ReadGroups(string path, ReadOptions? options = null) =>
        With(path, null, options, null, GroupsTable.Read, CancellationToken.None);

    /// <summary>Reads each feature's penalty factor from a table of two columns, which may have a header.</summary>
    public static IReadOnlyDictionary<string, double> ReadFactors(string path, ReadOptions? options = null) =>
        With(path, null, options, null, FactorsTable.Read, CancellationToken.None);

    private static ReadResult ForFitting(Reading reading, RecordReader text) =>
        reading.Options.Panel is { } panel ? StatisticsFile.Read(reading, text, panel)
        : IsLibsvm(reading, text) ? LibsvmFile.Read(reading, text) : TrainingTable.Read(reading, text);

    private static ReadResult ForColumns(Reading reading, RecordReader text) =>
        IsLibsvm(reading, text) ? LibsvmFile.Read(reading, text) : TrainingTable.ReadColumns(reading, text);

    private static bool IsLibsvm(Reading reading, RecordReader text) =>
        LibsvmLines.Recognizes(reading, text) && (reading.Options is { Transpose: false, AllPhenotypes: [], Covariates: null, NameSamples: false, Strata: null, Entry: null }
            ? true
            : throw reading.Error("ReadOptions.Transpose, ReadOptions.Phenotypes, ReadOptions.Covariates, ReadOptions.Strata, ReadOptions.Entry and ReadOptions.NameSamples need a table with names, and this file is LIBSVM."));

    private static SlopeModel Scored(SlopeModel model, ReadOptions? options)
    {
        ArgumentNullException.ThrowIfNull(model);
        return options?.WithoutCovariates == true ? model.WithoutCovariates() : model;
    }

    private static ReadResult ForPredicting(Reading reading, RecordReader text) =>
        IsLibsvm(reading, text) ? PredictionLibsvm.Read(reading, text, reading.Model!) : PredictionTable.Read(reading, text, reading.Model!);

    private static T With<T>(string path, Stream? stream, ReadOptions? options, SlopeModel? model, Func<Reading, RecordReader, T> read, CancellationToken cancellationToken)
    {
        if (string.IsNullOrEmpty(path))
        {
            throw new ArgumentException("The file's name is empty.", nameof(path));
        }

        using var reading = new Reading(path, options, model, cancellationToken);
        Stream text = stream is null && BedFile.Recognizes(reading, path)
            ? reading.Take(new BedFile(reading, path))
            : FileContents.AsText(reading, stream ?? FileContents.Open(reading, path));
        return read(reading, new RecordReader(reading, text));
    }
}
