using System.Text.Json.Serialization;

namespace Slope.Data;

/// <summary>
/// What to take from a data file, and how it is written. Whatever is null about the file's form is guessed.
/// A message names a setting as it is written in code, such as <c>ReadOptions.Target</c>.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The column to predict, or several numeric ones with commas between them. A LIBSVM or .bed file needs none.</summary>
    public string? Target { get; init; }

    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string> Ignore { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>Columns whose values are categories, whatever they look like.</summary>
    public IReadOnlyList<string> Categorical { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>The column of row weights.</summary>
    public string? Weights { get; init; }

    /// <summary>The column that is added to the linear predictor.</summary>
    public string? Offset { get; init; }

    /// <summary>
    /// For a Cox model, whose target is a time: the column that tells events from censored rows. It may hold 1 and 0, true and
    /// false, 2 and 1, or usual words such as dead and alive.
    /// </summary>
    public string? Event { get; init; }

    /// <summary>The value of <see cref="Event"/> that marks an event. The column's one other value is censoring.</summary>
    public string? EventValue { get; init; }

    /// <summary>For a Cox model: the column whose levels each have their own baseline hazard. For predicting, it is by default the model's.</summary>
    public string? Strata { get; init; }

    /// <summary>For a Cox model: the column of the times at which the rows come under risk.</summary>
    public string? Entry { get; init; }

    /// <summary>
    /// The path of a reference panel: a table or a .bed file with rows of the features. The file that is read then holds summary
    /// statistics, with a row for each feature.
    /// </summary>
    public string? Panel { get; init; }

    /// <summary>For summary statistics that have no column for it: the study's number of rows.</summary>
    public int? SampleSize { get; init; }

    /// <summary>For summary statistics: the share by which to shrink the panel's correlations, in place of an estimate.</summary>
    public double? Shrinkage { get; init; }

    /// <summary>
    /// The only columns of the phenotype tables that enter, each unpenalized. PC1-PC10 is a range, in its table's order.
    /// Null takes every column, penalized.
    /// </summary>
    public IReadOnlyList<string>? Covariates { get; init => field = ValueList.OrNull(value); }

    /// <summary>Whether a target of 0, 1 and 2 in PLINK's files is a score, and not a status whose 0 is missing.</summary>
    public bool Quantitative { get; init; }

    /// <summary>The column that assigns each row to a fold.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>The column of numbers, dates or times that makes the rows a series. It is not a feature.</summary>
    public string? Order { get; init; }

    /// <summary>
    /// What a missing cell means. By default an error, except beside a .bed file and for a model that was fitted with means.
    /// A variant that a file lacks is an error unless this is <see cref="MissingPolicy.Mean"/>.
    /// </summary>
    public MissingPolicy? Missing { get; init; }

    /// <summary>The texts that mark a missing cell besides an empty one, in place of NA, NaN, ? and the like.</summary>
    public IReadOnlyList<string>? MissingMarkers { get; init => field = ValueList.OrNull(value); }

    /// <summary>Whether a text file is a table or LIBSVM.</summary>
    public TextFormat? Format { get; init; }

    /// <summary>The worksheet of a workbook, by name or by position from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The encoding of a text file that has no byte-order mark.</summary>
    [JsonIgnore]
    public Encoding? Encoding { get; init; }

    /// <summary>Gets or sets <see cref="Encoding"/> by its number, such as 1251. JSON holds this, because it cannot hold an encoding.</summary>
    public int? CodePage
    {
        get => Encoding?.CodePage;
        init => Encoding = value is { } page ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page) : null;
    }

    /// <summary>The ASCII character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>The mark before the fraction of a number.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The number of lines above the table.</summary>
    public int? SkipLines { get; init; }

    /// <summary>The number of rows below the data, such as totals and footnotes.</summary>
    public int? SkipFooter { get; init; }

    /// <summary>The number of header rows, of which the first holds the names. With 0 the columns are V1, V2 and so on.</summary>
    public int? HeaderRows { get; init; }

    /// <summary>Whether the first column holds row labels, which are not a feature.</summary>
    public bool? RowLabels { get; init; }

    /// <summary>Whether the file has a row for each feature and a column for each sample, as expression data has.</summary>
    public bool Transpose { get; init; }

    /// <summary>The path of a second table with the response and any covariates, a row for each sample, joined by sample name.</summary>
    public string? Phenotypes { get; init; }

    /// <summary>The paths of more such tables, which follow <see cref="Phenotypes"/>. A sample must be in all of them.</summary>
    public IReadOnlyList<string> MorePhenotypes { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>The column that names the samples, in whichever tables have one so named.</summary>
    public string? SampleColumn { get; init; }

    /// <summary>Whether <see cref="ReadResult.Samples"/> is needed, so that a plain table must have a column of names too.</summary>
    public bool NameSamples { get; init; }

    /// <summary>For predicting: read only what <see cref="SlopeModel.PredictWithoutCovariates"/> needs.</summary>
    public bool WithoutCovariates { get; init; }

    /// <summary>The most threads that comparing summary statistics with their panel may use, or 0 for all cores.</summary>
    internal int Threads { get; init; }

    internal string[] AllPhenotypes => Phenotypes is null ? [.. MorePhenotypes] : [Phenotypes, .. MorePhenotypes];
}

/// <summary>What to do about a missing cell.</summary>
public enum MissingPolicy
{
    /// <summary>Stop, and name its line and column.</summary>
    Fail,

    /// <summary>Leave its row out.</summary>
    Drop,

    /// <summary>Use the column's mean over the training rows. A row that lacks its target, event, weight, offset, fold or time is left out.</summary>
    Mean,
}

/// <summary>The kinds of text file.</summary>
public enum TextFormat
{
    /// <summary>Rows of separated cells, such as CSV and TSV.</summary>
    Table,

    /// <summary>Lines of a label and index:value pairs.</summary>
    Libsvm,
}

/// <summary>The mark before the fraction of a number. The other one may separate thousands.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}
